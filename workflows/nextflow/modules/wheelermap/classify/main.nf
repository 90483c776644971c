include { quoted } from '../../shell'

process WHEELERMAP_CLASSIFY {
    tag "${meta.id}"
    label 'process_high'

    input:
    tuple val(meta), path(reads, stageAs: '?/*')
    tuple val(meta2), path(indexes, stageAs: 'indexes/*')
    path reference, stageAs: 'reference/*'
    path groups, stageAs: 'groups/*'

    output:
    tuple val(meta), path("*.tsv.gz"), emit: classes
    tuple val(meta), path("*.totals.tsv"), emit: totals
    tuple val(meta), path("*.stats.json"), emit: stats
    tuple val("${task.process}"), val('wheelermap'), eval("wheelermap --version | cut -d' ' -f2"), emit: versions_wheelermap, topic: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = quoted(task.ext.prefix ?: meta.id)
    def index = indexes instanceof List ? 'indexes' : indexes
    def fasta = reference instanceof List ? reference[0] : reference
    def reference_arg = fasta ? "--reference ${fasta}" : ''
    def groups_arg = groups ? "--groups ${groups}" : ''
    def paired_arg = meta.single_end == false ? '--paired' : ''
    """
    wheelermap classify ${index} ${reads} ${paired_arg} ${reference_arg} ${groups_arg} ${args} \\
        -t ${task.cpus} --totals ${prefix}.totals.tsv --stats ${prefix}.stats.json -o ${prefix}.tsv.gz
    """

    stub:
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    touch ${prefix}.tsv.gz ${prefix}.totals.tsv ${prefix}.stats.json
    """
}
