from pathlib import Path

if Path("config/config.yaml").exists():

    configfile: "config/config.yaml"


include: "workflow/Snakefile"


# An included file cannot set the default target.
rule studies:
    """Runs the studies in config/config.yaml."""
    default_target: True
    input:
        rules.all.input,
