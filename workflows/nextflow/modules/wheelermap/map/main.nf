include { fileOptions ; quoted } from '../../shell'

process WHEELERMAP_MAP {
    tag "${meta.id}"
    label 'process_high'

    input:
    tuple val(meta), path(reads, stageAs: '?/*')
    tuple val(meta2), path(indexes, stageAs: 'indexes/*')
    path reference
    val suffix

    output:
    tuple val(meta), path("*.{gaf.gz,bam}"), emit: alignments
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
    def dict_arg = fileOptions('--dict', meta2.dict)
    def group_arg = meta.read_group ? "--read-group ${quoted(meta.read_group)}" : ''
    def paired_arg = meta.single_end == false ? '--paired' : ''
    """
    wheelermap map ${index} ${reads} ${paired_arg} ${reference_arg} ${dict_arg} ${group_arg} ${args} \\
        -t ${task.cpus} --stats ${prefix}.stats.json -o ${prefix}.${suffix}
    """

    stub:
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    touch ${prefix}.${suffix} ${prefix}.stats.json
    """
}
