include { fileOptions ; quoted } from '../../shell'

process WHEELERMAP_EXTRACTTAGS {
    tag "${meta.id}"
    label 'process_single'

    input:
    tuple val(meta), path(graph, stageAs: '?/*')
    path labels

    output:
    tuple val(meta), path("*.tags.zarr"), emit: tags
    tuple val("${task.process}"), val('wheelermap'), eval("wheelermap --version | cut -d' ' -f2"), emit: versions_wheelermap, topic: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = quoted(task.ext.prefix ?: meta.id)
    def vcf_arg = fileOptions('--vcf', meta.vcf)
    def inputs_arg = fileOptions('--inputs', meta.inputs)
    def labels_arg = labels ? "--labels ${labels}" : ''
    """
    wheelermap extract-tags ${graph} ${vcf_arg} ${inputs_arg} ${labels_arg} ${args} \\
        -o ${prefix}.tags.zarr
    """

    stub:
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    mkdir ${prefix}.tags.zarr
    """
}
