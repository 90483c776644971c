rule classify:
    input:
        indexes=whole_index,
        reads=chunk_file,
        files=files_in_options("classify"),
    output:
        classes=temp("work/classes/{sample}/{chunk}.tsv.gz"),
        totals=temp("work/classes/{sample}/{chunk}.totals.tsv"),
        stats="work/classify-stats/{sample}/{chunk}.json",
    log:
        "logs/classify/{sample}/{chunk}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 16
    resources:
        mem_mb=measured_mb("indexes", extra=QUERY_MB),
        runtime=doubling(240),
        **SCRATCH,
    params:
        index=index_or_folder,
        options=chunk_options("classify"),
    shell:
        "wheelermap classify {params.index:q} {input.reads:q} {params.options:q} -t {threads} "
        "--totals {output.totals:q} --stats {output.stats:q} -o {output.classes:q} 2> {log:q}"


rule join_classes:
    input:
        classes=per_chunk(rules.classify.output.classes),
        totals=per_chunk(rules.classify.output.totals),
    output:
        classes="results/classes/{sample}.tsv.gz",
        totals="results/classes/{sample}.totals.tsv",
    log:
        "logs/join_classes/{sample}.log",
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
        "{params.script:q} {output.classes:q} {input.classes:q} 2> {log:q} && "
        "{params.script:q} {output.totals:q} {input.totals:q} 2>> {log:q}"


# Depth is a sum over all reads, whether mates or not, so a sample is one job on its own files.
rule coverage:
    input:
        indexes=whole_index,
        reads=sample_files,
        reference=configured_files("reference"),
        files=files_in_options("coverage"),
    output:
        depths=f"results/coverage/{{sample}}.{DEPTH_FORMAT}.gz",
        stats="work/coverage-stats/{sample}/all.json",
    log:
        "logs/coverage/{sample}.log",
    conda:
        "../envs/wheelermap.yaml"
    threads: 16
    resources:
        mem_mb=measured_mb("indexes", times=2, extra=QUERY_MB),
        runtime=doubling(720),
        **SCRATCH,
    params:
        index=index_or_folder,
        options=verbatim(options("coverage") + file_option("reference")),
    shell:
        "wheelermap coverage {params.index:q} {input.reads:q} {params.options:q} -t {threads} "
        "--stats {output.stats:q} -o {output.depths:q} 2> {log:q}"
