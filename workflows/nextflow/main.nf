#!/usr/bin/env nextflow
// Indexes a pangenome in shards, and runs a cohort's reads on it: see docs/clusters.md.

include { allFiles ; bundleAttributes ; indexesIn ; megabytes ; optionalFile ; withIndexes } from './modules/files'
include { quoted } from './modules/shell'
include { REPORT } from './modules/report'
include { SAMPLE_SHEET } from './modules/sample_sheet'
include { WHEELERMAP_CLASSIFY } from './modules/wheelermap/classify/main'
include { WHEELERMAP_COVERAGE } from './modules/wheelermap/coverage/main'
include { WHEELERMAP_MAP } from './modules/wheelermap/map/main'
include { BUILD_SHARDS ; JOIN_SHARDS } from './subworkflows/index'
include { FINISH_BAM ; QUERY_AND_MERGE } from './subworkflows/reads'

// From the command line, `false` may come as text.
def isOn(value) {
    return value && value.toString() != 'false'
}

def checkParameters(commands) {
    def has_graph = params.graph || params.inputs
    if (!params.input || (params.index ? has_graph : !has_graph)) {
        error('Give a sample sheet with --input, and either a graph (--graph or --inputs) or --index')
    }
    if (!commands || !['query', 'map', 'classify', 'coverage'].containsAll(commands)) {
        error('--command is query, map, classify or coverage, or several with commas')
    }
    def formats = [query: ['tsv', 'gaf', 'paf'], map: ['gaf', 'bam']].subMap(commands)
    if (params.format && !formats.values().every { own -> own.contains(params.format) }) {
        error('--format is tsv, gaf or paf for query, and gaf or bam for map')
    }
    def writes_bam = commands.contains('map') && params.format == 'bam'
    if (!writes_bam && (isOn(params.sort) || (params.dict && !commands.contains('coverage')))) {
        error('--sort and --dict need --command map --format bam; --dict also serves coverage')
    }
}

// The commands would refuse these too, but only after hours of building.
def checkTags(commands, finished) {
    def chosen = ['position', 'node', 'sample', 'haplotype', 'path'].find { kind -> params.split_args =~ "--tag[ =]+${kind}" }
    def usual = params.labels ? 'label' : (isOn(params.sample_per_file) ? 'path' : 'position')
    def built = finished ? bundleAttributes(finished[0]) : [tag_kind: chosen ?: usual, forward_only: params.build_args.contains('--forward-only')]
    if (commands.contains('map') && (built.tag_kind != 'position' || built.forward_only)) {
        error('map needs an index of position tags, on both strands')
    }
    def places_seeds = ['gaf', 'paf'].contains(params.format) || params.query_args.contains('--tag')
    def needs_places = commands.contains('coverage') || (commands.contains('query') && places_seeds)
    if (needs_places && !['position', 'node'].contains(built.tag_kind)) {
        error("coverage, and query's GAF, PAF and --tag, need position or node tags, not ${built.tag_kind} tags")
    }
}

def graphToSplit() {
    def graph = allFiles(params.graph)
    def vcf = allFiles(params.vcf)
    def options = [
        params.region ? "--region ${quoted(params.region)}" : '',
        params.reference_name ? "--reference-name ${quoted(params.reference_name)}" : '',
        isOn(params.msa) ? '--msa' : '',
        isOn(params.sample_per_file) ? '--sample-per-file' : '',
    ]
    return [[id: 'graph', vcf: vcf, inputs: allFiles(params.inputs), options: options.join(' '), input_mb: megabytes(graph + vcf)], graph]
}

// A set or a row of the sheet, as a meta map and its files.
def withReads(job, sheet) {
    def reads = job.files.collect { name -> file(sheet.parent.resolve(name), checkIfExists: true) }
    return [job.findAll { entry -> entry.key != 'files' }, reads]
}

workflow {
    def commands = params.command.tokenize(', ')
    checkParameters(commands)
    def finished = params.index ? indexesIn(params.index) : []
    checkTags(commands, finished)
    def sheet = file(params.input, checkIfExists: true)
    def scripts = file("${projectDir}/../snakemake/scripts")
    def reference = withIndexes(params.reference)

    SAMPLE_SHEET(scripts, sheet)
    def sets = SAMPLE_SHEET.out.sets.splitJson().map { set -> withReads(set, sheet) }
    def rows = SAMPLE_SHEET.out.rows.splitJson().map { row -> withReads(row, sheet) }
    def samples = sets
        .map { meta, reads -> [[id: meta.sample], reads] }
        .groupTuple()
        .map { meta, own -> [meta, own.collectMany { reads -> reads }] }

    // The sheet is checked before the long jobs start.
    def indexes = SAMPLE_SHEET.out.sets.flatMap { _sets -> finished }
    if (!finished) {
        def graph = graphToSplit()
        BUILD_SHARDS(SAMPLE_SHEET.out.sets.map { _sets -> graph }, optionalFile(params.labels), params.shards)
        indexes = BUILD_SHARDS.out.indexes
    }
    def is_sharded = !isOn(params.join) && finished.size() != 1
    if (isOn(params.join) && finished.size() != 1) {
        JOIN_SHARDS(indexes)
        indexes = JOIN_SHARDS.out.index
    }
    def whole = indexes
        .toSortedList { one, other -> one.name <=> other.name }
        .map { all -> [[id: 'graph', index_mb: megabytes(all)], all] }

    def stats = channel.empty()
    if (commands.contains('query')) {
        def separate = indexes.map { index -> [[id: index.name - '.wm.zarr', is_shard: is_sharded, index_mb: megabytes([index])], index] }
        QUERY_AND_MERGE(sets, separate, optionalFile(params.intervals), reference, params.format ?: 'tsv')
        stats = stats.mix(QUERY_AND_MERGE.out.stats)
    }
    if (commands.contains('map')) {
        if (params.format == 'bam') {
            def dict = allFiles(params.dict)
            WHEELERMAP_MAP(rows, whole.map { meta, all -> [meta + [dict: dict], all] }, reference, 'bam')
            FINISH_BAM(WHEELERMAP_MAP.out.alignments, scripts, params.sort == 'csi' ? 'csi' : (isOn(params.sort) ? 'bai' : ''))
        }
        else {
            WHEELERMAP_MAP(sets, whole, reference, 'gaf.gz')
        }
        stats = stats.mix(WHEELERMAP_MAP.out.stats)
    }
    if (commands.contains('classify')) {
        WHEELERMAP_CLASSIFY(sets, whole, reference, optionalFile(params.groups))
        stats = stats.mix(WHEELERMAP_CLASSIFY.out.stats)
    }
    if (commands.contains('coverage')) {
        // Depth is a sum over all reads, whether mates or not, so a sample is one job.
        def suffix = params.dict || params.coverage_args.contains('--onto') ? 'bedgraph' : 'tsv'
        WHEELERMAP_COVERAGE(samples, whole, reference, optionalFile(params.dict), suffix)
        stats = stats.mix(WHEELERMAP_COVERAGE.out.stats)
    }
    if (isOn(params.report)) {
        REPORT(stats.map { _meta, json -> json }.toSortedList(), scripts, file("${projectDir}/../snakemake/config/multiqc.yaml"))
    }
}
