# A checkpoint, since a graph may have fewer components than the shards asked for.
checkpoint split:
    input:
        graph=configured_files("graph"),
        labels=configured_files("labels"),
        files=files_in_options("split"),
    output:
        directory("work/shards"),
    log:
        "logs/split.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 1
    resources:
        mem_mb=doubling(8000),
        disk_mb=measured_mb(times=10, extra=1000),
        runtime=doubling(120),
        **SCRATCH,
    params:
        options=verbatim(options("split") + file_option("labels")),
        shards=config.get("shards"),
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
        **SCRATCH,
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
        disk_mb=estimated_mb("scratch_bytes"),
        runtime=doubling(240),
        **SCRATCH,
    params:
        options=verbatim(options("build")),
    shell:
        "wheelermap build {input.tags:q} {params.options:q} -t {threads} -o {output:q} 2> {log:q}"


rule estimate_join:
    input:
        all_shards,
    output:
        "work/estimates/join.json",
    log:
        "logs/estimate/join.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(30),
        **SCRATCH,
    params:
        threads=JOIN_THREADS,
    shell:
        "wheelermap join {input:q} -t {params.threads} --estimate > {output:q} 2> {log:q}"


rule join_shards:
    input:
        indexes=all_shards,
        estimates=rules.estimate_join.output,
    output:
        directory(JOINED_INDEX),
    log:
        "logs/join_shards.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: JOIN_THREADS
    resources:
        mem_mb=estimated_mb("memory_bytes", extra=500),
        disk_mb=estimated_mb("scratch_bytes"),
        runtime=doubling(720),
        **SCRATCH,
    shell:
        "wheelermap join {input.indexes:q} -t {threads} -o {output:q} 2> {log:q}"
