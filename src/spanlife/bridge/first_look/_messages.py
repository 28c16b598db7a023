"""The messages about what was entered, and whether it is plausible."""

from spanlife._base._message import Messages, advice, alarm, assumption, phrase


class Say(Messages, feature="first_look"):
    named_values = assumption("'{name}' stands for {values}: {origin}.")
    value = phrase("{key} = {value:g}")
    overruled_value = phrase("{key} = {value:g} (the case has {given:g})")
    coupled_share = phrase(
        "In tendon layer {layer}, {per_cent:.3g} % of the tendons are coupled. The rest run through the joint in "
        "{duct} ducts."
    )
    own_curve = assumption("{share} The best estimate takes the layer's own sn_curve for all of them.")
    duct_curve = assumption("{share} The best estimate takes the curve '{curve}'.")
    couplers_govern = assumption("{share} All have the same stress, so the couplers fail first and govern the layer.")
    couplers_stronger = alarm(
        "{share} Only the couplers are assessed, but their S-N curve is stronger than '{curve}'. Enter the uncoupled "
        "tendons as a layer with 'coupled: 0'."
    )
    quenched = advice("{steel} is an old quenched and tempered steel: {advice}")
    may_be_quenched = advice(
        "By its strength and age, the prestressing steel may be quenched and tempered. If so, {advice}"
    )
    check_corrosion = phrase(
        "check it for stress corrosion cracking, and for whether the girder would crack before it fails. Such wires "
        "can break with no fatigue at all, which this answer does not cover."
    )

    few_lorries = alarm("At most {lorries:,.0f} lorries a year are very few. {remedy}")
    few_lorries_for_road = alarm("At most {lorries:,.0f} lorries a year are very few for {road} traffic. {remedy}")
    check_count = phrase(
        "If that is the count of a day, give it as traffic.lorries_per_day. If it is in millions, write it out."
    )
    share_of_one_web = alarm(
        "The section has {webs} webs, yet it takes only {factor:g} of a lorry's moment. If that transverse_factor is "
        "the share of one web, the whole section needs {whole:g}."
    )

    no_equilibrium = alarm("The section cannot carry its base moment. Check the moments' signs and units.")
    stays_closed = alarm(
        "As built, it stays closed by {margin_knm:,.0f} kNm even at the horizon, under the code's frequent gradients "
        "({warm_k:.1f} and {cool_k:.1f} K) and the heaviest lorry. A closed joint looks safe, so check its base "
        "moment. Are the moments those of the whole section, with the secondary one, and sagging positive?"
    )
    tiny_moments = alarm(
        "Moments of {permanent_knm:g} and {secondary_knm:g} kNm are very small beside a prestress of "
        "{prestress_kn:,.0f} kN. Are they in MNm?"
    )
    odd_permanent_moment = alarm(
        "The permanent moment is {permanent_knm:,.0f} kNm. The girder under {weight_kn_m:.0f} kN/m of section and "
        "surfacing has {expected_knm:,.0f} kNm here, and {low_knm:,.0f} to {high_knm:,.0f} however it was built. "
        "{questions:sentences}"
    )
    wrong_sign = phrase("Is its sign wrong? Sagging is positive.")
    of_one_web = phrase("Is it that of one web?")
    other_mistake = phrase("Is it in kNm, of this place, and without the prestress?")
    no_secondary_moment = alarm(
        "The secondary moment is zero, which is rare in a continuous girder. It usually sags, and opens the joint. Was "
        "secondary_moment_knm left out?"
    )
    secondary_moment_hogs = alarm(
        "The secondary moment hogs, where it usually sags. Is {secondary_knm:,.0f} kNm the whole load case of the "
        "prestress? Less the primary moment, that would leave {rest_knm:,.0f} kNm."
    )
    odd_concrete_stress = alarm(
        "The prestress presses the concrete with {mean_mpa:.1f} MPa on average; {low:g} to {high:g} are usual. Are the "
        "tendons and the section of the same width, and is each area or force that of one tendon?"
    )
    odd_tendon_stress = alarm(
        "Layer {layer} is stressed to {per_cent:.0f} % of the steel's strength; {low:g} to {high:g} % are usual. Is "
        "its force that of one tendon, after friction and before the losses over time?"
    )
    odd_restraint = alarm(
        "Its moment_per_kelvin_knm is {entered:.4g}, where the girder has {expected:.4g} kNm. {question}"
    )
    odd_clamped_restraint = alarm(
        "Its moment_per_kelvin_knm is {entered:.4g}, where the girder has {expected:.4g} kNm when it is clamped. "
        "{question}"
    )
    odd_influence_line = alarm(
        "Its influence_line at {at_m:g} m is {entered:.4g}, where the girder has {expected:.4g} kNm per kN. {question}"
    )
    opposite_sign = phrase("Is the sign wrong? Sagging is positive, and so is a warmer top.")
    other_size = phrase("Is it in this unit, of the whole section, and measured from the first support?")
