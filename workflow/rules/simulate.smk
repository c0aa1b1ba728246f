rule simulate:
    """Samples one region of the grid, and writes its cube."""
    output:
        cube=f"{FOLDER}/jobs/{{job}}.nc",
    log:
        f"{FOLDER}/logs/simulate/{{job}}.log",
    resources:
        mem_mb=lambda wildcards: simulating_mb(job_work(wildcards), LOADED_MB),
        runtime=lambda wildcards: simulating_minutes(job_work(wildcards)),
    params:
        study=study_file,
    run:
        WORKERS.run(steps.simulate, params.study, output.cube, log)


rule merge:
    """Fills the study's cube from its jobs' cubes."""
    input:
        jobs=job_files,
    output:
        cube=f"{STAGED}/cube.nc",
    log:
        f"{FOLDER}/logs/merge-{{digest}}.log",
    resources:
        mem_mb=READING_MB,
        runtime=reading_time,
    params:
        study=study_file,
    run:
        WORKERS.run(steps.merge, params.study, output.cube, log)


rule optimum:
    """Finds the cover that each criterion asks for."""
    input:
        cube=f"{STAGED}/cube.nc",
    output:
        optimum=f"{STAGED}/optimum.nc",
    log:
        f"{FOLDER}/logs/optimum-{{digest}}.log",
    resources:
        mem_mb=READING_MB,
        runtime=reading_time,
    params:
        study=study_file,
    run:
        WORKERS.run(steps.optimum, params.study, output.optimum, log)


rule decision:
    """Finds the cheapest option within any yearly budget, and how sure that is."""
    input:
        cube=f"{STAGED}/cube.nc",
    output:
        decision=f"{STAGED}/decision.nc",
    log:
        f"{FOLDER}/logs/decision-{{digest}}.log",
    resources:
        mem_mb=READING_MB,
        runtime=reading_time,
    params:
        study=study_file,
    run:
        WORKERS.run(steps.decision, params.study, output.decision, log)
