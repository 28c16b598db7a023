rule compute_temperature:
    """The temperature field of the section, and its gradients."""
    input:
        **inputs("temperature", "weather", "calibration"),
    output:
        **outputs("temperature", "temperature", "gradients", "gradients_by_year", "field"),
    log:
        in_case("logs/temperature.log"),
    benchmark:
        in_case("benchmarks/temperature.tsv")
    conda:
        environment
    threads: cores("temperature")
    resources:
        **memory_and_time("temperature"),
    params:
        command=call("spanlife.bridge.climate._temperature_step:temperature_tables"),
    shell:
        "exec {params.command:q}"


rule compute_climates:
    """The gradients of the phases that have their own weather."""
    input:
        **inputs("climates", "calibration"),
    output:
        **outputs("climates", "climates"),
    log:
        in_case("logs/climates.log"),
    benchmark:
        in_case("benchmarks/climates.tsv")
    conda:
        environment
    threads: cores("climates")
    resources:
        **memory_and_time("climates"),
    params:
        command=call("spanlife.bridge.climate._temperature_step:climate_tables"),
    shell:
        "exec {params.command:q}"


rule compute_ensemble:
    """The field at the ends of each thermal key's range, and the gradients' scatter."""
    input:
        **inputs("ensemble", "weather", "temperature", "calibration", "thermal_covariance"),
    output:
        **outputs("ensemble", "ensemble", "gradient_scatter"),
    log:
        in_case("logs/ensemble.log"),
    benchmark:
        in_case("benchmarks/ensemble.tsv")
    conda:
        environment
    threads: cores("ensemble")
    resources:
        **memory_and_time("ensemble"),
    params:
        command=call("spanlife.bridge.climate._ensemble_step:ensemble_tables"),
    shell:
        "exec {params.command:q}"
