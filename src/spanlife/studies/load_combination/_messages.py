"""The messages of the load-combination study."""

from spanlife._base._message import Messages, assumption, check, phrase, warning


class Say(Messages, feature="load_combination"):
    no_sum = phrase("there is no sum of loads to test them on")
    add_load = phrase("Add a load, or combinations")
    each_has_its_own = phrase("every load has its own")

    random_coefficients = assumption(
        "With random coefficients only the exact method runs. The factors cover the worse of two cases: the loads with "
        "the random coefficients, and without them."
    )
    gaussian_copula = assumption(
        "Correlated loads have a Gaussian copula. With it, rarer extremes are less dependent. If both extremes have "
        "the same cause, give the coefficient 1."
    )
    favourable_apart = assumption(
        "Favourable loads are combined apart from the others. They count with their least sum in the period, whenever "
        "the other loads have their peak."
    )
    lattice_error = check(
        "The exact method is a convolution on a lattice. The lattice changes a factor by less than {error:g}; for a "
        "factor above 1, this is a relative error. It may be more if a load's extreme hardly scatters. The error of "
        "FORM is its difference from the exact method."
    )
    exclusive_loads = check(
        "The loads {loads} exclude one another, but each can exceed its design value. With equal effects, a design for "
        "each alone reaches β = {reached:.2f}, not {beta:g}."
    )

    factors_below_one = warning("Some factors of favourable loads are below 1, so their plain sum is unsafe.")
    factors_above_one = warning(
        "Some factors are above 1, so the plain sum is unsafe. These loads have very heavy tails, or very rare pulses."
    )
    coarse_integral = warning(
        "At β = {beta:g} the loads' extremes scatter much less than the random coefficients. So the integral is "
        "coarse, and factors may be off by more than {error:g}. For a load with one pulse, remove coefficient_cov and "
        "widen its own scatter."
    )
    coarse_lattice = warning(
        "At β = {beta:g} a design value is very small compared with the loads' scatter. So the lattice is coarse, and "
        "factors may be off by more than {error:g}. Leave out a load whose design value is near zero."
    )
    unsafe_rule = warning("The rule {rules} is unsafe in some directions.")
    unsafe_rules = warning("The rules {rules} are unsafe in some directions.")
    unsafe_value = warning("For '{combination}', the value by '{rule}' is unsafe. Use the exact one.")
