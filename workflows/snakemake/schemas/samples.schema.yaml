$schema: https://json-schema.org/draft/2020-12/schema
description: A row of the sample sheet. A sample may have several, which are read in order.
type: object
required: [sample, reads]
properties:
  sample:
    description: Names the sample's result.
    type: string
    pattern: ^[A-Za-z0-9][A-Za-z0-9._-]*$
  reads:
    description: A FASTQ, FASTA, SAM, BAM or CRAM file, relative to the sheet.
    type: string
    minLength: 1
