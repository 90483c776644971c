// From the pipeline's parameters to files, and what jobs need to know of those.

def optionalFile(path) {
    return path ? file(path, checkIfExists: true) : []
}

// Of a name, a pattern, or a list of either. A pattern's files are sorted, as their order counts.
def allFiles(names) {
    return [names ?: []].flatten().collectMany { name -> files(name, type: 'any', checkIfExists: true).toSorted() }
}

// Without them, every job would index the reference anew.
def withIndexes(fasta) {
    if (!fasta) {
        return []
    }
    def indexes = ['fai', 'gzi'].collect { suffix -> file("${fasta}.${suffix}") }
    return [optionalFile(fasta)] + indexes.findAll { index -> index.exists() }
}

def readJson(path) {
    return new groovy.json.JsonSlurper().parseText(path.text)
}

def bundleAttributes(path) {
    def metadata = path.resolve('zarr.json')
    def attributes = metadata.exists() ? readJson(metadata).attributes : [:]
    return attributes + (attributes.content ?: [:])
}

// The index itself, or those of a folder of shards.
def indexesIn(path) {
    def folder = file(path, checkIfExists: true)
    def candidates = bundleAttributes(folder) ? [folder] : files(folder.resolve('*').toString(), type: 'dir')
    def indexes = candidates.findAll { own -> bundleAttributes(own).kind == 'index' }
    if (!indexes) {
        error("--index: ${path} is no index, nor a folder of shards' indexes")
    }
    return indexes.toSorted()
}

// Of files and of all that folders hold.
def megabytes(paths) {
    def sizes = paths.collect { path -> path.size() }
    paths.findAll { path -> path.isDirectory() }.each { folder -> folder.eachFileRecurse { path -> sizes.add(path.size()) } }
    return sizes.sum(0L).intdiv(1000000) + 1
}
