"""The messages of the Monte Carlo simulation of a bridge."""

from spanlife._base._message import Messages, alarm, assumption, check, phrase, remark, warning


class Say(Messages, feature="reliability"):
    growth_as_share = assumption(
        "The traffic states no growth, so the scatter of traffic_growth is taken as a share a year, as that of "
        "growth_rate: 0."
    )
    growth_not_per_day = warning(
        "The traffic states no growth, so the scatter of traffic_growth is taken in lorries a year, not a day. For a "
        "share, add traffic.lorries_per_day.growth_rate: 0."
    )
    growth_per_year = assumption(
        "The traffic states no growth, so the scatter of traffic_growth is taken in lorries a year, as that of "
        "growth_per_year: 0."
    )
    reduced_model = check(
        "The Monte Carlo simulation of the {method} method uses a reduced model. Its damage differs from that of the "
        "full model by {typical_percent:.2f} % typically and {worst_percent:.2f} % at worst. This includes samples far "
        "in the tails."
    )
    reduced_size = check(
        "The reduced model of the {method} method has {cycles} fitted cycles, and sums the damage in layer {layers}. "
        "It solves the section for {moments} moments at {times}."
    )
    some_times = phrase("{count} points in time")
    every_time_step = phrase("every time step")
    measured_scatter = assumption(
        "In the measured method only the S-N curve, the Miner limit, the tendons' modulus and the number of lorries "
        "scatter. Its interval leaves out the error of the record, and the error of the growth of its stress ranges."
    )
    own_influence_line = assumption("The joint has its own influence line, which joint_position does not move.")

    clipped = warning(
        "{count} of {samples} samples of the {method} method had an impossible value. It was moved to the nearest "
        "possible one."
    )
    emptied = warning(
        "In {count} of {samples} samples the traffic falls to zero before the horizon, so their fatigue life is "
        "overestimated."
    )
    at_capacity = warning(
        "{count} of {samples} samples have more lorries than a lane can carry. Their traffic was limited to that "
        "capacity."
    )
    beyond_simulated = warning(
        "{count} of {samples} samples of the {method} method have more lorries than were simulated. Their damage is "
        "extrapolated, and too low."
    )
    above_proof = warning(
        "{count} of {samples} samples of the {method} method exceed the proof strength. Beyond it, the elastic model "
        "does not hold."
    )
    crushed = warning("{count} of {samples} samples of the {method} method exceed the concrete's peak strain.")
    unbalanced = warning(
        "{count} of {samples} samples of the {method} method find no equilibrium. They count as failed from then on."
    )
    damage_fit = check(
        "By the {method} method, ln(damage) has the mean {mean:.2f} ± {error:.2f} and the standard deviation "
        "{std:.2f}. This is from {samples} samples with finite, positive damage. {verdict} (Anderson-Darling p = "
        "{anderson_p:.3f}, Kolmogorov-Smirnov p = {kolmogorov_p:.3f}). No result relies on this distribution."
    )
    lognormal_fits = phrase("A lognormal distribution fits")
    lognormal_rejected = phrase("A lognormal distribution is rejected")

    missed_failure_mode = alarm(
        "For the {method} method, {estimator} sampling seems to miss a failure mode. Up to {years} service years its "
        "probabilities may be far too low. A search along each variable suggests {probability:.1g} there. Draw more "
        "samples."
    )
    rare_failures = check(
        "For the {method} method, {estimator} sampling computed {lives:,} lives. Down to a probability of "
        "{probability:g}, its coefficient of variation is at most {cov:.2f}."
    )
    only_a_bound = remark(
        "For early years the {method} method shows only that the probability of failure is below {bound:.1g}."
    )
