rule simulate:
    """Samples one region of the grid, and writes its cube."""
    input:
        study_and_data=study_and_data,
    output:
        cube=f"{FOLDER}/jobs/{{job,[^/]+}}.nc",
    log:
        f"{FOLDER}/logs/simulate/{{job}}.log",
    resources:
        mem_mb=simulating_memory,
        runtime=simulating_time,
    run:
        WORKERS.run("simulate", input, output, log, plan_of(wildcards))


rule merge:
    """Fills the study's cube from its jobs' cubes."""
    input:
        study_and_data=study_and_data,
        jobs=job_files,
    output:
        cube=f"{STAGED}/cube.nc",
    log:
        f"{FOLDER}/logs/merge-{{digest}}.log",
    resources:
        mem_mb=reading_memory,
        runtime=reading_time,
    run:
        WORKERS.run("merge", input, output, log, plan_of(wildcards), wildcards.digest)


rule optimum:
    """Finds the cover that each criterion asks for."""
    input:
        study_and_data=study_and_data,
        cube=staged("cube.nc"),
    output:
        optimum=f"{STAGED}/optimum.nc",
    log:
        f"{FOLDER}/logs/optimum-{{digest}}.log",
    resources:
        mem_mb=reading_memory,
        runtime=reading_time,
    run:
        WORKERS.run("optimum", input, output, log, plan_of(wildcards), wildcards.digest)


rule decision:
    """Finds the cheapest option within any yearly budget, and how sure that is."""
    input:
        study_and_data=study_and_data,
        cube=staged("cube.nc"),
    output:
        decision=f"{STAGED}/decision.nc",
    log:
        f"{FOLDER}/logs/decision-{{digest}}.log",
    resources:
        mem_mb=reading_memory,
        runtime=reading_time,
    run:
        WORKERS.run("decision", input, output, log, plan_of(wildcards), wildcards.digest)
