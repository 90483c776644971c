include { quoted } from './shell'

// One BAM file of those of several rows, with all their read groups.
process JOIN_BAM {
    tag "${meta.id}"
    label 'process_low'

    input:
    tuple val(meta), path(bams, stageAs: 'rows/*')
    path scripts

    output:
    tuple val(meta), path("*.bam"), emit: bam

    script:
    def prefix = quoted(meta.id)
    """
    sh ${scripts}/python.sh ${scripts}/join_chunks.py ${prefix}.bam ${bams}
    """

    stub:
    def prefix = quoted(meta.id)
    """
    touch ${prefix}.bam
    """
}
