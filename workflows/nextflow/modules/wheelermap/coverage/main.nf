include { quoted } from '../../shell'

process WHEELERMAP_COVERAGE {
    tag "${meta.id}"
    label 'process_high'

    input:
    tuple val(meta), path(reads, stageAs: '?/*')
    tuple val(meta2), path(indexes, stageAs: 'indexes/*')
    path reference, stageAs: 'reference/*'
    path dict, stageAs: 'dict/*'
    val suffix

    output:
    tuple val(meta), path("*.{tsv,bedgraph}.gz"), emit: depths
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
    def dict_arg = dict ? "--dict ${dict}" : ''
    def paired_arg = meta.single_end == false ? '--paired' : ''
    """
    wheelermap coverage ${index} ${reads} ${paired_arg} ${reference_arg} ${dict_arg} ${args} \\
        -t ${task.cpus} --stats ${prefix}.stats.json -o ${prefix}.${suffix}.gz
    """

    stub:
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    touch ${prefix}.${suffix}.gz ${prefix}.stats.json
    """
}
