rule compute_estimates:
    """The reliability study: each estimator on the case's own limit state."""
    input:
        settings="{case}/settings/estimates.json",
    output:
        **outputs("estimates", "estimates", "design_point", "estimate_convergence"),
    log:
        "{case}/logs/estimates.log",
    script:
        "../scripts/estimates.py"
