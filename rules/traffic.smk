rule compute_traffic:
    """Influence lines, the lorries' moments, and their number in each year."""
    input:
        **inputs("traffic", "updates"),
    output:
        **outputs("traffic", "influence", "lorry_moments", "axles", "traffic"),
    log:
        in_case("logs/traffic.log"),
    benchmark:
        in_case("benchmarks/traffic.tsv")
    localrule: True
    conda:
        environment
    params:
        command=call("spanlife.bridge.traffic._step:traffic_tables"),
    shell:
        "exec {params.command:q}"


rule compute_streams:
    """One block of simulated lorries."""
    input:
        **inputs("streams", "influence", "updates"),
    output:
        streams=directory(in_case("streams/{block}")),
        notes=in_case("notes/streams/{block}.parquet"),
    log:
        in_case("logs/streams-{block}.log"),
    benchmark:
        in_case("benchmarks/streams-{block}.tsv")
    conda:
        environment
    threads: cores("streams")
    resources:
        **memory_and_time("streams"),
    params:
        command=call("spanlife.bridge.traffic._streams_step:write_streams"),
    shell:
        "exec {params.command:q}"
