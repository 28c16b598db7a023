rule compute_synthetic_monitoring:
    """Synthetic tests and counts, from the stated truth."""
    input:
        **inputs("synthetic_monitoring"),
    output:
        **outputs("synthetic_monitoring"),
        synthetic_records=directory(in_case("synthetic/records")),
    log:
        in_case("logs/synthetic_monitoring.log"),
    benchmark:
        in_case("benchmarks/synthetic_monitoring.tsv")
    localrule: True
    conda:
        environment
    params:
        command=call("spanlife.bridge.evidence._synthetic:write_records"),
    shell:
        "exec {params.command:q}"


rule compute_synthetic_sensors:
    """Synthetic temperature readings."""
    input:
        **inputs("synthetic_sensors"),
    output:
        **outputs("synthetic_sensors"),
        synthetic_sensors=directory(in_case("synthetic/sensors")),
    log:
        in_case("logs/synthetic_sensors.log"),
    benchmark:
        in_case("benchmarks/synthetic_sensors.tsv")
    conda:
        environment
    threads: cores("synthetic_sensors")
    resources:
        **memory_and_time("synthetic_sensors"),
    params:
        command=call("spanlife.bridge.evidence.sensors._synthetic:write_sensors"),
    shell:
        "exec {params.command:q}"


rule compute_synthetic_strain:
    """A synthetic strain record."""
    input:
        **inputs("synthetic_strain", "influence", "losses", *GRADIENTS, "updates"),
    output:
        **outputs("synthetic_strain"),
        synthetic_strain=directory(in_case("synthetic/strain")),
    log:
        in_case("logs/synthetic_strain.log"),
    benchmark:
        in_case("benchmarks/synthetic_strain.tsv")
    conda:
        environment
    threads: cores("synthetic_strain")
    resources:
        **memory_and_time("synthetic_strain"),
    params:
        command=call("spanlife.bridge.evidence.strain._synthetic:write_strain"),
    shell:
        "exec {params.command:q}"
