"""What the Snakemake rules call: the plan of a study and its steps."""
