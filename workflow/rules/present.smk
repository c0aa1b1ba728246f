rule tables:
    """Writes the results as CSV tables."""
    input:
        study_and_data=study_and_data,
        cubes=staged_cubes,
    output:
        folder=directory(f"{STAGED}/tables"),
    log:
        f"{FOLDER}/logs/tables-{{digest}}.log",
    resources:
        mem_mb=reading_memory,
        runtime=reading_time,
    run:
        WORKERS.run("tables", input, output, log, plan_of(wildcards), wildcards.digest)


rule figures:
    """Draws a share of the figures that apply to the study."""
    input:
        study_and_data=study_and_data,
        cubes=staged_cubes,
    output:
        drawn=f"{STAGED}/figures/drawn-{{share,[0-9]}}.txt",
    log:
        f"{FOLDER}/logs/figures-{{share}}-{{digest}}.log",
    resources:
        mem_mb=reading_memory,
        runtime=reading_time,
    run:
        WORKERS.run("figures", input, output, log, plan_of(wildcards), wildcards.digest)


rule report:
    """Writes the answer, its summary, and the report as a web page and as a Word file."""
    input:
        study_and_data=study_and_data,
        cubes=staged_cubes,
        drawn=figure_lists,
    output:
        page=f"{STAGED}/report.html",
        word=f"{STAGED}/report.docx",
        summary=f"{STAGED}/summary.txt",
        answer_file=f"{STAGED}/answer.json",
    log:
        f"{FOLDER}/logs/report-{{digest}}.log",
    resources:
        mem_mb=reading_memory,
        runtime=reading_time,
    run:
        WORKERS.run("report", input, output, log, plan_of(wildcards), wildcards.digest)


# Two rules for each study, since each has its own list of results. Snakemake would delete the
# outputs of a rule that does something, one by one, and stop at one that is open. So the rule that
# replaces the results does not name them, and the rule that names them does nothing.
for folder, plan in PLANS.items():

    rule:
        """Moves a study's finished results into place, and removes those that they replace."""
        name:
            f"publish_{rule_suffix(folder)}"
        input:
            study_and_data=users_files(plan),
            staged=in_results(plan.staged),
        output:
            receipt=f"{RESULTS}/{plan.receipt}",
        log:
            f"{RESULTS}/{folder}/logs/publish-{plan.digest}.log",
        priority: 1
        localrule: True
        run:
            receipt = Path(output.receipt)
            own = PLANS[receipt.parents[1].name]
            WORKERS.run("publish", input, output, log, own, receipt.stem)

    rule:
        """Names a study's results, so that other rules can ask for them."""
        name:
            f"published_{rule_suffix(folder)}"
        input:
            f"{RESULTS}/{plan.receipt}",
        output:
            list(marked_results(plan)),
        priority: 1
        localrule: True
