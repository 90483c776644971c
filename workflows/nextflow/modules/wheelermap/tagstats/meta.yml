name: wheelermap_tagstats
description: Write the tag statistics of reads, a row per base
keywords: [pangenome, seeding, tag-stats]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: "A map with an id, and single_end: false for mates"}
    - reads: {type: file, description: "FASTQ, FASTA, SAM, BAM or CRAM files"}
  - - meta2: {type: map, description: A map with an id}
    - index: {type: directory, description: "An index"}
  - reference: {type: file, description: "The FASTA file that CRAM reads need, perhaps with its .fai and .gzi, or []"}
output:
  statistics:
    - - meta: {type: map, description: A map with an id}
      - "*.tsv.gz": {type: file, description: "The tag statistics"}
