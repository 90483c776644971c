checkpoint cut_reads:
    input:
        reads=lambda wildcards: [file for files, _ in SAMPLES[wildcards.sample] for file in files],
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
        # Sizes and not paths, since a storage plugin may put the inputs elsewhere.
        sets=lambda wildcards: [[len(files), paired] for files, paired in SAMPLES[wildcards.sample]],
        qualities=ALIGNMENT_SUFFIX == "bam",
    script:
        "../scripts/cut_reads.py"
