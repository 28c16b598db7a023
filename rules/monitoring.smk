rule compute_monitoring:
    """Cores, tests, surveys and counts update the case's values."""
    input:
        **inputs("monitoring", "synthetic_records"),
    output:
        **outputs("monitoring", "updates", "monitoring", "monitoring_points", "load_test_models"),
        **tables("readings_taken", "contradictions", "other_updates"),
    log:
        in_case("logs/monitoring.log"),
    benchmark:
        in_case("benchmarks/monitoring.tsv")
    localrule: True
    conda:
        environment
    params:
        command=command("monitoring"),
    shell:
        "exec {params.command:q}"


rule compute_sensors:
    """The temperature field against sensors, and its calibration."""
    input:
        **inputs("sensors", "synthetic_sensors"),
    output:
        **outputs("sensors", "calibration", "calibrated", "thermal_covariance", "sensors", "sensor_errors"),
        **tables("sensor_contradictions", "other_calibration"),
    log:
        in_case("logs/sensors.log"),
    benchmark:
        in_case("benchmarks/sensors.tsv")
    conda:
        environment
    threads: cores("sensors")
    resources:
        mem_mb=memory("sensors"),
        runtime=minutes("sensors"),
    params:
        command=command("sensors"),
    shell:
        "exec {params.command:q}"


rule compute_strain:
    """Strain records, counted into ranges per lorry."""
    input:
        **inputs("strain", "updates", "synthetic_strain"),
    output:
        **outputs("strain", "measured_ranges", "strain_hours"),
    log:
        in_case("logs/strain.log"),
    benchmark:
        in_case("benchmarks/strain.tsv")
    conda:
        environment
    threads: cores("strain")
    resources:
        mem_mb=memory("strain"),
        runtime=minutes("strain"),
    params:
        command=command("strain"),
    shell:
        "exec {params.command:q}"


rule compute_ladder:
    """The life after each refinement in turn."""
    input:
        **inputs("ladder", "life", *GRADIENTS, "updates", "calibration", "weather"),
    output:
        **outputs("ladder", "ladder"),
    log:
        in_case("logs/ladder.log"),
    benchmark:
        in_case("benchmarks/ladder.tsv")
    conda:
        environment
    threads: cores("ladder")
    resources:
        mem_mb=memory("ladder"),
        runtime=minutes("ladder"),
    params:
        command=command("ladder"),
    shell:
        "exec {params.command:q}"


rule compute_other_way:
    """The answer once more, if readings contradict the case."""
    input:
        **inputs(
            "other_way",
            *GRADIENTS,
            "weather",
            "gradient_scatter",
            "updates",
            "calibration",
            "other_updates",
            "other_calibration",
        ),
    output:
        **outputs("other_way", "other_life", "other_verification", "other_reliability", "other_targets"),
    log:
        in_case("logs/other_way.log"),
    benchmark:
        in_case("benchmarks/other_way.tsv")
    conda:
        environment
    threads: cores("other_way")
    resources:
        mem_mb=memory("other_way"),
        runtime=minutes("other_way"),
    params:
        command=command("other_way"),
    shell:
        "exec {params.command:q}"
