rule compute_model:
    """The cheapest settings of the life model that keep its accuracy."""
    input:
        **tables("influence", "losses", "cycles"),
        settings="{case}/settings/model.json",
    output:
        **outputs("model", "model"),
    log:
        "{case}/logs/model.log",
    threads: workflow.cores
    script:
        "../scripts/model.py"


rule compute_lives:
    """Monte Carlo, for some blocks of samples."""
    input:
        **tables("influence", "losses", "model"),
        settings="{case}/settings/lives.json",
    output:
        lives="{case}/lives/{block}.parquet",
        band="{case}/lives/{block}-band.parquet",
    log:
        "{case}/logs/lives-{block}.log",
    script:
        "../scripts/lives.py"


rule compute_stochastic:
    """All samples, their quantiles, and the reliability over time."""
    input:
        **tables("influence", "losses", "model"),
        lives=if_case_has("lives", "lives"),
        band=if_case_has("lives", "band"),
        settings="{case}/settings/stochastic.json",
    output:
        **outputs("stochastic", "samples", "reliability", "targets", "damage_quantiles", "life_quantiles"),
        **tables("convergence", "damage_fit"),
    log:
        "{case}/logs/stochastic.log",
    script:
        "../scripts/stochastic.py"
