checkpoint cut_reads:
    input:
        reads=sample_files,
        reference=configured_files("reference"),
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
        **SCRATCH,
    params:
        script=python_script("cut_reads"),
        options=cutting_options,
    shell:
        "{params.script:q} {output:q} {params.options:q} 2> {log:q}"
