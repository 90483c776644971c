name: wheelermap_extracttags
description: Write a graph's haplotypes and their tags as a tags bundle
keywords: [pangenome, seeding, extract-tags]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: A map with an id}
    - graph: {type: file, description: "A GFA, GBZ, odgi or FASTA file"}
  - labels: {type: file, description: "A BED file of labels for a FASTA file, or []"}
output:
  tags:
    - - meta: {type: map, description: A map with an id}
      - "*.tags.zarr": {type: directory, description: "The tags bundle"}
