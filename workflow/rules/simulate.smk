rule simulate:
    """Samples one region of the grid, and writes its cube."""
    output:
        cube=f"{FOLDER}/jobs/{{job}}.nc",
    log:
        f"{FOLDER}/logs/simulate/{{job}}.log",
    conda:
        "../envs/coverlife.yaml"
    resources:
        mem_mb=lambda wildcards: memory_mb(job_work(wildcards)),
        runtime=lambda wildcards: simulating_minutes(job_work(wildcards)),
    params:
        step=step("simulate"),
    shell:
        "{params.step} {output.cube:q} 2>&1 | tee {log:q}"


rule merge:
    """Fills the study's cube from its jobs' cubes."""
    input:
        jobs=job_files,
    output:
        cube=f"{STAGED}/cube.nc",
    log:
        f"{FOLDER}/logs/merge-{{digest}}.log",
    conda:
        "../envs/coverlife.yaml"
    resources:
        mem_mb=1500,
        runtime=lambda wildcards: reading_minutes(study_work(wildcards)),
    params:
        step=step("merge"),
    shell:
        "{params.step} {output.cube:q} 2>&1 | tee {log:q}"


rule optimum:
    """Finds the cover that each criterion asks for."""
    input:
        cube=f"{STAGED}/cube.nc",
    output:
        optimum=f"{STAGED}/optimum.nc",
    log:
        f"{FOLDER}/logs/optimum-{{digest}}.log",
    conda:
        "../envs/coverlife.yaml"
    resources:
        mem_mb=1500,
        runtime=lambda wildcards: reading_minutes(study_work(wildcards)),
    params:
        step=step("optimum"),
    shell:
        "{params.step} {output.optimum:q} 2>&1 | tee {log:q}"
