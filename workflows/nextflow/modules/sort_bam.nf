include { quoted } from './shell'

process SORT_BAM {
    tag "${meta.id}"
    label 'process_medium'

    input:
    tuple val(meta), path(bam, stageAs: 'unsorted/*')
    path scripts
    val suffix

    output:
    tuple val(meta), path("*.bam"), emit: bam
    tuple val(meta), path("*.bam.{bai,csi}"), emit: index

    script:
    def prefix = quoted(meta.id)
    """
    sh ${scripts}/python.sh ${scripts}/sort_bam.py ${bam} ${prefix}.bam.${suffix} --threads ${task.cpus}
    """

    stub:
    def prefix = quoted(meta.id)
    """
    touch ${prefix}.bam ${prefix}.bam.${suffix}
    """
}
