for kind in ("tables", "figures"):

    rule:
        name:
            kind
        input:
            cubes=staged_cubes,
        output:
            folder=directory(f"{STAGED}/{kind}"),
        log:
            f"{FOLDER}/logs/{kind}-{{digest}}.log",
        conda:
            "../envs/coverlife.yaml"
        resources:
            mem_mb=1500,
            runtime=lambda wildcards: reading_minutes(study_work(wildcards)),
        params:
            step=step(kind),
        shell:
            "{params.step} {output.folder:q} 2>&1 | tee {log:q}"


rule report:
    """Writes the page that an engineer hands over, and its summary."""
    input:
        cubes=staged_cubes,
        figures=f"{STAGED}/figures",
    output:
        page=f"{STAGED}/report.html",
        summary=f"{STAGED}/summary.txt",
    log:
        f"{FOLDER}/logs/report-{{digest}}.log",
    conda:
        "../envs/coverlife.yaml"
    resources:
        mem_mb=1500,
        runtime=lambda wildcards: reading_minutes(study_work(wildcards)),
    params:
        step=step("report"),
    shell:
        "{params.step} {output.page:q} 2>&1 | tee {log:q}"


# A rule for each study, since each has its own list of tables and figures.
for study, plan in WORKSPACE.plans.items():

    rule:
        name:
            f"publish_{rule_suffix(study)}"
        input:
            staged=WORKSPACE.staged(
                study, *plan.study.cube_files, "tables", "figures", "report.html", "summary.txt"
            ),
            outdated=plainly(WORKSPACE.outdated, study),
        output:
            receipt=WORKSPACE.receipt(study),
            files=published_files(study),
            figures=list(marked_figures(study)),
        log:
            WORKSPACE.published(study, f"logs/publish-{plan.digest}.log"),
        priority: 1
        localrule: True
        conda:
            "../envs/coverlife.yaml"
        params:
            step=command("publish"),
        shell:
            "{params.step} {output.receipt:q} 2>&1 | tee {log:q}"
