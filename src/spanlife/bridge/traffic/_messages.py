"""The messages about the lorries: their number, their simulation and their replay."""

from spanlife._base._message import Messages, alarm, assumption, phrase, remark, warning


class Say(Messages, feature="traffic"):
    no_platoons = phrase("no lorries drive in platoons")
    raise_platoons = phrase("Remove it, or raise their share")
    no_jams = phrase("there are no jams")
    raise_jams = phrase("Remove it, or raise hours_per_year")

    unused_mix = assumption("There is one type of vehicle, so the shares of '{mix}' are not used.")
    one_slow_lane = assumption(
        "The guideline's lorries are those of one slow lane. The case's lanes carry just as many. If the bridge has "
        "oncoming or further lanes, list them under traffic.lanes."
    )
    slow_lanes = assumption(
        "The guideline's lorries are those of one slow lane. The case's lanes carry {multiple:g} times as many."
    )
    light_slow_lane = warning(
        "By the shares under traffic.lanes, the slow lane towards {direction} gets only {per_cent:.0f} % of the "
        "guideline's lorries. Check the shares."
    )
    line_cut_off = warning("The influence line does not end near zero. Beyond its ends it is taken as zero.")
    overfull = warning("From {year} there are more lorries than a lane can carry. They are still counted.")
    no_lorries = alarm(
        "By its growth, the traffic has no lorries at all from {first} to {last}, so the fatigue life is "
        "overestimated. Use growth_rate or a table."
    )

    records_drawn = assumption(
        "The history method draws from {lorries} weighed lorries in all years; {cars} vehicles under 3.5 t and "
        "{implausible} implausible ones were left out."
    )
    records_replayed = assumption(
        "The history method replays {lorries} weighed lorries in all years; {cars} vehicles under 3.5 t and "
        "{implausible} implausible ones were left out."
    )
    unused_times = warning(
        "The weighed lorries have times, which are not used. The lorries are drawn at random, so their real platoons "
        "are lost. To replay them as they came, set traffic.history.replay: true."
    )
    no_dynamic_factor = warning("Weighed lorries hold no dynamic allowance. Give traffic.history.dynamic_factor.")
    no_second_vehicle = assumption(
        "The history method leaves out FLM3's second vehicle, since its lorries meet by themselves."
    )
    beyond_capacity = warning(
        "The lanes carry at most {capacity:,.0f} lorries a year. For more, the history method extrapolates how often "
        "they meet."
    )
    few_simulated = warning("Fewer than {lorries} lorries were simulated at any volume. {remedy}")
    longer_record = phrase("Give a longer record.")
    more_days = phrase("Raise traffic.history.days.")

    replay = assumption(
        "The replay has {days} days, from {first} to {last}. The lanes of traffic.lanes get {lorries} lorries, in that "
        "order."
    )
    missing_weekdays = warning("The replayed record lacks some days of the week. Give whole weeks.")
    overlapping = warning(
        "In the replayed record, {lorries} lorries start before the one ahead in their lane has passed. They are kept, "
        "which adds damage. Check for repeated rows."
    )
    whole_seconds = remark(
        "The replayed times are whole seconds, so the gaps between lorries are uncertain by about 20 m."
    )
    similar_volume = assumption(
        "The replayed record has {recorded:,.0f} lorries a year, and the case up to {most:,.0f}. In all years the "
        "lorries meet as often as in the record."
    )
    greater_volume = warning(
        "The replayed record has {recorded:,.0f} lorries a year, and the case up to {most:,.0f}. In all years the "
        "lorries meet as often as in the record. So the history damage may be too low. Compare it with that of "
        "'replay: false'."
    )
    other_lane_share = alarm(
        "Lane {lane} has {recorded:.0%} of the replayed lorries, but its share in traffic.lanes is {given:.0%}. The "
        "history method follows the record. Check that the record covers all lanes, and in the case's order."
    )
    many_light_lorries = warning(
        "{share:.0%} of the weighed lorries are lighter than 7.5 t. The case's number of lorries must then count all "
        "vehicles from 3.5 t. If it counts only heavy lorries, remove the light ones from the file: they make the "
        "history damage too low."
    )
