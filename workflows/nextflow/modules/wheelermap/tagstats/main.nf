include { quoted } from '../../shell'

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
    def prefix = quoted(task.ext.prefix ?: meta.id)
    def fasta = reference instanceof List ? reference[0] : reference
    def reference_arg = fasta ? "--reference ${fasta}" : ''
    def paired_arg = meta.single_end == false ? '--paired' : ''
    """
    wheelermap tag-stats ${index} ${reads} ${paired_arg} ${reference_arg} ${args} \\
        -t ${task.cpus} -o ${prefix}.tsv.gz
    """

    stub:
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    touch ${prefix}.tsv.gz
    """
}
