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
        mem_mb=memory("sensitivity"),
        runtime=minutes("sensitivity"),
    params:
        command=command("sensitivity"),
    shell:
        "exec {params.command:q}"
