rule compute_stochastic:
    """Monte Carlo over the life model."""
    input:
        **tables("influence", "losses", "cycles"),
        settings="{case}/settings/stochastic.json",
    output:
        **outputs("stochastic", "samples", "reliability", "damage_quantiles", "life_quantiles"),
    log:
        "{case}/logs/stochastic.log",
    threads: workflow.cores
    script:
        "../scripts/stochastic.py"
