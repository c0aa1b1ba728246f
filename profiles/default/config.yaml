# Snakemake lets this profile overrule your own --profile, so it sets as little as it can.
scheduler: greedy
rerun-incomplete: true
nolock: true  # the workflow takes its own lock, which a killed run does not leave behind
# All but the source cache, which would need a home folder that can be written.
shared-fs-usage: [input-output, persistence, software-deployment, software-deployment-cache, sources, storage-local-copies]
