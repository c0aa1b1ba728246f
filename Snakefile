from pathlib import Path

if Path("config/config.yaml").exists():

    configfile: "config/config.yaml"


rule studies:
    """Runs the studies in config/config.yaml, and each rule of your own that has no wildcards."""
    input:
        lambda wildcards: [*rules.all.input, *outputs_of_users_rules()],


include: "workflow/Snakefile"
