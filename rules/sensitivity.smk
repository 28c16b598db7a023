rule compute_sensitivity:
    """Screening, Sobol indices, and the value of measuring."""
    input:
        **inputs("sensitivity", "influence", "losses", "model", "updates", "gradient_scatter", "readings_taken"),
    output:
        **outputs("sensitivity", "sensitivity", "screening", "local_indices", "sensitivity_convergence", "campaigns"),
        **tables("decision"),
    log:
        in_case("logs/sensitivity.log"),
    benchmark:
        in_case("benchmarks/sensitivity.tsv")
    conda:
        environment
    threads: cores("sensitivity")
    resources:
        **memory_and_time("sensitivity"),
    params:
        command=call("spanlife.bridge.value_of_information._step:sensitivity_tables"),
    shell:
        "exec {params.command:q}"
