"""The messages about what each measure assumes."""

from spanlife._base._message import Messages, alarm, assumption, phrase, warning


class Say(Messages, feature="phases"):
    from_opening = phrase("From the opening")
    from_year = phrase("From {year}")
    closed_lanes = assumption(
        "From {year}, the closing of lanes is taken as fully obeyed. All their lorries move to the open lanes, and "
        "cause no further jams."
    )
    lane_reopened = assumption("From {year}, lane {lane} is open again, and its lorries return to it.")
    gradients_change = assumption(
        "From {year}, the gradients change at once and permanently. If a new surfacing changes them, give its weight "
        "as added_moment_knm."
    )
    added_moment = assumption("From {year}, the added {moment_knm:g} kNm last: creep does not relax them.")
    limit_in_tonnes = alarm(
        "{since}, the weight limit of {limit_kn:g} kN is only {tonnes:.1f} t. If {limit_kn:g} t are meant, give "
        "weight_limit_kn: {meant_kn:.0f}."
    )
    limit_obeyed = warning(
        "{since}, the weight limit of {limit_kn:g} kN is taken as fully obeyed. It removes {per_cent:.0f} % of the "
        "model lorries' weight, and no further lorries carry that freight. A few heavy lorries that ignore the limit "
        "can undo most of its gain."
    )
    jacking = assumption(
        "From {year}, jacking the props adds {moment_knm:.0f} kNm. That lasts: neither creep nor settlement relaxes "
        "it, and the props never lift off."
    )
    prop_beyond_line = alarm(
        "A prop of {year} stands beyond the joint's influence line, which runs from {start_m:g} to {end_m:g} m, so its "
        "force_kn adds no moment. Extend the line, or give added_moment_knm."
    )
    props_and_own_value = alarm(
        "The props of {year} cannot change the joint's own {key}. Give the new one under that phase's joints."
    )
    external_prestress = assumption(
        "From {year}, the external prestress of {force_kn:g} kN stays constant. Its secondary moment is taken to be "
        "within added_moment_knm."
    )
    straight_tendon = warning(
        "From {year}, the external prestress of {force_kn:g} kN stays constant. The case gives no secondary moment for "
        "it, so that of a straight tendon along the whole girder is used: {secondary_knm:.0f} kNm. For a draped or "
        "shorter tendon, give it as added_moment_knm under that phase's joints."
    )
