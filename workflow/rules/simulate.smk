rule simulate:
    output:
        cube=f"{FOLDER}/jobs/{{job}}.nc",
    log:
        f"{FOLDER}/logs/simulate/{{job}}.log",
    conda:
        "../envs/coverlife.yaml"
    resources:
        mem_mb=lambda wildcards: job_work(wildcards).mem_mb,
        runtime=lambda wildcards: job_work(wildcards).runtime,
    params:
        step=step("simulate"),
    shell:
        "{params.step} {output.cube:q} 2>&1 | tee {log:q}"


rule merge:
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
        runtime=lambda wildcards: study_work(wildcards).reading_runtime,
    params:
        step=step("merge"),
    shell:
        "{params.step} {output.cube:q} 2>&1 | tee {log:q}"


rule optimum:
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
        runtime=lambda wildcards: study_work(wildcards).reading_runtime,
    params:
        step=step("optimum"),
    shell:
        "{params.step} {output.optimum:q} 2>&1 | tee {log:q}"
