$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's configuration. Paths are relative to the configuration file.
type: object
required: [graph, samples, shards]
additionalProperties: false
properties:
  graph: {type: string, description: "A GFA, GBZ, odgi or FASTA file."}
  samples: {type: string, description: "A TSV file with the columns sample, reads and perhaps reads2."}
  labels: {type: string, description: "A BED file for `split --labels`."}
  intervals: {type: string, description: "A BED file for `query --intervals`."}
  reference: {type: string, description: "The FASTA file that CRAM reads need."}
  shards: {type: integer, minimum: 1, description: "The most shards to make."}
  chunk_bases:
    description: About how many bases of reads one query takes.
    type: integer
    minimum: 1000
    default: 10000000000
  whole_index:
    description: Query all shards in one job, as one index, instead of one job each and a merge.
    type: boolean
    default: false
  split:
    description: Options of `wheelermap split`.
    type: object
    default: {}
    additionalProperties: false
    properties:
      tag: {enum: [position, node, sample, path]}
      include: {type: string}
      exclude: {type: string}
      node_ids: {type: boolean}
  build:
    description: Options of `wheelermap build`.
    type: object
    default: {}
    additionalProperties: false
    properties:
      forward_only: {type: boolean}
      min_freq: {type: array, items: {type: integer, minimum: 1}}
  query:
    description: Options of `wheelermap query`, which runs unless there is only `map`.
    type: object
    additionalProperties: false
    properties:
      min_length: {type: integer, minimum: 1}
      kmer: {type: integer, minimum: 1}
      min_occ: {type: integer, minimum: 1}
      max_tags: {type: integer, minimum: 1}
      max_occ: {type: integer, minimum: 1}
      top_k: {type: integer, minimum: 1}
      min_freq: {type: integer, minimum: 1}
      counts: {type: boolean}
      summary: {type: boolean}
      in_memory: {type: boolean}
      tag: {enum: [sample, path]}
      paths: {type: string}
      format: {enum: [tsv, gaf, paf]}
      mapq: {type: integer, minimum: 0, maximum: 255}
  map:
    description: Options of `wheelermap map`, which runs if this key is there.
    type: object
    additionalProperties: false
    properties:
      min_length: {type: integer, minimum: 10, maximum: 1000}
      in_memory: {type: boolean}
      format: {enum: [gaf, bam]}
      onto: {type: string}
    dependentSchemas:
      onto: {required: [format], properties: {format: {const: bam}}}

# The commands would refuse these too, but only after hours of building.
allOf:
  - if:
      required: [query]
      properties:
        query: {required: [min_occ], properties: {min_occ: {minimum: 2}}}
    then:
      description: f-MEMs cannot be merged, so min_occ needs whole_index, kmer or intervals.
      anyOf:
        - {required: [whole_index], properties: {whole_index: {const: true}}}
        - required: [intervals]
        - properties: {query: {required: [kmer]}}
  - if: {required: [map]}
    then:
      description: Mapping needs position tags and both strands.
      properties:
        labels: {not: {}}  # Snakemake cannot take `false` for a schema
        split: {properties: {tag: {const: position}}}
        build: {properties: {forward_only: {const: false}}}
