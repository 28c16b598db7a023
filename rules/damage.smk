rule compute_damage:
    """Damage and life at mean values."""
    input:
        **tables("influence", "lorry_moments", "losses"),
        temperature=if_case_has("temperature", "temperature"),
        settings="{case}/settings/damage.json",
    output:
        **outputs("damage", "damage", "life", "cycles", "ranges", "damage_by_gradient"),
    log:
        "{case}/logs/damage.log",
    script:
        "../scripts/damage.py"
