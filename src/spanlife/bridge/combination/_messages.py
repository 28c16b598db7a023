"""The messages about a joint's combination factor."""

from spanlife._base._message import Messages, assumption, phrase, remark


class Say(Messages, feature="bridge_combination"):
    no_sagging = assumption("One of the two loads causes almost no sagging moment, so they have no factor for it.")
    no_hogging = assumption("One of the two loads causes almost no hogging moment, so they have no factor for it.")
    fixed_weights = remark(
        "The lorries have fixed weights, so their moment has no true tail, and the combination factor is too near 1. "
        "Give traffic.history.records or weight_cov."
    )
    not_replayed = assumption("For the combination factor the weighed lorries are drawn at random, not replayed.")
    too_short = remark(
        "The {load} is too short for a combination at beta = {beta:g}: that level comes once in {needed_years:,.0f} "
        "years, and the record has {years:.3g}. The design values rest on a fitted exponential tail."
    )
    weather = phrase("weather")
    traffic = phrase("simulated traffic")
    independent = assumption(
        "For the combination factor, pulses are independent, and so are sun and traffic. In reality their daily cycles "
        "coincide."
    )
