# A read's best place may lie in any shard, so each job takes them all.
rule map:
    input:
        indexes=per_shard(INDEX),
        estimates=per_shard(ESTIMATE),
        reads=chunk_file,
    output:
        alignments=temp(ALIGNMENTS),
        stats=ALIGNMENT_STATS,
    log:
        "logs/map/{sample}/{chunk}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 16
    resources:
        mem_mb=estimated_mb("index_bytes", extra=QUERY_MB),
        runtime=doubling(240),
    params:
        folder=index_folder,
        options=map_options,
    shell:
        "wheelermap map {params.folder:q} {input.reads:q} {params.options:q} -t {threads} "
        "--stats {output.stats:q} -o {output.alignments:q} 2> {log:q}"


rule join_alignments:
    input:
        per_chunk(ALIGNMENTS),
    output:
        f"results/mapped/{{sample}}.{ALIGNMENT_SUFFIX}",
    log:
        "logs/join_alignments/{sample}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 1
    resources:
        mem_mb=doubling(500),
        runtime=doubling(60),
    script:
        "../scripts/join_chunks.py"
