name: wheelermap_map
description: Align reads to the graph, or through it to a reference sample
keywords: [pangenome, mapping, alignment]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: "A map with an id, single_end: false for mates, and perhaps a read_group line"}
    - reads: {type: file, description: "FASTQ, FASTA, SAM, BAM or CRAM files"}
  - - meta2: {type: map, description: "A map with an id, and perhaps as dict a list of one file"}
    - indexes: {type: directory, description: "An index, or a list of those of all shards"}
  - reference: {type: file, description: "The FASTA file that CRAM reads need, perhaps with its .fai and .gzi, or []"}
  - suffix: {type: string, description: "gaf.gz or bam"}
output:
  alignments:
    - - meta: {type: map, description: A map with an id}
      - "*.{gaf.gz,bam}": {type: file, description: "The alignments, in the order of the reads"}
  stats:
    - - meta: {type: map, description: A map with an id}
      - "*.stats.json": {type: file, description: "Totals and a histogram of MAPQ"}
