"""The messages that all kinds of evidence share."""

from spanlife._base._message import Messages, alarm, assumption, check, phrase, remark, warning


class Say(Messages, feature="evidence"):
    synthetic = remark(
        "The readings of {block} are synthetic, wholly or in part. They were generated from stated true values."
    )
    correlation_unused = warning(
        "{block} changes {variable}, but not {other}, which is correlated with it. If {other} should change too, "
        "change its value in the case yourself."
    )
    stiffness_changed = warning(
        "According to {block}, the girder is {ratio:.3f} times as stiff as before. So the joints' own "
        "moment_per_kelvin_knm is multiplied by this factor. Give that key for the concrete of the case, not for the "
        "measured concrete."
    )
    no_prior = assumption("The case has no scatter of {variable}, so the readings replace its value.")
    no_prior_for_samples = assumption(
        "The case has no scatter of {variable}, so the readings replace its value, and prior_samples is not used."
    )
    contradiction = alarm(
        "The readings of {subject} contradict the case, by {deviations:.1f} standard deviations. {treatment} Find out "
        "which is wrong: measure again, or correct the case."
    )
    the_variable = phrase("the {name}")
    updated_and_alone = phrase(
        "They are combined with the case by a Bayesian update. A second answer uses the readings alone."
    )
    alone = phrase("They replace the case's values.")
    alone_and_updated = phrase("They replace the case's values. A second answer combines both by a Bayesian update.")
    no_second_update = alarm("There is no second answer for the readings that contradict the case: {error}")
    no_second_answer = alarm(
        "There is no second answer for the readings that contradict the case, so the joint may not be safe: {error}"
    )
    of_second_answer = warning("In the second answer for the readings that contradict the case: {message}")
    ladder_start = assumption(
        "The ladder starts from FLM3, {lorries:,.0f} lorries a year and a constant gradient of {gradient_k:.1f} K."
    )
    ladder_start_with_two = assumption(
        "The ladder starts from FLM3, {lorries:,.0f} lorries a year and a constant gradient of {first_k:.1f} or "
        "{second_k:.1f} K."
    )
    start_checked = check("Only the start of {file} is checked now. The run reads all of it.")
    first_files_checked = check("Only the first {count} logger files of a list are checked now.")
    period = phrase("from {start} to {end} UTC")
    more = phrase("{count} more")
    layer_of_joint = phrase("layer {number} of joint {joint}")
    layers_of_joint = phrase("layers {numbers} of joint {joint}")
    not_synthetic = phrase("{key} is not synthetic")
    readings_replace = phrase("the readings replace the case's values")
    remove_combine = phrase("Remove it, or remove combine")
    no_phases = phrase("the case has no phases")
    nothing_synthetic = phrase("no file is named 'synthetic'")
