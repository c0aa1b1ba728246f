__use_yte__: true
__variables__:
  defaults:
    cores: all
    scheduler: greedy
    rerun-incomplete: true
    rerun-triggers: [mtime]  # file names carry digests of everything else
    nolock: true  # the workflow takes its own lock, which a killed run does not leave behind

# Snakemake lets this profile overrule your own --profile, so it leaves out what yours sets.
__definitions__:
  - from coverlife.pipeline.invocation import not_in_users_profile
?for key in not_in_users_profile(defaults):
  ?key: ?defaults[key]
