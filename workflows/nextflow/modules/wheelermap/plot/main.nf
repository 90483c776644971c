include { quoted } from '../../shell'

process WHEELERMAP_PLOT {
    tag "${meta.id}"
    label 'process_single'

    input:
    tuple val(meta), path(reads, stageAs: '?/*')
    tuple val(meta2), path(index)
    val read_name

    output:
    tuple val(meta), path("*.png"), emit: png
    tuple val("${task.process}"), val('wheelermap'), eval("wheelermap --version | cut -d' ' -f2"), emit: versions_wheelermap, topic: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = quoted(task.ext.prefix ?: meta.id)
    def read_word = quoted(read_name)
    """
    wheelermap plot ${index} ${reads} --read ${read_word} ${args} -o ${prefix}.png
    """

    stub:
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    touch ${prefix}.png
    """
}
