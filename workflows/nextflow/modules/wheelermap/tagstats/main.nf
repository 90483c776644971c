process WHEELERMAP_TAGSTATS {
    tag "${meta.id}"
    label 'process_medium'

    input:
    tuple val(meta), path(reads, stageAs: '?/*')
    tuple val(meta2), path(index)
    path reference

    output:
    tuple val(meta), path("*.tsv.gz"), emit: statistics
    tuple val("${task.process}"), val('wheelermap'), eval("wheelermap --version | cut -d' ' -f2"), emit: versions_wheelermap, topic: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: "${meta.id}"
    def reference_arg = reference ? "--reference ${reference}" : ''
    """
    wheelermap tag-stats ${index} ${reads} ${reference_arg} ${args} \\
        -t ${task.cpus} -o ${prefix}.tsv.gz
    """

    stub:
    def prefix = task.ext.prefix ?: "${meta.id}"
    """
    touch ${prefix}.tsv.gz
    """
}
