rule compute_estimates:
    """The reliability study: each estimator on the case's own limit state."""
    input:
        settings="{case}/settings/estimates.json",
    output:
        **outputs("estimates", "estimates", "design_point", "estimate_convergence"),
    log:
        "{case}/logs/estimates.log",
    conda:
        "../envs/spanlife.yaml"
    threads: need("estimates", "threads")
    resources:
        mem_mb=need("estimates", "mem_mb"),
        runtime=need("estimates", "runtime"),
    script:
        "../scripts/estimates.py"
