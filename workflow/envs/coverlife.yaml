# coverlife and Snakemake together, from a clone: conda env create --file workflow/envs/coverlife.yaml
# No rule names this file, since the rules run in Snakemake's own environment.
name: coverlife
channels: [conda-forge, nodefaults]
dependencies:
  - python >=3.11,<3.14
  - pip
  - pip:
      - --constraint ../../constraints.txt
      - ../..[slurm]
