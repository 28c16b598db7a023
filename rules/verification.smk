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
        **memory_and_time("verification"),
    params:
        command=call("spanlife.bridge.code_check._step:verification_tables"),
    shell:
        "exec {params.command:q}"
