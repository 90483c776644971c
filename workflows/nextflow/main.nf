#!/usr/bin/env nextflow
// Seeds a cohort's reads on a sharded pangenome: see docs/clusters.md.

include { WHEELERMAP_SPLIT } from './modules/wheelermap/split/main'
include { WHEELERMAP_BUILD } from './modules/wheelermap/build/main'
include { WHEELERMAP_QUERY } from './modules/wheelermap/query/main'
include { WHEELERMAP_MERGE } from './modules/wheelermap/merge/main'

def optionalFile(path) {
    return path ? file(path, checkIfExists: true) : []
}

workflow {
    if (!params.graph || !params.input) {
        error('Give a graph with --graph and a sample sheet with --input')
    }
    def graph = file(params.graph, checkIfExists: true)
    def sheet = file(params.input, checkIfExists: true)

    def samples = channel.of(sheet)
        .splitCsv(header: true, sep: '\t')
        .map { row -> [[id: row.sample], file(sheet.parent.resolve(row.reads), checkIfExists: true)] }
        .groupTuple()

    WHEELERMAP_SPLIT(channel.of([[id: graph.simpleName], graph]), optionalFile(params.labels), params.shards)
    WHEELERMAP_BUILD(
        WHEELERMAP_SPLIT.out.shards.transpose().map { _meta, shard -> [[id: shard.simpleName], shard] }
    )

    def pairs = samples
        .combine(WHEELERMAP_BUILD.out.index)
        .multiMap { meta, reads, shard, index ->
            reads: [meta, reads]
            index: [shard, index]
        }
    WHEELERMAP_QUERY(pairs.reads, pairs.index, optionalFile(params.intervals), optionalFile(params.reference))

    // Sorted, so that -resume finds the same inputs whichever query ended first.
    def parts = WHEELERMAP_QUERY.out.part
        .groupTuple()
        .map { meta, files -> [meta, files.toSorted { part -> part.name }] }
    WHEELERMAP_MERGE(parts, params.format)
}
