# A read's best place may lie in any shard, so each job takes them all.
rule map:
    input:
        indexes=whole_index,
        reads=chunk_file,
        files=files_in_options("map"),
    output:
        alignments=temp(ALIGNMENTS),
        stats=ALIGNMENT_STATS,
    log:
        "logs/map/{sample}/{chunk}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 16
    resources:
        mem_mb=measured_mb("indexes", extra=QUERY_MB),
        runtime=doubling(240),
        **SCRATCH,
    params:
        index=index_or_folder,
        options=chunk_options("map"),
    shell:
        "wheelermap map {params.index:q} {input.reads:q} {params.options:q} -t {threads} "
        "--stats {output.stats:q} -o {output.alignments:q} 2> {log:q}"


rule join_alignments:
    input:
        per_chunk(ALIGNMENTS),
    output:
        temp(MAPPED) if SORT else MAPPED,
    log:
        "logs/join_alignments/{sample}.log",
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


rule sort_alignments:
    input:
        MAPPED,
    output:
        bam="results/sorted/{sample}.bam",
        index=f"results/sorted/{{sample}}.bam.{'csi' if SORT == 'csi' else 'bai'}",
    log:
        "logs/sort_alignments/{sample}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 8
    resources:
        mem_mb=lambda wildcards, threads, attempt: 1000 * (threads + 1) * 2 ** (attempt - 1),
        disk_mb=measured_mb(times=2),
        runtime=doubling(240),
        **SCRATCH,
    params:
        script=python_script("sort_bam"),
    shell:
        "{params.script:q} {input:q} {output.index:q} --threads {threads} 2> {log:q}"
