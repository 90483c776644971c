name: wheelermap_join
description: Make one index of the indexes of all shards
keywords: [pangenome, seeding, join]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: A map with an id}
    - indexes: {type: directory, description: "The indexes of all shards, or their folder"}
output:
  index:
    - - meta: {type: map, description: A map with an id}
      - "*.wm.zarr": {type: directory, description: "The index"}
