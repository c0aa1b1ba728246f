usage:
  mandatory-flags:
    desc: >-
      The rules run in Snakemake's own environment, so coverlife must be installed there.
      config/README.md says how.
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
