rule compute_model:
    """The cheapest settings of the life model that keep its accuracy."""
    input:
        **inputs("model", "influence", "losses", "cycles", "updates", "gradient_scatter"),
    output:
        **outputs("model", "model"),
    log:
        in_case("logs/model.log"),
    benchmark:
        in_case("benchmarks/model.tsv")
    conda:
        environment
    threads: cores("model")
    resources:
        **memory_and_time("model"),
    params:
        command=call("spanlife.bridge.reliability._model_step:model_tables"),
    shell:
        "exec {params.command:q}"


rule compute_lives:
    """Monte Carlo, for some blocks of samples."""
    input:
        **inputs("lives", "influence", "losses", "model", "updates", "gradient_scatter"),
    output:
        lives=in_case("lives/{block}.parquet"),
        band=in_case("lives/{block}-band.parquet"),
        notes=in_case("notes/lives/{block}.parquet"),
    log:
        in_case("logs/lives-{block}.log"),
    benchmark:
        in_case("benchmarks/lives-{block}.tsv")
    conda:
        environment
    threads: cores("lives")
    resources:
        **memory_and_time("lives"),
    params:
        command=call("spanlife.bridge.reliability._lives_step:life_tables"),
    shell:
        "exec {params.command:q}"


rule compute_stochastic:
    """All samples, their quantiles, and the reliability over time."""
    input:
        **inputs("stochastic", "influence", "losses", "model", "updates", "gradient_scatter", "lives", "band"),
    output:
        **outputs("stochastic", "samples", "reliability", "targets", "damage_quantiles", "life_quantiles"),
        **tables("convergence", "damage_fit"),
    log:
        in_case("logs/stochastic.log"),
    benchmark:
        in_case("benchmarks/stochastic.tsv")
    conda:
        environment
    threads: cores("stochastic")
    resources:
        **memory_and_time("stochastic"),
    params:
        command=call("spanlife.bridge.reliability._statistics_step:stochastic_tables"),
    shell:
        "exec {params.command:q}"
