$schema: https://json-schema.org/draft/2020-12/schema
description: The configuration of the workflow. The bridges themselves are described in case files.
type: object
additionalProperties: false
required: [cases]
properties:
  cases:
    description: Give the path of a case file or of a folder of cases, or a list of such paths.
    type: [string, array]
    minLength: 1
    items: {type: string, minLength: 1}
  results:
    description: Give the path of a folder, with no braces or angle brackets in it.
    type: string
    pattern: "^[^{}<>]+$"
    default: results
  samples_per_job:
    description: Give the number of Monte Carlo samples in one job, as a whole number from 1.
    type: integer
    minimum: 1
    default: 250000
  warm_workers:
    description: Give true to hand local jobs to processes that keep the libraries loaded, or false.
    type: boolean
    default: true
  pathvars:
    description: Give Snakemake's own path variables, as names with text. spanlife's rules use none.
    type: object
