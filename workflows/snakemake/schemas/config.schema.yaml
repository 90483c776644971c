$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's configuration. Paths are relative to the configuration file.
type: object
required: [samples]
additionalProperties: false

$defs:
  one_or_more: &one_or_more {type: [string, array], items: {type: string}, minItems: 1}
  regex: &regex {type: string, format: regex}
  flag: &flag {type: boolean}
  count: &count {type: integer, minimum: 1}
  is_on: &is_on {const: true}
  is_off: &is_off {const: false}
  is_absent: &is_absent {not: {}}
  seeds:
    properties: &seeds
      {min_length: *count, kmer: *count, min_occ: *count, max_tags: *count, max_occ: *count, in_memory: *flag}
  paths:
    properties: &paths {tag: {enum: [sample, haplotype, path]}, paths: *regex}
  reference:
    properties: &reference
      onto: *one_or_more
      dict: {type: string, description: "The reference's .dict, .fai or FASTA file."}
  has_places: &has_places
    properties: {labels: *is_absent, split: {properties: {tag: {enum: [position, node]}}}}
  has_one_index: &has_one_index
    anyOf:
      - {required: [whole_index], properties: {whole_index: *is_on}}
      - {required: [join], properties: {join: *is_on}}

properties:
  graph:
    <<: *one_or_more
    description: GFA, GBZ, odgi or FASTA files; with split's sample_per_file, also folders.
  index: {type: string, description: "In place of a graph: an index, or a folder of shards' indexes."}
  samples: {type: string, description: "The sample sheet."}
  labels: {type: string, description: "A BED file for `split --labels`."}
  intervals: {type: string, description: "A BED file for `query --intervals`."}
  reference: {type: string, description: "The FASTA file that CRAM reads need."}
  tmp_dir: {type: string, description: "Where jobs keep scratch files, in place of $TMPDIR."}
  shards: {<<: *count, description: "The most shards to make."}
  chunk_bases:
    description: About how many bases of reads one query takes.
    type: integer
    minimum: 1000
    default: 10000000000
  join:
    description: Join the shards into one index, which every later job takes.
    type: boolean
    default: false
  whole_index:
    description: Query all shards in one job, as one index, instead of one job each and a merge.
    type: boolean
    default: false
  split:
    description: Options of `wheelermap split`.
    type: object
    additionalProperties: false
    properties:
      tag: {enum: [position, node, sample, haplotype, path]}
      include: *regex
      exclude: *regex
      node_ids: *flag
      inputs: {type: string, description: "A file that lists more input files."}
      vcf: {<<: *one_or_more, description: "VCF or BCF files; graph is then their reference."}
      region: {type: string}
      reference_name: {type: string}
      msa: *flag
      sample_per_file: *flag
      sample_regex: *regex
    dependentRequired: {region: [vcf], reference_name: [vcf]}
  build:
    description: Options of `wheelermap build`.
    type: object
    additionalProperties: false
    properties:
      forward_only: *flag
      min_freq: {type: array, items: *count}
  query:
    description: Options of `wheelermap query`, which also runs if no other command is named.
    type: object
    additionalProperties: false
    properties:
      <<: [*seeds, *paths, *reference]
      annotate: {type: string, description: "A BED, GFF3 or GTF file."}
      feature_type: {type: string}
      top_k: *count
      min_freq: *count
      counts: *flag
      summary: *flag
      format: {enum: [tsv, gaf, paf]}
      mapq: {type: integer, minimum: 0, maximum: 255}
    dependentRequired: {feature_type: [annotate]}
  map:
    description: Options of `wheelermap map`, which runs if this key is there.
    type: object
    additionalProperties: false
    properties:
      <<: *reference
      min_length: {type: integer, minimum: 10, maximum: 1000}
      in_memory: *flag
      format: {enum: [gaf, bam]}
      sort:
        description: Sort the BAM and index it. Contigs of over 512 Mbp need csi.
        enum: [true, false, csi]
  classify:
    description: Options of `wheelermap classify`, which runs if this key is there.
    type: object
    additionalProperties: false
    properties:
      <<: [*seeds, *paths]
      groups: {type: string, description: "A file with a tag and its group on each line."}
  coverage:
    description: Options of `wheelermap coverage`, which runs if this key is there.
    type: object
    additionalProperties: false
    properties:
      <<: [*seeds, *reference]

# The commands would refuse these too, but only after hours of building. Each description is the
# message that a user gets.
allOf:
  - description: Give graph (or split's inputs) and shards, or else a finished index.
    if: {not: {required: [index]}}
    then:
      required: [shards]
      anyOf:
        - required: [graph]
        - {required: [split], properties: {split: {required: [inputs]}}}
  - description: A finished index is not built again, so drop graph, labels, shards, split and build.
    if: {required: [index]}
    then:
      propertyNames: {not: {enum: [graph, labels, shards, split, build]}}

  - description: min_length, kmer and intervals each choose the seeds, so give one.
    properties:
      query: &one_kind_of_seed {not: {required: [min_length, kmer]}}
      classify: *one_kind_of_seed
      coverage: *one_kind_of_seed
    dependentSchemas:
      intervals: {properties: {query: {properties: {min_length: *is_absent, kmer: *is_absent}}}}
  - description: f-MEMs cannot be merged, so query's min_occ needs join, whole_index, kmer or intervals.
    if:
      required: [query]
      properties:
        query: {required: [min_occ], properties: {min_occ: {minimum: 2}}}
    then:
      anyOf:
        - *has_one_index
        - required: [intervals]
        - properties: {query: {required: [kmer]}}
  - description: query's summary lists no tags, so it goes with none of counts, top_k, min_freq, GAF and PAF.
    properties:
      query:
        if: {required: [summary], properties: {summary: *is_on}}
        then:
          properties:
            <<: &weighs_no_tags {counts: *is_off, top_k: *is_absent, min_freq: {const: 1}}
            format: {const: tsv}
  - description: PAF lists occurrences, so query takes none of counts, top_k and min_freq with it.
    properties:
      query:
        if: &is_paf {required: [format], properties: {format: {const: paf}}}
        then: {properties: *weighs_no_tags}
  - description: query's tag is for TSV, and its mapq for GAF and PAF.
    properties:
      query:
        if: &is_gaf_or_paf {required: [format], properties: {format: {enum: [gaf, paf]}}}
        then: {properties: {tag: *is_absent}}
        else: {properties: {mapq: *is_absent}}
  - description: query's paths needs tag or PAF.
    properties:
      query: {dependentSchemas: {paths: {anyOf: [required: [tag], *is_paf]}}}
  - description: query's onto and dict place the graph's tags, so they go with neither summary nor tag.
    properties:
      query:
        if: {anyOf: [required: [onto], required: [dict]]}
        then: {properties: {summary: *is_off, tag: *is_absent}}
  - description: query's onto, dict and annotate need TSV, position or node tags, and join or whole_index.
    if:
      required: [query]
      properties: {query: {anyOf: [required: [onto], required: [dict], required: [annotate]]}}
    then:
      allOf: [*has_places, *has_one_index]
      properties: {query: {not: *is_gaf_or_paf}}
  - description: "map's onto, dict and sort need format: bam."
    properties:
      map:
        if: {not: {required: [format], properties: {format: {const: bam}}}}
        then: {properties: {onto: *is_absent, dict: *is_absent, sort: *is_off}}

  - description: query's GAF, PAF and tag need an index of position or node tags.
    if: {required: [query], properties: {query: {anyOf: [required: [tag], *is_gaf_or_paf]}}}
    then: *has_places
  - description: coverage, and classify's paths, need an index of position or node tags.
    if:
      anyOf:
        - required: [coverage]
        - {required: [classify], properties: {classify: {required: [paths]}}}
    then: *has_places
  - description: classify's tag needs an index of those tags, or of position or node tags.
    if: {required: [classify], properties: {classify: {required: [tag]}}}
    then:
      anyOf:
        - *has_places
        - required: [split]
          properties: {split: &sample {properties: {tag: {const: sample}}}, classify: *sample}
        - required: [split]
          properties: {split: &haplotype {properties: {tag: {const: haplotype}}}, classify: *haplotype}
        - required: [split]
          properties: {split: &path {properties: {tag: {const: path}}}, classify: *path}
  - description: map needs an index of position tags, on both strands.
    if: {required: [map]}
    then:
      properties:
        labels: *is_absent
        split: {properties: {tag: {const: position}}}
        build: {properties: {forward_only: *is_off}}
