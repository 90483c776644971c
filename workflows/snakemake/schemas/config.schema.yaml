$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's configuration. Paths are relative to the configuration file.
type: object
required: [graph, samples, shards]
additionalProperties: false
properties:
  graph: {type: string, description: "A GFA, odgi or FASTA file."}
  samples: {type: string, description: "A TSV file with the columns sample and reads."}
  labels: {type: string, description: "A BED file for `split --labels`."}
  intervals: {type: string, description: "A BED file for `query --intervals`."}
  reference: {type: string, description: "The FASTA file that CRAM reads need."}
  shards: {type: integer, minimum: 1, description: "The most shards to make."}
  chunk_bases:
    description: About how many bases of reads one query takes.
    type: integer
    minimum: 1000
    default: 10000000000
  split:
    description: Options of `wheelermap split`.
    type: object
    default: {}
    additionalProperties: false
    properties:
      tag: {enum: [position, node, sample, path]}
      include: {type: string}
      exclude: {type: string}
  build:
    description: Options of `wheelermap build`.
    type: object
    default: {}
    additionalProperties: false
    properties:
      forward_only: {type: boolean}
      min_freq: {type: array, items: {type: integer, minimum: 1}}
  query:
    description: Options of `wheelermap query`.
    type: object
    default: {}
    additionalProperties: false
    properties:
      min_length: {type: integer, minimum: 1}
      kmer: {type: integer, minimum: 1}
      min_occ: {type: integer, minimum: 1}
      max_tags: {type: integer, minimum: 1}
      top_k: {type: integer, minimum: 1}
      min_freq: {type: integer, minimum: 1}
      counts: {type: boolean}
      summary: {type: boolean}
      in_memory: {type: boolean}
      format: {enum: [tsv, gaf]}
      mapq: {type: integer, minimum: 0, maximum: 255}

# The queries would refuse this too, but only after hours of building.
if:
  required: [query]
  properties:
    query: {required: [min_occ], properties: {min_occ: {minimum: 2}}}
then:
  description: f-MEMs cannot be merged, so min_occ needs kmer or intervals.
  anyOf:
    - required: [intervals]
    - properties: {query: {required: [kmer]}}
