rule compute_stress:
    """Prestress losses and moment-stress curves."""
    input:
        **tables("influence", "lorry_moments"),
        temperature=if_case_has("temperature", "temperature"),
        settings="{case}/settings/stress.json",
    output:
        **outputs("stress", "losses", "stress", "joints", "section", "steel"),
    log:
        "{case}/logs/stress.log",
    script:
        "../scripts/stress.py"
