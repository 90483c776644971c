name: wheelermap_query
description: Find the seeds of reads, and the tags of each seed
keywords: [pangenome, seeding, query]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: "A map with an id, and single_end: false for mates"}
    - reads: {type: file, description: "FASTQ, FASTA, SAM, BAM or CRAM files"}
  - - meta2: {type: map, description: A map with an id}
    - index: {type: directory, description: "An index"}
  - intervals: {type: file, description: "A BED file of substrings to use as seeds, or []"}
  - reference: {type: file, description: "The FASTA file that CRAM reads need, perhaps with its .fai and .gzi, or []"}
output:
  seeds:
    - - meta: {type: map, description: A map with an id}
      - "*.{tsv,gaf,paf}.gz": {type: file, description: "The seeds, without --partial"}
  part:
    - - meta: {type: map, description: A map with an id}
      - "*.part": {type: file, description: "One shard's part, with --partial"}
  stats:
    - - meta: {type: map, description: A map with an id}
      - "*.stats.json": {type: file, description: "Totals and histograms"}
