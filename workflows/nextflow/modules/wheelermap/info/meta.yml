name: wheelermap_info
description: Describe a bundle
keywords: [pangenome, seeding, info]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: A map with an id}
    - bundle: {type: directory, description: "A tags bundle or an index"}
output:
  json:
    - - meta: {type: map, description: A map with an id}
      - "*.json": {type: file, description: "Counts and bytes per part"}
