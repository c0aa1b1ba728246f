# The studies that bare `snakemake` runs, and the folder for their results.
studies:
  - config/studies/coast_cover.yaml
  - config/studies/alinaghimaddah_2020.yaml
  - config/studies/hosseini_2015.yaml
results: results
