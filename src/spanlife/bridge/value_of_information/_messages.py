"""The messages about the sensitivity indices and the value of information."""

from spanlife._base._message import Messages, assumption, check, remark, warning


class Say(Messages, feature="value_of_information"):
    no_indices = remark(
        "By the {method} method the damage is zero, infinite or the same in nearly all samples, so it has no "
        "sensitivity indices."
    )
    damage_replaced = remark(
        "By the {method} method, {percent:.1f} % of the samples have a zero or infinite damage. For the sensitivity "
        "analysis it was set to {low:.1g} or {high:.1g}. The indices depend on these values."
    )
    sobol_accuracy = check(
        "The Sobol indices of the {method} method use {samples:,} samples for each matrix. Their 95 % intervals are "
        "within ±{half_width:.3f}."
    )
    control_variate = check(
        "For the Sobol indices of the {method} method, a rough model runs on all samples. The life model corrects it "
        "on {samples:,} of them."
    )
    without_effect = check(
        "For the {method} method, screening found almost no effect of {variables}. Together they cause at most "
        "{share:.1g} of the variance."
    )

    narrowed = check(
        "By the {method} method, measuring everything narrows the standard deviation of ln(damage) from {before:.2f} "
        "to {after:.2f}."
    )
    hardly_narrowed = remark(
        "By the {method} method, measuring everything changes the standard deviation of ln(damage) from {before:.2f} "
        "to {after:.2f}. That is not a significant gain, so the measurement values are not defined."
    )
    decision_beyond_horizon = warning(
        "The decision covers the years up to {year}, so it rests on extrapolated lives. Raise horizon_years."
    )
    several_failure_modes = warning(
        "By the {method} method the joint can fail in more than one way. The probabilities of another decision and the "
        "savings cover only the most likely way. Do not rely on them."
    )
    too_many_sets = assumption(
        "Too many sets of campaigns fit the budget to try them all. The best set is the best of the most promising "
        "ones."
    )
    narrows_nothing = remark(
        "The campaign '{campaign}' narrows nothing. Declare the variables that it measures. A campaign of sensors also "
        "needs weather in the case."
    )
