# snakemake --workflow-profile profiles/slurm
# Each job asks for the memory and time that coverlife estimates for it. See docs/clusters.md.
executor: slurm
jobs: 100
latency-wait: 60  # seconds for a shared file system to show a new file
retries: 2  # each asks for twice the memory and time of the one before

# Uncomment what your cluster needs:
# slurm-array-jobs: simulate
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition

# As in profiles/default, which this profile replaces.
scheduler: greedy
rerun-incomplete: true
nolock: true
shared-fs-usage: [input-output, persistence, software-deployment, software-deployment-cache, sources, storage-local-copies]
