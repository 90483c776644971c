name: wheelermap_extracttags
description: Write a graph's haplotypes and their tags as a tags bundle
keywords: [pangenome, seeding, extract-tags]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: "A map with an id, and perhaps lists of files as vcf and inputs"}
    - graph: {type: file, description: "GFA, GBZ, odgi or FASTA files, or []"}
  - labels: {type: file, description: "A BED file of labels for a FASTA file, or []"}
output:
  tags:
    - - meta: {type: map, description: A map with an id}
      - "*.tags.zarr": {type: directory, description: "The tags bundle"}
