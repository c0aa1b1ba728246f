# Jobs run with the Python that runs Snakemake, which has coverlife installed.
# This environment therefore needs nothing of its own.
dependencies:
  - python>=3.11
