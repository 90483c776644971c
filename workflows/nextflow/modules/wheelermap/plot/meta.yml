name: wheelermap_plot
description: Draw a read's matches and their tags
keywords: [pangenome, seeding, plot]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: A map with an id}
    - reads: {type: file, description: "FASTQ, FASTA, SAM, BAM or CRAM files"}
  - - meta2: {type: map, description: A map with an id}
    - index: {type: directory, description: "An index"}
  - read_name: {type: string, description: "The name of the read to draw"}
output:
  png:
    - - meta: {type: map, description: A map with an id}
      - "*.png": {type: file, description: "The picture"}
