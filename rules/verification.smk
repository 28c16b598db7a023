rule compute_verification:
    """The code's two checks, for every layer of tendons and rebar."""
    input:
        **inputs("verification", "influence", "lorry_moments", "losses", "cycles", "updates"),
    output:
        **outputs("verification", "verification", "code_values"),
    log:
        in_case("logs/verification.log"),
    benchmark:
        in_case("benchmarks/verification.tsv")
    conda:
        environment
    threads: cores("verification")
    resources:
        mem_mb=memory("verification"),
        runtime=minutes("verification"),
    params:
        command=command("verification"),
    shell:
        "exec {params.command:q}"
