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
        options=[f"--shards={config['shards']}", *options("split"), *file_option("labels")],
    shell:
        "wheelermap split {input.graph:q} {params.options:q} -o {output:q} 2> {log:q}"


rule build:
    input:
        shard_bundle,
    output:
        directory("results/index/{shard}.wm.zarr"),
    log:
        "logs/build/{shard}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 2
    resources:
        mem_mb=doubling(16000),
        runtime=doubling(240),
    params:
        options=options("build"),
    shell:
        "wheelermap build {input:q} {params.options} -t {threads} -o {output:q} 2> {log:q}"
