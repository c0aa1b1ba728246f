rule validation:
    """Sets published results beside those in this run's cubes."""
    input:
        receipts=[WORKSPACE.receipt(study) for study in WORKSPACE.plans],
    output:
        page=VALIDATION[0],
        table=VALIDATION[1],
    log:
        f"{WORKSPACE.results}/logs/validation.log",
    localrule: True
    run:
        WORKERS.run_here(steps.validation, output.page, log)


rule index:
    """Lists the reports in the results folder."""
    input:
        receipts=[WORKSPACE.receipt(study) for study in WORKSPACE.plans],
        validation=VALIDATION if WORKSPACE.validated else [],
    output:
        page=f"{WORKSPACE.results}/index.html",
    log:
        f"{WORKSPACE.results}/logs/index.log",
    localrule: True
    run:
        WORKERS.run_here(write_index, output.page, log)
