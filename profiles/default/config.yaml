cores: all
scheduler: greedy
rerun-incomplete: true
rerun-triggers: [mtime]  # file names carry digests of everything else
nolock: true  # the workflow takes its own lock, which a killed run does not leave behind
