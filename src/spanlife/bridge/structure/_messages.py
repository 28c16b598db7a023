"""The messages about the materials, the losses and the section."""

from spanlife._base._message import Messages, alarm, assumption, check, phrase, warning


class Say(Messages, feature="structure"):
    all_coupled = phrase("all tendons of the layer are coupled")
    give_coupled = phrase("Remove it, or give coupled")
    no_second_slope = phrase("Miner's rule '{rule}' has no such slope")
    set_two_slopes = phrase("Remove it, or set miner: two-slope")
    of_other_model = phrase("it belongs to model {model}")
    choose_model = phrase("Remove it, or choose that model")
    no_relaxation = phrase("relaxation_1000h is zero")

    old_concrete = phrase(
        "a mean value, 8 MPa above the characteristic {strength_mpa:g} MPa that the German reassessment guideline "
        "gives this class (recalled)"
    )
    new_concrete = phrase("a mean value, 8 MPa above the characteristic {strength_mpa:g} MPa in its name")
    steel = phrase(
        "the strengths are the characteristic ones in its name; the modulus is a usual mean for {product} (recalled)"
    )
    annealed_bars = phrase("stretched and annealed bars")
    bars = phrase("bars")
    quenched_wire = phrase("quenched and tempered wire")
    drawn_wire = phrase("cold-drawn wire")
    drawn_strand = phrase("cold-drawn strand")
    mean_coupler_curve = phrase("the mean curve that the dissertation assumed for couplers, its Table 4.8")
    coupler_curve = phrase("a characteristic curve, so the life is cautious; from secondary accounts of {code}")
    steel_duct_curve = phrase(
        "a characteristic curve, so the life is cautious; from secondary accounts of {code}, for curved tendons in "
        "steel ducts"
    )
    plastic_duct_curve = phrase(
        "a characteristic curve, so the life is cautious; from secondary accounts of {code}, for tendons in plastic "
        "ducts"
    )
    assumed_mean_curve = phrase(
        "an assumed mean curve, not one from tests. Its knee is {factor} times the characteristic one of EN 1992, "
        "which is taken as a 5 % fractile with the scatter that the dissertation assumed for couplers"
    )

    modulus_from_strength = assumption(
        "The modulus of {concrete} follows its strength: {modulus_mpa:.0f} MPa at 28 days."
    )
    loss_stays = assumption("The loss stays at {per_cent:g} % after the table's last row, {years:g} years.")
    loss_values = assumption(
        "Losses use a mean strength of {strength_mpa:.1f} MPa, a notional size of {size_m:.3f} m, a concrete stress of "
        "{concrete_mpa:.2f} MPa at the tendons' resultant, a steel stress of {steel_mpa:.0f} MPa, a tensile strength "
        "of {tensile_mpa:.0f} MPa and relaxation class {relaxation_class}."
    )
    nonlinear_creep = alarm(
        "The concrete stress at the tendons, {concrete_mpa:.1f} MPa in compression, is outside the range of linear "
        "creep, so the losses are unreliable. Give them as a table."
    )
    outside_b3 = warning("Model B3 holds for {key} from {low:g} to {high:g}; here it is {value:g}.")
    equilibrium = check(
        "Equilibrium: at most {force_kn:.1e} kN and {moment_knm:.1e} kNm are out of balance at {count} moments."
    )
    open_at_rest = alarm(
        "After {years:g} years the joint is open under permanent load alone. Check the moments and the prestrain."
    )
