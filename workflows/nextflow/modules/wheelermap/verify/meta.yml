name: wheelermap_verify
description: Check every checksum of a bundle, and fail if it is damaged
keywords: [pangenome, seeding, verify]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: A map with an id}
    - bundle: {type: directory, description: "A tags bundle or an index"}
output:
  log:
    - - meta: {type: map, description: A map with an id}
      - "*.log": {type: file, description: "What was checked"}
