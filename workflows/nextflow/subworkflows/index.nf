// Splitting, building and joining. A build or a join asks for what its own --estimate expects.

include { readJson } from '../modules/files'
include { ESTIMATE as ESTIMATE_BUILD ; ESTIMATE as ESTIMATE_JOIN } from '../modules/estimate'
include { WHEELERMAP_SPLIT } from '../modules/wheelermap/split/main'
include { WHEELERMAP_BUILD } from '../modules/wheelermap/build/main'
include { WHEELERMAP_JOIN } from '../modules/wheelermap/join/main'

def withNeeds(meta, estimate) {
    def bytes = readJson(estimate)
    def disk_bytes = (bytes.scratch_bytes as Long) + (bytes.index_bytes as Long)
    return meta + [memory_mb: bytes.memory_bytes.intdiv(1000000) + 1, disk_mb: disk_bytes.intdiv(1000000) + 1]
}

workflow BUILD_SHARDS {
    take:
    graph
    labels
    count

    main:
    WHEELERMAP_SPLIT(graph, labels, count)
    def shards = WHEELERMAP_SPLIT.out.shards.transpose().map { _meta, shard -> [[id: shard.simpleName], shard] }
    ESTIMATE_BUILD(shards, 'build')
    WHEELERMAP_BUILD(
        ESTIMATE_BUILD.out.json.join(shards).map { meta, estimate, shard -> [withNeeds(meta, estimate), shard] }
    )

    emit:
    indexes = WHEELERMAP_BUILD.out.index.map { _meta, index -> index }
}

workflow JOIN_SHARDS {
    take:
    indexes

    main:
    def shards = indexes.toSortedList { one, other -> one.name <=> other.name }.map { all -> [[id: 'index'], all] }
    ESTIMATE_JOIN(shards, 'join')
    WHEELERMAP_JOIN(
        ESTIMATE_JOIN.out.json.join(shards).map { meta, estimate, all -> [withNeeds(meta, estimate), all] }
    )

    emit:
    index = WHEELERMAP_JOIN.out.index.map { _meta, joined -> joined }
}
