rule tables:
    """Writes the results as CSV tables."""
    input:
        cubes=staged_cubes,
    output:
        folder=directory(f"{STAGED}/tables"),
    log:
        f"{FOLDER}/logs/tables-{{digest}}.log",
    resources:
        mem_mb=READING_MB,
        runtime=reading_time,
    params:
        study=study_file,
    run:
        WORKERS.run(steps.tables, params.study, output.folder, log)


rule figures:
    """Draws each figure that applies to the study."""
    input:
        cubes=staged_cubes,
    output:
        folder=directory(f"{STAGED}/figures"),
    log:
        f"{FOLDER}/logs/figures-{{digest}}.log",
    resources:
        mem_mb=READING_MB,
        runtime=reading_time,
    params:
        study=study_file,
    run:
        WORKERS.run(steps.figures, params.study, output.folder, log)


rule report:
    """Writes the report as a web page and as a Word file, and its summary."""
    input:
        cubes=staged_cubes,
        figures=f"{STAGED}/figures",
    output:
        page=f"{STAGED}/report.html",
        word=f"{STAGED}/report.docx",
        summary=f"{STAGED}/summary.txt",
    log:
        f"{FOLDER}/logs/report-{{digest}}.log",
    resources:
        mem_mb=READING_MB,
        runtime=reading_time,
    params:
        study=study_file,
    run:
        WORKERS.run(steps.report, params.study, output.page, log)


# A rule for each study, since each has its own list of tables and figures.
for study, plan in WORKSPACE.plans.items():

    rule:
        """Moves a study's finished results into place, and removes those that they replace."""
        name:
            f"publish_{rule_suffix(study)}"
        input:
            staged=WORKSPACE.staged(
                study, *plan.study.cube_files, "tables", "figures", *REPORT_FILES
            ),
            outdated=plainly(WORKSPACE.outdated, study, LOCKED),
        output:
            receipt=WORKSPACE.receipt(study),
            files=published_files(study),
            figures=list(marked_figures(study)),
        log:
            WORKSPACE.published(study, f"logs/publish-{plan.digest}.log"),
        priority: 1
        localrule: True
        run:
            WORKERS.run_here(publish, output.receipt, log)
