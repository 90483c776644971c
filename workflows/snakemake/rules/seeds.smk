# A chunk is queried on each shard and merged, or, with whole_index, on all shards in one job.
if config["whole_index"]:

    ruleorder: query_whole_index > merge

else:

    ruleorder: merge > query_whole_index


rule query:
    input:
        index=INDEX,
        estimates=[ESTIMATE],
        reads=chunk_file,
        intervals=configured_file("intervals"),
    output:
        temp("work/parts/{sample}/{chunk}/{shard}.part"),
    log:
        "logs/query/{sample}/{chunk}.{shard}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 4
    resources:
        mem_mb=estimated_mb("index_bytes", extra=QUERY_MB),
        runtime=doubling(120),
    params:
        options=verbatim(["--partial", *options("query"), *file_option("intervals")]),
    shell:
        "wheelermap query {input.index:q} {input.reads:q} {params.options:q} -t {threads} "
        "-o {output:q} 2> {log:q}"


rule merge:
    input:
        per_shard(rules.query.output),
    output:
        seeds=temp(SEEDS),
        stats=SEED_STATS,
    log:
        "logs/merge/{sample}/{chunk}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 2
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(60),
    shell:
        "wheelermap merge {input:q} -t {threads} --stats {output.stats:q} "
        "-o {output.seeds:q} 2> {log:q}"


rule query_whole_index:
    input:
        indexes=per_shard(INDEX),
        estimates=per_shard(ESTIMATE),
        reads=chunk_file,
        intervals=configured_file("intervals"),
    output:
        seeds=temp(SEEDS),
        stats=SEED_STATS,
    log:
        "logs/query/{sample}/{chunk}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 16
    resources:
        mem_mb=estimated_mb("index_bytes", extra=QUERY_MB),
        runtime=doubling(240),
    params:
        folder=index_folder,
        options=verbatim(options("query") + file_option("intervals")),
    shell:
        "wheelermap query {params.folder:q} {input.reads:q} {params.options:q} -t {threads} "
        "--stats {output.stats:q} -o {output.seeds:q} 2> {log:q}"


rule join_chunks:
    input:
        per_chunk(SEEDS),
    output:
        f"results/{{sample}}.{FORMAT}.gz",
    log:
        "logs/join_chunks/{sample}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 1
    resources:
        mem_mb=doubling(500),
        runtime=doubling(60),
    script:
        "../scripts/join_chunks.py"
