rule compute_temperature:
    """The temperature field of the section, and its gradients."""
    input:
        **tables("weather"),
        calibration=if_case_has("calibration"),
        settings="{case}/settings/temperature.json",
    output:
        **outputs("temperature", "temperature", "gradients", "gradients_by_year", "field"),
    log:
        "{case}/logs/temperature.log",
    conda:
        "../envs/spanlife.yaml"
    threads: need("temperature", "threads")
    resources:
        mem_mb=need("temperature", "mem_mb"),
        runtime=need("temperature", "runtime"),
    script:
        "../scripts/run_step.py"


rule compute_climates:
    """The gradients of the phases that have their own weather."""
    input:
        calibration=if_case_has("calibration"),
        settings="{case}/settings/climates.json",
    output:
        **outputs("climates", "climates"),
    log:
        "{case}/logs/climates.log",
    conda:
        "../envs/spanlife.yaml"
    threads: need("climates", "threads")
    resources:
        mem_mb=need("climates", "mem_mb"),
        runtime=need("climates", "runtime"),
    script:
        "../scripts/run_step.py"
