# A quick trial of the whole workflow: snakemake --directory .test
studies:
  - config/wall.yaml
results: results
