# The example data, cut small enough to need several shards and chunks.
# ../schemas/config.schema.yaml lists every key. Paths are relative to this file.
graph: ../../../test-data/graph.gfa
samples: test-samples.tsv
shards: 2
chunk_bases: 12000

query:
  min_length: 19
  counts: true

map: {}
classify: {}
coverage: {}
