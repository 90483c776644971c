# A chunk is queried on each shard and merged, or else on the whole index in one job.
if HAS_PARTS:

    ruleorder: merge > query_whole_index

else:

    ruleorder: query_whole_index > merge


rule query:
    input:
        index=lambda wildcards: shard_indexes()[wildcards.shard],
        reads=chunk_file,
        intervals=configured_files("intervals"),
    output:
        temp("work/parts/{sample}/{chunk}/{shard}.part"),
    log:
        "logs/query/{sample}/{chunk}.{shard}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 4
    resources:
        mem_mb=measured_mb("index", extra=QUERY_MB),
        runtime=doubling(120),
        **SCRATCH,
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
        **SCRATCH,
    shell:
        "wheelermap merge {input:q} -t {threads} --stats {output.stats:q} "
        "-o {output.seeds:q} 2> {log:q}"


rule query_whole_index:
    input:
        indexes=whole_index,
        reads=chunk_file,
        files=files_in_options("query"),
        intervals=configured_files("intervals"),
    output:
        seeds=temp(SEEDS),
        stats=SEED_STATS,
    log:
        "logs/query/{sample}/{chunk}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 16
    resources:
        mem_mb=measured_mb("indexes", extra=QUERY_MB),
        runtime=doubling(240),
        **SCRATCH,
    params:
        index=index_or_folder,
        options=verbatim(options("query") + file_option("intervals")),
    shell:
        "wheelermap query {params.index:q} {input.reads:q} {params.options:q} -t {threads} "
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
        **SCRATCH,
    params:
        script=python_script("join_chunks"),
    shell:
        "{params.script:q} {output:q} {input:q} 2> {log:q}"
