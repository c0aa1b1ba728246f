rule simulate:
    """Samples one region of the grid, and writes its cube."""
    output:
        cube=f"{FOLDER}/jobs/{{job}}.nc",
    log:
        f"{FOLDER}/logs/simulate/{{job}}.log",
    resources:
        mem_mb=lambda wildcards: simulating_mb(job_work(wildcards), SESSION.loaded_mb),
        runtime=lambda wildcards: simulating_minutes(job_work(wildcards)),
    run:
        SESSION.run(steps.simulate, wildcards.study, output.cube, log)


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
    run:
        SESSION.run(steps.merge, wildcards.study, output.cube, log)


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
    run:
        SESSION.run(steps.optimum, wildcards.study, output.optimum, log)
