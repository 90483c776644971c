# A checkpoint, since a graph may have fewer components than the shards asked for.
checkpoint split:
    input:
        graph=configured_file("graph"),
        labels=configured_file("labels"),
    output:
        directory("work/shards"),
    log:
        "logs/split.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 1
    resources:
        mem_mb=doubling(8000),
        runtime=doubling(120),
    params:
        options=verbatim(options("split") + file_option("labels")),
        shards=config["shards"],
    shell:
        "wheelermap split {input.graph:q} -n {params.shards} {params.options:q} -o {output:q} 2> {log:q}"


rule estimate:
    input:
        shard_bundle,
    output:
        ESTIMATE,
    log:
        "logs/estimate/{shard}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 1
    resources:
        mem_mb=doubling(8000),
        runtime=doubling(120),
    params:
        options=verbatim(options("build")),
    shell:
        "wheelermap build {input:q} {params.options:q} --estimate > {output:q} 2> {log:q}"


rule build:
    input:
        tags=shard_bundle,
        estimates=[ESTIMATE],
    output:
        directory(INDEX),
    log:
        "logs/build/{shard}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 2
    resources:
        mem_mb=estimated_mb("memory_bytes", extra=500),  # for Snakemake, which runs in the job too
        runtime=doubling(240),
    params:
        options=verbatim(options("build")),
    shell:
        "wheelermap build {input.tags:q} {params.options:q} -t {threads} -o {output:q} 2> {log:q}"
