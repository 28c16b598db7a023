rule compute_traffic:
    """Influence lines, the lorries' moments, and their number in each year."""
    input:
        settings="{case}/settings/traffic.json",
    output:
        **outputs("traffic", "influence", "lorry_moments", "axles", "traffic"),
    log:
        "{case}/logs/traffic.log",
    script:
        "../scripts/traffic.py"


rule compute_streams:
    """One block of simulated lorries."""
    input:
        **tables("influence"),
        settings="{case}/settings/streams.json",
    output:
        streams=directory("{case}/streams/{block}"),
        notes="{case}/notes/streams/{block}.parquet",
    log:
        "{case}/logs/streams-{block}.log",
    script:
        "../scripts/streams.py"
