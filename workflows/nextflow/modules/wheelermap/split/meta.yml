name: wheelermap_split
description: Cut a graph into shards of whole connected components
keywords: [pangenome, seeding, split]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: "A map with an id, and perhaps lists of files as vcf and inputs"}
    - graph: {type: file, description: "GFA, GBZ, odgi or FASTA files, or []"}
  - labels: {type: file, description: "A BED file of labels for a FASTA file, or []"}
  - count: {type: integer, description: "The most shards to write"}
output:
  shards:
    - - meta: {type: map, description: A map with an id}
      - "*.shards/shard-*.zarr": {type: directory, description: "A tags bundle per shard"}
