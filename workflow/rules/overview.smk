if IS_VALIDATED:

    rule validation:
        """Sets published results beside those in this run's cubes."""
        input:
            cubes=in_results(
                f"{name}/{file}" for name in CLAIMS for file in PLANS[name].study.cube_files
            ),
        output:
            table=VALIDATION[0],
            page=VALIDATION[1],
        log:
            f"{RESULTS}/logs/validation.log",
        localrule: True
        run:
            WORKERS.run("validation", input, output, log)


rule index:
    """Lists the reports in the results folder."""
    input:
        reports=[
            *in_results(f"{plan.study.name}/report.html" for plan in PLANS.values()),
            *(VALIDATION[1:] if IS_VALIDATED else []),
        ],
    output:
        page=f"{RESULTS}/index.html",
    log:
        f"{RESULTS}/logs/index.log",
    localrule: True
    run:
        WORKERS.run("index", input, output, log)
