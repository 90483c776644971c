include { quoted } from '../../shell'

process WHEELERMAP_VERIFY {
    tag "${meta.id}"
    label 'process_single'

    input:
    tuple val(meta), path(bundle)

    output:
    tuple val(meta), path("*.log"), emit: log
    tuple val("${task.process}"), val('wheelermap'), eval("wheelermap --version | cut -d' ' -f2"), emit: versions_wheelermap, topic: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    wheelermap verify ${bundle} ${args} 2>&1 | tee ${prefix}.log
    """

    stub:
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    touch ${prefix}.log
    """
}
