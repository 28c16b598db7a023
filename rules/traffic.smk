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
