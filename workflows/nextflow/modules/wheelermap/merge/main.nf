include { quoted } from '../../shell'

process WHEELERMAP_MERGE {
    tag "${meta.id}"
    label 'process_low'

    input:
    tuple val(meta), path(parts)
    val suffix

    output:
    tuple val(meta), path("*.{tsv,gaf,paf}.gz"), emit: seeds
    tuple val(meta), path("*.stats.json"), emit: stats
    tuple val("${task.process}"), val('wheelermap'), eval("wheelermap --version | cut -d' ' -f2"), emit: versions_wheelermap, topic: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    wheelermap merge ${parts} ${args} \\
        -t ${task.cpus} --stats ${prefix}.stats.json -o ${prefix}.${suffix}.gz
    """

    stub:
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    touch ${prefix}.${suffix}.gz ${prefix}.stats.json
    """
}
