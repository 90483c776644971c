rule compare_samples:
    input:
        seeds=per_chunk(SEED_STATS, SEEDED_SAMPLES),
        alignments=per_chunk(ALIGNMENT_STATS, MAPPED_SAMPLES),
    output:
        directory("work/report"),
    log:
        "logs/compare_samples.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 1
    resources:
        mem_mb=doubling(500),
        runtime=doubling(10),
    script:
        "../scripts/compare_samples.py"


rule report:
    input:
        "work/report",
    output:
        "results/report.html",
    log:
        "logs/report.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(20),
    params:
        settings=verbatim(str(Path(workflow.basedir, "config", "multiqc.yaml"))),
    shell:
        "multiqc {input:q} --config {params.settings:q} --force --filename {output:q} &> {log:q}"
