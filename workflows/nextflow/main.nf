#!/usr/bin/env nextflow
// Seeds or maps a cohort's reads on a sharded pangenome: see docs/clusters.md.

include { SAMPLE_SHEET } from './modules/sample_sheet'
include { WHEELERMAP_SPLIT } from './modules/wheelermap/split/main'
include { WHEELERMAP_BUILD } from './modules/wheelermap/build/main'
include { WHEELERMAP_QUERY } from './modules/wheelermap/query/main'
include { WHEELERMAP_MERGE } from './modules/wheelermap/merge/main'
include { WHEELERMAP_MAP } from './modules/wheelermap/map/main'

def optionalFile(path) {
    return path ? file(path, checkIfExists: true) : []
}

// Without them, every job would index the reference anew.
def withIndexes(fasta) {
    if (!fasta) {
        return []
    }
    def indexes = ['fai', 'gzi'].collect { suffix -> file("${fasta}.${suffix}") }
    return [optionalFile(fasta)] + indexes.findAll { index -> index.exists() }
}

workflow {
    if (!params.graph || !params.input) {
        error('Give a graph with --graph and a sample sheet with --input')
    }
    def formats = [query: ['tsv', 'gaf', 'paf'], map: ['gaf', 'bam']][params.command]
    if (!formats || (params.format && !formats.contains(params.format))) {
        error('--command is query, with --format tsv, gaf or paf; or map, with --format gaf or bam')
    }
    def graph = file(params.graph, checkIfExists: true)
    def sheet = file(params.input, checkIfExists: true)
    def reference = withIndexes(params.reference)

    SAMPLE_SHEET(file("${projectDir}/../snakemake/scripts/sample_sheet.py"), sheet)
    def samples = SAMPLE_SHEET.out.sets
        .splitJson()
        .map { set ->
            def reads = set.files.collect { name -> file(sheet.parent.resolve(name), checkIfExists: true) }
            [[id: set.id, sample: set.sample, single_end: set.single_end], reads]
        }

    // The sheet is checked before the long jobs start.
    def checked_graph = SAMPLE_SHEET.out.sets.map { _sets -> [[id: 'graph'], graph] }
    WHEELERMAP_SPLIT(checked_graph, optionalFile(params.labels), params.shards)
    WHEELERMAP_BUILD(
        WHEELERMAP_SPLIT.out.shards.transpose().map { _meta, shard -> [[id: shard.simpleName], shard] }
    )

    // Lists are sorted, so that -resume finds the same inputs whichever job ended first.
    if (params.command == 'map') {
        def indexes = WHEELERMAP_BUILD.out.index
            .map { _meta, index -> index }
            .toSortedList { one, other -> one.name <=> other.name }
            .map { all -> [[id: 'graph'], all] }
        WHEELERMAP_MAP(samples, indexes, reference, params.format == 'bam' ? 'bam' : 'gaf.gz')
    }
    else {
        def pairs = samples
            .combine(WHEELERMAP_BUILD.out.index)
            .multiMap { meta, reads, shard, index ->
                reads: [meta, reads]
                index: [shard, index]
            }
        WHEELERMAP_QUERY(pairs.reads, pairs.index, optionalFile(params.intervals), reference)

        def parts = WHEELERMAP_QUERY.out.part
            .groupTuple()
            .map { meta, files -> [meta, files.toSorted { part -> part.name }] }
        WHEELERMAP_MERGE(parts, params.format ?: 'tsv')
    }
}
