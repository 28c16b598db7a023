rule compute_stress:
    """Prestress losses and moment-stress curves."""
    input:
        **inputs("stress", "influence", "lorry_moments", *GRADIENTS, "updates"),
    output:
        **outputs("stress", "losses", "stress", "joints", "section", "steel"),
        **tables("joint_sections", "elevation"),
    log:
        in_case("logs/stress.log"),
    benchmark:
        in_case("benchmarks/stress.tsv")
    localrule: True
    conda:
        environment
    params:
        command=call("spanlife.bridge.structure._step:stress_tables"),
    shell:
        "exec {params.command:q}"
