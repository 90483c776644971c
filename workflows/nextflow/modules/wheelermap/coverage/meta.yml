name: wheelermap_coverage
description: Give the depth of the reads' seeds on each segment, or on a reference
keywords: [pangenome, seeding, coverage]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: "A map with an id, and single_end: false for mates"}
    - reads: {type: file, description: "FASTQ, FASTA, SAM, BAM or CRAM files"}
  - - meta2: {type: map, description: A map with an id}
    - indexes: {type: directory, description: "An index, or a list of those of all shards"}
  - reference: {type: file, description: "The FASTA file that CRAM reads need, perhaps with its .fai and .gzi, or []"}
  - dict: {type: file, description: "The reference's .dict, .fai or FASTA file, or []"}
  - suffix: {type: string, description: "tsv, or bedgraph with --onto or a dict"}
output:
  depths:
    - - meta: {type: map, description: A map with an id}
      - "*.{tsv,bedgraph}.gz": {type: file, description: "The depths"}
  stats:
    - - meta: {type: map, description: A map with an id}
      - "*.stats.json": {type: file, description: "Totals and histograms"}
