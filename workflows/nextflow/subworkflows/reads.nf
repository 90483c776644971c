// The commands that take more than one job for a set of reads.
// Lists are sorted, so that -resume finds the same inputs whichever job ended first.

include { megabytes } from '../modules/files'
include { JOIN_BAM } from '../modules/join_bam'
include { SORT_BAM } from '../modules/sort_bam'
include { WHEELERMAP_MERGE } from '../modules/wheelermap/merge/main'
include { WHEELERMAP_QUERY } from '../modules/wheelermap/query/main'

workflow QUERY_AND_MERGE {
    take:
    sets
    indexes
    intervals
    reference
    format

    main:
    def pairs = sets
        .combine(indexes)
        .multiMap { meta, reads, shard, index ->
            reads: [meta, reads]
            index: [shard, index]
        }
    WHEELERMAP_QUERY(pairs.reads, pairs.index, intervals, reference)

    // A query of one whole index writes no part, and its statistics are final.
    def parts = WHEELERMAP_QUERY.out.part
        .groupTuple()
        .map { meta, own -> [meta, own.toSorted { part -> part.name }] }
    WHEELERMAP_MERGE(parts, format)
    def unmerged = WHEELERMAP_QUERY.out.stats.filter { meta, json -> json.name == "${meta.id}.stats.json" }

    emit:
    stats = WHEELERMAP_MERGE.out.stats.mix(unmerged)
}

// The rows' BAM files become one for each set, or one sorted file for each sample.
workflow FINISH_BAM {
    take:
    rows
    scripts
    index_suffix

    main:
    def groups = rows
        .map { meta, bam -> [[id: index_suffix ? meta.sample : meta.set, is_for_sorting: index_suffix != ''], [meta.row, bam]] }
        .groupTuple()
        .map { meta, own -> [meta, own.toSorted { row -> row[0] }.collect { row -> row[1] }] }
    JOIN_BAM(groups, scripts)
    if (index_suffix) {
        SORT_BAM(JOIN_BAM.out.bam.map { meta, bam -> [meta + [input_mb: megabytes([bam])], bam] }, scripts, index_suffix)
    }
}
