rule compute_counting:
    """One block of simulated lorries, counted on top of the thermal moment."""
    input:
        **inputs("counting", "influence", "joints", *GRADIENTS, "updates", "streams"),
    output:
        counted=in_case("counted/{block}.parquet"),
        notes=in_case("notes/counting/{block}.parquet"),
    log:
        in_case("logs/counting-{block}.log"),
    benchmark:
        in_case("benchmarks/counting-{block}.tsv")
    conda:
        environment
    threads: cores("counting")
    resources:
        **memory_and_time("counting"),
    params:
        command=call("spanlife.bridge.damage._counting_step:counted_cycles"),
    shell:
        "exec {params.command:q}"


rule compute_damage:
    """Damage and life at mean values."""
    input:
        **inputs(
            "damage",
            "influence",
            "lorry_moments",
            "losses",
            *GRADIENTS,
            "updates",
            "streams",
            "counted",
            "measured_ranges",
        ),
    output:
        **outputs("damage", "damage", "life", "cycles", "ranges", "damage_by_gradient"),
        **tables("history_split", "damage_by_time", "range_growth"),
    log:
        in_case("logs/damage.log"),
    benchmark:
        in_case("benchmarks/damage.tsv")
    conda:
        environment
    threads: cores("damage")
    resources:
        **memory_and_time("damage"),
    params:
        command=call("spanlife.bridge.damage._step:damage_tables"),
    shell:
        "exec {params.command:q}"


rule compute_events:
    """One year of stress, counted directly, for its worst day and events."""
    input:
        **inputs("events", "influence", "losses", "life", "damage", *GRADIENTS, "updates", "streams"),
    output:
        **outputs("events", "events", "worst_day", "rainflow_matrix"),
    log:
        in_case("logs/events.log"),
    benchmark:
        in_case("benchmarks/events.tsv")
    conda:
        environment
    threads: cores("events")
    resources:
        **memory_and_time("events"),
    params:
        command=call("spanlife.bridge.damage._events_step:event_tables"),
    shell:
        "exec {params.command:q}"


rule compute_first_look:
    """Each joint under its base moment, the plausibility of the input, and the life against the base moment."""
    input:
        **inputs("first_look", "influence", "lorry_moments", "losses", "cycles", "updates"),
    output:
        **outputs("first_look", "first_look", "base_moment"),
    log:
        in_case("logs/first_look.log"),
    benchmark:
        in_case("benchmarks/first_look.tsv")
    localrule: True
    conda:
        environment
    params:
        command=call("spanlife.bridge.first_look._step:first_look_tables"),
    shell:
        "exec {params.command:q}"


rule compute_sheet:
    """The calculation sheet of each joint's governing layer."""
    input:
        **inputs("sheet", "influence", "lorry_moments", "losses", "cycles", "life", "damage", "updates"),
    output:
        **outputs("sheet", "sheet", "sheet_planes", "sheet_forces"),
    log:
        in_case("logs/sheet.log"),
    benchmark:
        in_case("benchmarks/sheet.tsv")
    conda:
        environment
    threads: cores("sheet")
    resources:
        **memory_and_time("sheet"),
    params:
        command=call("spanlife.bridge.sheet._step:sheet_tables"),
    shell:
        "exec {params.command:q}"


rule compute_stress_cycles:
    """The history method's cycles as a table, for a user's own damage rule."""
    input:
        **inputs("stress_cycles", "influence", "losses", "cycles", "life", "updates"),
    output:
        **outputs("stress_cycles", "stress_cycles"),
    log:
        in_case("logs/stress_cycles.log"),
    benchmark:
        in_case("benchmarks/stress_cycles.tsv")
    conda:
        environment
    threads: cores("stress_cycles")
    resources:
        **memory_and_time("stress_cycles"),
    params:
        command=call("spanlife.bridge.damage._stress_cycles_step:stress_cycle_tables"),
    shell:
        "exec {params.command:q}"


rule compute_site_climate:
    """The site's gradients beside the code's, and the damage under other thermal keys and years."""
    input:
        **inputs(
            "site_climate",
            "influence",
            "lorry_moments",
            "losses",
            "life",
            "ensemble",
            "gradient_scatter",
            *GRADIENTS,
            "updates",
        ),
    output:
        **outputs("site_climate", "site_gradients", "thermal_ranges", "damage_by_year"),
    log:
        in_case("logs/site_climate.log"),
    benchmark:
        in_case("benchmarks/site_climate.tsv")
    conda:
        environment
    threads: cores("site_climate")
    resources:
        **memory_and_time("site_climate"),
    params:
        command=call("spanlife.bridge.climate._site_step:site_climate_tables"),
    shell:
        "exec {params.command:q}"
