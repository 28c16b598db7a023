"""The messages about the damage at mean values."""

from spanlife._base._message import Messages, alarm, assumption, check, warning


class Say(Messages, feature="damage"):
    unused_k2 = assumption("With Miner's rule '{rule}', k2 and any scatter of it are not used.")
    history_without_weather = warning(
        "The case gives gradients, not weather. So the history method has no cycles that span hours, and sun and "
        "traffic stay unrelated. Its damage is too low."
    )
    no_gauge_on_layer = warning(
        "No gauge is on layer {layer}, which governs by the spectrum method, so the measured life is too long."
    )
    above_proof_strength = alarm(
        "By the {method} method the tendon stress reaches {peak_mpa:.0f} MPa, above the proof strength of "
        "{proof_mpa:g} MPa. The model is elastic, so this life is not valid. Check the load-bearing capacity."
    )
    peak_stress = check(
        "By the {method} method the tendon stress peaks at {peak_mpa:.0f} MPa; the proof strength is {proof_mpa:g} MPa."
    )
    crushed = alarm("By the {method} method the concrete passes its peak strain. This life is not valid.")

    young_modulus = warning(
        "The thermal restraint takes the modulus of 28 days, though concrete goes on hardening. 'girder.stiffness: "
        "aged' gives a spectrum damage of {aged:.3g} at the horizon, not {damage:.3g}."
    )
    young_modulus_with_end = warning(
        "The thermal restraint takes the modulus of 28 days, though concrete goes on hardening. 'girder.stiffness: "
        "aged' gives a spectrum damage of {aged:.3g} at the horizon, not {damage:.3g}, and a life that ends in {year}."
    )
    own_restraint = assumption(
        "The joint's own moment_per_kelvin_knm is taken as that of the hardened girder. If it is that of 28 days, an "
        "aged girder has {ratio:.2f} times as much, and a spectrum damage of {aged:.3g} at the horizon, not "
        "{damage:.3g}."
    )
    own_restraint_with_end = assumption(
        "The joint's own moment_per_kelvin_knm is taken as that of the hardened girder. If it is that of 28 days, an "
        "aged girder has {ratio:.2f} times as much, and a spectrum damage of {aged:.3g} at the horizon, not "
        "{damage:.3g}, and a life that ends in {year}."
    )
    further_cycles = warning(
        "The tendon stress falls and rises again while one lorry passes, but the spectrum method takes one range for "
        "each lorry. Rainflow counting of each crossing gives a damage of {counted:.3g}, not {damage:.3g}."
    )
    further_cycles_with_end = warning(
        "The tendon stress falls and rises again while one lorry passes, but the spectrum method takes one range for "
        "each lorry. Rainflow counting of each crossing gives a damage of {counted:.3g}, not {damage:.3g}. The life "
        "then ends in {year}."
    )

    step_halving = check(
        "Halving the steps in time and moment last changed the {method} damage or life by {per_cent:.2f} %."
    )
    class_halving = check(
        "Gradient classes are {width_k:g} K wide; the last halving changed the damage by {per_cent:.2f} %."
    )
    warm_tail = check(
        "The classes of gradients of {gradient_k:g} K or more last {hours:,.0f} hours a year, and see {per_cent:.0f} "
        "% of the spectrum damage."
    )
    cool_tail = check(
        "The classes of gradients of {gradient_k:g} K or less last {hours:,.0f} hours a year, and see {per_cent:.0f} "
        "% of the spectrum damage."
    )
    history_error = check("The history damage has a standard error of {per_cent:.1f} % from the simulated traffic.")
    noisy_history = warning(
        "The history damage has a standard error of {per_cent:.1f} % from the simulated traffic. Raise "
        "traffic.history.days, or replay a longer record."
    )
    direct_count = check(
        "Counted directly, one run of {hours} hours of stress under {lorries:,.0f} lorries a year does a damage of "
        "{damage:.3g}. The history method's last year has {last_year:.3g}. A single run depends on which lorries "
        "happen to meet in the worst hours."
    )
    cycles_gap = check("Miner's sum over the table stress_cycles differs from the history damage by {per_cent:.2f} %.")
    knee_of_table = assumption(
        "A tabulated S-N curve has its knee at {knee_mpa:g} MPa and {cycles:,.0f} cycles, with the slope k1 = {k1:.3g} "
        "above it and k2 = {k2:.3g} below it. Random variables and fatigue tests refer to these values."
    )
