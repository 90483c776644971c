name: wheelermap_upgrade
description: Write a bundle of an older format in the present one
keywords: [pangenome, seeding, upgrade]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: A map with an id}
    - old: {type: directory, description: "A tags bundle or an index"}
output:
  bundle:
    - - meta: {type: map, description: A map with an id}
      - "*.zarr": {type: directory, description: "The bundle in the present format"}
