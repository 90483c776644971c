// What `build` or `join` will need.
process ESTIMATE {
    tag "${meta.id}"
    label 'process_single'

    input:
    tuple val(meta), path(bundles, stageAs: 'bundles/*')
    val command

    output:
    tuple val(meta), path("estimate.json"), emit: json

    script:
    def args = task.ext.args ?: ''
    """
    wheelermap ${command} ${bundles} ${args} --estimate > estimate.json
    """

    stub:
    """
    echo '{"memory_bytes": 0, "scratch_bytes": 0, "index_bytes": 0}' > estimate.json
    """
}
