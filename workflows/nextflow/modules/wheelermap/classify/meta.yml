name: wheelermap_classify
description: Say which sample, or group of them, each read matches best
keywords: [pangenome, seeding, classify]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: "A map with an id, and single_end: false for mates"}
    - reads: {type: file, description: "FASTQ, FASTA, SAM, BAM or CRAM files"}
  - - meta2: {type: map, description: A map with an id}
    - indexes: {type: directory, description: "An index, or a list of those of all shards"}
  - reference: {type: file, description: "The FASTA file that CRAM reads need, perhaps with its .fai and .gzi, or []"}
  - groups: {type: file, description: "A tag and its group on each line, or []"}
output:
  classes:
    - - meta: {type: map, description: A map with an id}
      - "*.tsv.gz": {type: file, description: "A row for each read or pair"}
  totals:
    - - meta: {type: map, description: A map with an id}
      - "*.totals.tsv": {type: file, description: "A row for each tag or group"}
  stats:
    - - meta: {type: map, description: A map with an id}
      - "*.stats.json": {type: file, description: "Totals and histograms"}
