$schema: https://json-schema.org/draft/2020-12/schema
description: The configuration of the workflow. Each study is a file of its own (config/study.schema.json).
type: object
required: [studies]
properties:
  studies:
    description: The study files to run, as a list or parted by commas.
    type: [array, string]
    items: {type: string}
    minItems: 1
  results:
    description: The folder for the results. Each study gets a folder of its own name in it.
    type: string
    default: results
  full_log:
    description: Whether to show Snakemake's own text in place of the progress bar.
    type: boolean
    default: false
