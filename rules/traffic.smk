rule compute_traffic:
    """Influence lines, the lorries' moments, and their number in each year."""
    input:
        **inputs("traffic", "updates"),
    output:
        **outputs("traffic", "influence", "lorry_moments", "axles", "traffic"),
    log:
        CASE + "/logs/traffic.log",
    benchmark:
        CASE + "/benchmarks/traffic.tsv"
    localrule: True
    conda:
        environment
    params:
        command=command("traffic"),
    shell:
        "exec {params.command:q}"


rule compute_streams:
    """One block of simulated lorries."""
    input:
        **inputs("streams", "influence", "updates"),
    output:
        streams=directory(CASE + "/streams/{block}"),
        notes=CASE + "/notes/streams/{block}.parquet",
    log:
        CASE + "/logs/streams-{block}.log",
    benchmark:
        CASE + "/benchmarks/streams-{block}.tsv"
    conda:
        environment
    threads: cores("streams")
    resources:
        mem_mb=memory("streams"),
        runtime=minutes("streams"),
    params:
        command=command("streams"),
    shell:
        "exec {params.command:q}"
