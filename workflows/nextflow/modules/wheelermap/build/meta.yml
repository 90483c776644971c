name: wheelermap_build
description: Build the index of a tags bundle
keywords: [pangenome, seeding, build]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: A map with an id}
    - tags: {type: directory, description: "A tags bundle"}
output:
  index:
    - - meta: {type: map, description: A map with an id}
      - "*.wm.zarr": {type: directory, description: "The index"}
