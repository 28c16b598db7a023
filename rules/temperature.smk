rule compute_temperature:
    """The temperature field of the section, and its gradients."""
    input:
        **tables("weather"),
        settings="{case}/settings/temperature.json",
    output:
        **outputs("temperature", "temperature", "gradients", "gradients_by_year", "field"),
    log:
        "{case}/logs/temperature.log",
    threads: workflow.cores
    script:
        "../scripts/temperature.py"
