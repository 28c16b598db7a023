rule compute_stress:
    """Prestress losses and moment-stress curves."""
    input:
        **inputs("stress", "influence", "lorry_moments", *GRADIENTS, "updates"),
    output:
        **outputs("stress", "losses", "stress", "joints", "section", "steel"),
        **tables("joint_sections", "elevation"),
    log:
        CASE + "/logs/stress.log",
    benchmark:
        CASE + "/benchmarks/stress.tsv"
    localrule: True
    conda:
        environment
    params:
        command=command("stress"),
    shell:
        "exec {params.command:q}"
