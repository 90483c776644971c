include { quoted } from '../../shell'

process WHEELERMAP_UPGRADE {
    tag "${meta.id}"
    label 'process_medium'

    input:
    tuple val(meta), path(old, stageAs: 'old/*')

    output:
    tuple val(meta), path("*.zarr"), emit: bundle
    tuple val("${task.process}"), val('wheelermap'), eval("wheelermap --version | cut -d' ' -f2"), emit: versions_wheelermap, topic: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    wheelermap upgrade ${old} ${args} -t ${task.cpus} -o ${prefix}.zarr
    """

    stub:
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    mkdir ${prefix}.zarr
    """
}
