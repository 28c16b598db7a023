rule compute_estimates:
    """The reliability study: each estimator on the case's own limit state."""
    input:
        **inputs("estimates"),
    output:
        **outputs("estimates", "estimates", "design_point", "estimate_convergence"),
    log:
        in_case("logs/estimates.log"),
    benchmark:
        in_case("benchmarks/estimates.tsv")
    conda:
        environment
    threads: cores("estimates")
    resources:
        **memory_and_time("estimates"),
    params:
        command=call("spanlife.studies.reliability._study:estimate_tables"),
    shell:
        "exec {params.command:q}"


rule compute_first_passage:
    """The first-passage study."""
    input:
        **inputs("first_passage"),
    output:
        **outputs("first_passage", "first_passage", "marginal_tails", "response_spectra"),
        **tables("ground_spectrum", "modes"),
    log:
        in_case("logs/first_passage.log"),
    benchmark:
        in_case("benchmarks/first_passage.tsv")
    conda:
        environment
    threads: cores("first_passage")
    resources:
        **memory_and_time("first_passage"),
    params:
        command=call("spanlife.studies.first_passage._study:first_passage_tables"),
    shell:
        "exec {params.command:q}"


rule compute_combination:
    """The load-combination study."""
    input:
        **inputs("combination"),
    output:
        **outputs("combination", "combination", "design_values", "combination_curves", "storey_factors", "rule_checks"),
        **tables("combined_effects"),
    log:
        in_case("logs/combination.log"),
    benchmark:
        in_case("benchmarks/combination.tsv")
    conda:
        environment
    threads: cores("combination")
    resources:
        **memory_and_time("combination"),
    params:
        command=call("spanlife.studies.load_combination._study:combination_tables"),
    shell:
        "exec {params.command:q}"


rule compute_crosswind:
    """The crosswind study."""
    input:
        **inputs("crosswind"),
    output:
        **outputs("crosswind", "crosswind", "crosswind_curves", "critical_winds", "wind_spectra", "gust_response"),
        **tables("importance_factors", "index_derivatives", "other_laws", "risk", "speed_limits", "wind_climate"),
        **tables("ten_minutes", "vehicle_screening", "principal_components"),
    log:
        in_case("logs/crosswind.log"),
    benchmark:
        in_case("benchmarks/crosswind.tsv")
    conda:
        environment
    threads: cores("crosswind")
    resources:
        **memory_and_time("crosswind"),
    params:
        command=call("spanlife.studies.crosswind._study:crosswind_tables"),
    shell:
        "exec {params.command:q}"


rule compute_bridge_combination:
    """The factor for combining each joint's thermal and traffic moment."""
    input:
        **inputs("bridge_combination", "influence", "joints", *GRADIENTS, "updates"),
    output:
        **outputs("bridge_combination", "bridge_combination"),
    log:
        in_case("logs/bridge_combination.log"),
    benchmark:
        in_case("benchmarks/bridge_combination.tsv")
    conda:
        environment
    threads: cores("bridge_combination")
    resources:
        **memory_and_time("bridge_combination"),
    params:
        command=call("spanlife.bridge.combination._step:combination_tables"),
    shell:
        "exec {params.command:q}"
