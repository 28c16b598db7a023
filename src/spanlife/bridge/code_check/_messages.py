"""The messages of the code check."""

from spanlife._base._message import Messages, alarm, assumption, check, phrase, remark, warning


class Say(Messages, feature="code_check"):
    no_uncoupled_layer = phrase("no tendon layer is checked as uncoupled")
    no_coupled_tendon = phrase("no tendon is coupled")
    give_tendon_curves = phrase("Remove it, or give it as tendon_curves under verification.joints")

    mean_curve = alarm("The code check takes '{name}', which is a mean curve. Give a characteristic one.")
    box_without_cell = alarm(
        "The code check takes the gradients of a box, but the section has no cell. Beams and slabs have greater "
        "gradients. Check verification.girder_type."
    )
    bare_deck = assumption(
        "The deck is bare, for which the code has a cool gradient of {gradient_k:g} K. verification.gradient_cool_k is "
        "used as it is given, so it must include the factor {factor}."
    )
    not_on_girder = warning(
        "The joint has no position on a girder. From its influence line, the code check takes it to be {place}. Give "
        "at_support under verification.joints."
    )
    at_support = phrase("at a support")
    in_span = phrase("in a span")
    own_curve_unused = warning(
        "The own sn_curve of tendon layer {layer} holds for the best estimate only. The code check takes {knee_mpa:g} "
        "MPa at {cycles:,.0f} cycles, k1 = {k1:g}, k2 = {k2:g}. {remedies:sentences}"
    )
    say_uncoupled = phrase("If none of its tendons is coupled, give it 'coupled: 0'.")
    give_own_curve = phrase("Its own characteristic curve belongs in verification.joints, under tendon_curves.")
    stronger_than_mean = alarm(
        "For tendon layer {layer} the code check takes a stronger S-N curve than the best estimate does. Give a "
        "characteristic curve of this steel as verification.tendon_curve, or for the layer alone under "
        "verification.joints. If the layer has no couplers, give it 'coupled: 0'."
    )
    stronger_than_uncoupled = alarm(
        "The code check gives the couplers of layer {layer} a stronger S-N curve than its uncoupled tendons have. It "
        "checks only the couplers. Enter the uncoupled tendons as a layer with 'coupled: 0'."
    )

    lambda_1_unverified = remark(
        "λ1 of the code check comes from an unverified fit. Read it from figures NN.1 and NN.2 of EN 1992-2, and give "
        "it as verification.lambda_1."
    )
    lambda_1_assumed = warning("λ1 for {steel} is assumed. {reason} Give verification.lambda_1.{key}.")
    couplers = phrase("couplers")
    in_steel_ducts = phrase("tendons in steel ducts")
    in_plastic_ducts = phrase("tendons in plastic ducts")
    rebar = phrase("rebar")
    no_fit_at_support = phrase("It is not known at a support, so the greater one of a coupler is used.")
    span_beyond_fit = phrase(
        "The span is {span_m:g} m, and the fit ends at {longest_m} m, so the value in use may be too low."
    )
    span_unknown = phrase(
        "The span is not known, and the fit ends at {longest_m} m, so the value in use may be too low."
    )
    short_single_span = phrase(
        "It is not known for a short single span, so it is raised in the same ratio as that of a coupler."
    )

    cannot_carry = alarm(
        "With the code's design values the section cannot carry its moments. Check its load-bearing capacity."
    )
    step_error = check("Halving the steps in time and moment changed the code's damage sum by {percent:.2f} %.")
    rebar_fails = warning(
        "Rebar layer {layer} fails the code check from {year:.0f}. The results for the tendons still assume that it is "
        "intact. The report also gives their best estimate without the rebar."
    )
    factor_and_local_loss = assumption("The code's factor on the prestress comes on top of the joint's local loss.")
    external_prestress = assumption(
        "The code check puts no factor on external prestress, nor on its secondary moment. If your code asks for one, "
        "enter the force times that factor."
    )
    gradients_in_phases = assumption(
        "The code's gradients hold in all phases, whatever their gradient_factor and gradient_shift_k."
    )
    weight_limit = remark(
        "A weight limit does not change the check of the damage-equivalent range. That check uses FLM3, which is not a "
        "real lorry. Together with λ it stands for unrestricted traffic over the whole life, and the code has no λ for "
        "a limit. The damage sum takes the limit into account."
    )
