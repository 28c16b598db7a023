rule compute_counting:
    """One block of simulated lorries, counted on top of the thermal moment."""
    input:
        **tables("influence", "joints"),
        temperature=if_case_has("temperature", "temperature"),
        streams="{case}/streams/{block}",
        settings="{case}/settings/counting.json",
    output:
        counted="{case}/counted/{block}.parquet",
    log:
        "{case}/logs/counting-{block}.log",
    threads: workflow.cores
    script:
        "../scripts/counting.py"


rule compute_damage:
    """Damage and life at mean values."""
    input:
        **tables("influence", "lorry_moments", "losses"),
        temperature=if_case_has("temperature", "temperature"),
        streams=if_case_has("streams", "streams"),
        counted=if_case_has("counting", "counted"),
        settings="{case}/settings/damage.json",
    output:
        **outputs(
            "damage", "damage", "life", "cycles", "ranges", "damage_by_gradient", "history_split", "damage_by_time"
        ),
    log:
        "{case}/logs/damage.log",
    script:
        "../scripts/damage.py"


rule compute_events:
    """One year of stress, counted directly, for its worst day and events."""
    input:
        **tables("influence", "losses", "temperature", "life", "damage"),
        streams="{case}/streams/0",
        settings="{case}/settings/events.json",
    output:
        **outputs("events", "events", "worst_day", "rainflow_matrix"),
    log:
        "{case}/logs/events.log",
    script:
        "../scripts/events.py"
