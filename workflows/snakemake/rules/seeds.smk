checkpoint cut_reads:
    input:
        reads=lambda wildcards: SAMPLES[wildcards.sample],
        reference=configured_file("reference"),
    output:
        directory("work/chunks/{sample}"),
    log:
        "logs/cut_reads/{sample}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(240),
    params:
        bases=config["chunk_bases"],
    script:
        "../scripts/cut_reads.py"


rule query:
    input:
        index="results/index/{shard}.wm.zarr",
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
        mem_mb=doubling(8000),
        runtime=doubling(120),
    params:
        options=["--partial", *options("query"), *file_option("intervals")],
    shell:
        "wheelermap query {input.index:q} {input.reads:q} {params.options:q} -t {threads} "
        "-o {output:q} 2> {log:q}"


rule merge:
    input:
        parts_of_chunk,
    output:
        seeds=temp(f"work/merged/{{sample}}/{{chunk}}.{FORMAT}.gz"),
        stats="work/stats/{sample}/{chunk}.json",
    log:
        "logs/merge/{sample}/{chunk}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 2
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(60),
    params:
        header=lambda wildcards: "--no-header" if int(wildcards.chunk) else "",
    shell:
        "wheelermap merge {input:q} {params.header} -t {threads} --stats {output.stats:q} "
        "-o {output.seeds:q} 2> {log:q}"


# gzip files laid end to end are a gzip file, and only the first chunk has a header.
rule join_chunks:
    input:
        seeds_of_sample,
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
    shell:
        "cat {input:q} > {output:q} 2> {log:q}"
