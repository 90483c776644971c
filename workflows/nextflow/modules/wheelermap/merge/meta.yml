name: wheelermap_merge
description: Join the parts of all shards into the result of the whole graph
keywords: [pangenome, seeding, merge]
tools:
  - wheelermap: {description: Exact read seeding on pangenomes, licence: [MIT]}
input:
  - - meta: {type: map, description: A map with an id}
    - parts: {type: file, description: "The part of every shard, for the same reads"}
  - suffix: {type: string, description: "tsv, gaf or paf, as the parts were made"}
output:
  seeds:
    - - meta: {type: map, description: A map with an id}
      - "*.{tsv,gaf,paf}.gz": {type: file, description: "The seeds"}
  stats:
    - - meta: {type: map, description: A map with an id}
      - "*.stats.json": {type: file, description: "Totals and histograms"}
