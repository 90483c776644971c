include { quoted } from '../../shell'

process WHEELERMAP_JOIN {
    tag "${meta.id}"
    label 'process_high'

    input:
    tuple val(meta), path(indexes, stageAs: 'shards/*')

    output:
    tuple val(meta), path("*.wm.zarr"), emit: index
    tuple val("${task.process}"), val('wheelermap'), eval("wheelermap --version | cut -d' ' -f2"), emit: versions_wheelermap, topic: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    wheelermap join ${indexes} ${args} -t ${task.cpus} -o ${prefix}.wm.zarr
    """

    stub:
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    mkdir ${prefix}.wm.zarr
    """
}
