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
        command=call("spanlife.bridge.evidence._step:monitoring_tables"),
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
        **memory_and_time("sensors"),
    params:
        command=call("spanlife.bridge.evidence.sensors._step:sensor_tables"),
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
        **memory_and_time("strain"),
    params:
        command=call("spanlife.bridge.evidence.strain._step:strain_tables"),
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
        **memory_and_time("ladder"),
    params:
        command=call("spanlife.bridge.evidence._ladder_step:ladder_tables"),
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
        **memory_and_time("other_way"),
    params:
        command=call("spanlife.bridge.evidence._other_way_step:other_way_tables"),
    shell:
        "exec {params.command:q}"
