rule compute_sensitivity:
    """Screening, Sobol indices, and the value of measuring."""
    input:
        **tables("influence", "losses", "model"),
        settings="{case}/settings/sensitivity.json",
    output:
        **outputs("sensitivity", "sensitivity", "screening", "local_indices", "sensitivity_convergence", "campaigns"),
    log:
        "{case}/logs/sensitivity.log",
    threads: workflow.cores
    script:
        "../scripts/sensitivity.py"
