rule compute_parameter_studies:
    """One parameter at a time, for the paper figures."""
    input:
        **inputs(
            "parameter_studies",
            "influence",
            "lorry_moments",
            "losses",
            "stress",
            "damage_by_gradient",
            *GRADIENTS,
            "model",
            "updates",
            "gradient_scatter",
        ),
    output:
        **outputs("parameter_studies"),
        parameter_studies=in_case("studies/parameter_studies.parquet"),
    log:
        in_case("logs/parameter_studies.log"),
    benchmark:
        in_case("benchmarks/parameter_studies.tsv")
    conda:
        environment
    threads: cores("parameter_studies")
    resources:
        **memory_and_time("parameter_studies"),
    params:
        command=call("spanlife.bridge.paper._step:parameter_studies"),
    shell:
        "exec {params.command:q}"


rule draw_paper:
    """Counterparts of the dissertation's figures."""
    input:
        unpack(page_inputs("paper")),
    output:
        **outputs("paper"),
        paper=report(directory(in_case("paper")), patterns=["{name}.svg"], category="{case}", subcategory="paper"),
    log:
        in_case("logs/paper.log"),
    benchmark:
        in_case("benchmarks/paper.tsv")
    localrule: True
    conda:
        environment
    params:
        command=call("spanlife.runner._page_steps:draw_paper"),
    shell:
        "exec {params.command:q}"
