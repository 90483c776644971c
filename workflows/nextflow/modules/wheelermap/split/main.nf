include { fileOptions ; quoted } from '../../shell'

process WHEELERMAP_SPLIT {
    tag "${meta.id}"
    label 'process_single'

    input:
    tuple val(meta), path(graph, stageAs: '?/*')
    path labels
    val count

    output:
    tuple val(meta), path("*.shards/shard-*.zarr"), emit: shards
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
    wheelermap split ${graph} -n ${count} ${vcf_arg} ${inputs_arg} ${labels_arg} ${args} \\
        -o ${prefix}.shards
    """

    stub:
    def prefix = quoted(task.ext.prefix ?: meta.id)
    """
    mkdir -p ${prefix}.shards/shard-000.zarr
    """
}
