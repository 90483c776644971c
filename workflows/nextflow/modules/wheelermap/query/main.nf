include { quoted } from '../../shell'

process WHEELERMAP_QUERY {
    tag "${meta.id}"
    label 'process_medium'

    input:
    tuple val(meta), path(reads, stageAs: '?/*')
    tuple val(meta2), path(index)
    path intervals
    path reference

    output:
    tuple val(meta), path("*.{tsv,gaf,paf}.gz"), emit: seeds, optional: true
    tuple val(meta), path("*.part"), emit: part, optional: true
    tuple val(meta), path("*.stats.json"), emit: stats
    tuple val("${task.process}"), val('wheelermap'), eval("wheelermap --version | cut -d' ' -f2"), emit: versions_wheelermap, topic: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = quoted(task.ext.prefix ?: meta.id)
    def suffix = args.contains('--partial') ? 'part' : (['gaf', 'paf'].find { name -> args =~ "--format[ =]${name}" } ?: 'tsv') + '.gz'
    def intervals_arg = intervals ? "--intervals ${intervals}" : ''
    def fasta = reference instanceof List ? reference[0] : reference
    def reference_arg = fasta ? "--reference ${fasta}" : ''
    def paired_arg = meta.single_end == false ? '--paired' : ''
    """
    wheelermap query ${index} ${reads} ${paired_arg} ${intervals_arg} ${reference_arg} ${args} \\
        -t ${task.cpus} --stats ${prefix}.stats.json -o ${prefix}.${suffix}
    """

    stub:
    def args = task.ext.args ?: ''
    def prefix = quoted(task.ext.prefix ?: meta.id)
    def suffix = args.contains('--partial') ? 'part' : (['gaf', 'paf'].find { name -> args =~ "--format[ =]${name}" } ?: 'tsv') + '.gz'
    """
    touch ${prefix}.${suffix} ${prefix}.stats.json
    """
}
