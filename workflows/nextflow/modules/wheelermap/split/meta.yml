name: wheelermap_split
description: Cut a graph into shards of whole connected components
keywords: [pangenome, seeding, split]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: A map with an id}
    - graph: {type: file, description: "A GFA, GBZ, odgi or FASTA file"}
  - labels: {type: file, description: "A BED file of labels for a FASTA file, or []"}
  - count: {type: integer, description: "The most shards to write"}
output:
  shards:
    - - meta: {type: map, description: A map with an id}
      - "*.shards/shard-*.zarr": {type: directory, description: "A tags bundle per shard"}
