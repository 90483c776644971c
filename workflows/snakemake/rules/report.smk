rule compare_samples:
    input:
        per_chunk(SEED_STATS, samples_for("query")),
        per_chunk(ALIGNMENT_STATS, samples_for("map")),
        per_chunk(rules.classify.output.stats, samples_for("classify")),
        expand(rules.coverage.output.stats, sample=samples_for("coverage")),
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
        **SCRATCH,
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
        **SCRATCH,
    params:
        settings=verbatim(str(Path(workflow.basedir, "config", "multiqc.yaml"))),
    shell:
        "multiqc {input:q} --config {params.settings:q} --force --filename {output:q} &> {log:q}"
