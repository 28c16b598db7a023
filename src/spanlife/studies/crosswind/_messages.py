"""The messages of the crosswind study."""

from spanlife._base._message import Messages, alarm, assumption, check, phrase, remark, warning


class Say(Messages, feature="crosswind"):
    symmetric = phrase("a {distribution} distribution is symmetric")
    fixed_by_other_keys = phrase("the other keys fix a {distribution} distribution")
    of_other_shape = phrase("it belongs to shape one-minus-cosine")
    choose_shape = phrase("Remove it, or choose that shape")
    rayleigh_of_ten_minutes = phrase("the Rayleigh distribution is already that of ten-minute means")
    rayleigh_is_square = phrase("a Rayleigh wind is always square to the track")
    give_weather = phrase("Remove it, or give weather as the climate")
    of_scenario = phrase("it belongs to the scenario {scenario}")
    add_that_scenario = phrase("Remove it, or add that to scenarios")
    no_single_gust = phrase("full turbulence has no single gust, and its own estimators")
    add_another_scenario = phrase("Remove it, or add another scenario")
    form_does_not_sample = phrase("FORM does not sample")
    form_leaves_out = phrase("FORM leaves it out")
    add_sampler = phrase("Remove it, or add line or subset to methods")
    no_design_point = phrase("the first curve has no design point")
    list_gust_first = phrase("Remove it, or list a gust's scenario first, with form or line among the methods")

    no_conformity = warning("These results claim no conformity to EN 14067-6.")
    substitute = warning(
        "The vehicle is a substitute. Its data are assumed, or fitted to published results, so agreement with those "
        "results confirms nothing. These results claim no conformity to EN 14067-6."
    )
    mode = phrase("{frequency_hz:.3f} Hz (decaying at {decay_per_s:.2f}/s)")
    lorry_modes = check("The lateral and rolling modes at {speed_km_h:g} km/h: {modes}.")
    train_modes = check("The train's modes: {modes}.")
    stable_up_to = check("Without wind, the driver holds the lorry up to {speed_km_h:.0f} km/h.")
    of_estimator = warning(
        "{method}, at {count} of {points} points: {text}. See the column 'warnings' of crosswind_curves.parquet."
    )
    no_sensitivities = check(
        "No single design point describes the first curve, so the sensitivities at one are left out."
    )
    no_other_distributions = remark(
        "The probabilities under other distributions are left out. They need a fitted limit state, which does not "
        "match that of the vehicle."
    )
    few_observations = check(
        "The scatter is estimated from {observations} observations. At {wind_m_s:g} m/s, its uncertainty raises the "
        "probability by {percent:.0f} %, to first order: Wetzel (3.15)."
    )
    gusts_unsafe = alarm(
        "At {count} of {points} points, single gusts give less than half the risk of full turbulence. A route's risk "
        "and speed limits rest on single gusts, and are then unsafe. See ten_minutes.parquet, and check wind.shape and "
        "wind.amplitudes."
    )

    of_weather_file = warning("{file}: {text}")
    hourly_mean = phrase("taken as a mean of an hour")
    given_scatter = assumption("The wind of {file} is {mean}. Its ten-minute means scatter about it by {percent:g} %.")
    usual_scatter = assumption(
        "The wind of {file} is {mean}. Its ten-minute means scatter about it by {percent:g} %, as at KNMI's station "
        "Maastricht."
    )
    scatter_left_out = warning(
        "The wind of {file} is {mean}, but is taken as a mean of ten minutes. That understates the risk: remove "
        "ten_minute_cov."
    )
    ten_minute_mean = assumption(
        "The wind of {file} is taken as a mean of ten minutes. If it is the mean of an hour, set ten_minute_cov."
    )
    misses_peaks = warning(
        "The wind of {file} is {mean}, which misses more peaks than an hour's mean. The risk may be too low. Use the "
        "record of a station."
    )
    wind_profile = assumption(
        "The weather's wind is that at 10 m over open country. At the vehicle it is {factor:.2f} times that."
    )
    no_directions = warning("The weather has no wind directions, so the wind is taken as always square to the track.")
    short_record = warning("The wind climate rests on {hours:,} hours. Storms are rare: use decades of records.")

    speeds_added = check("The listed speeds are far apart, so the risk also uses curves at {speeds_km_h:g} km/h.")
    none_between_speeds = warning(
        "No method found a probability at {speed_km_h:g} km/h, between the listed speeds. The speed limits and any "
        "risk at a random speed are less exact there. Add line or subset to methods."
    )
    doubt_between_speeds = remark(
        "At {speed_km_h:g} km/h, between the listed speeds, the risk uses an estimate that has a warning. Add that "
        "speed to vehicle_speeds_km_h to see it."
    )
    beyond_winds = warning(
        "Up to {percent:.0f} % of a risk comes from beyond the computed curves, where they are rough guesses. "
        "Widen wind_speeds_m_s."
    )
    beyond_winds_or_speeds = warning(
        "Up to {percent:.0f} % of a risk comes from beyond the computed curves, where they are rough guesses. "
        "Widen wind_speeds_m_s or vehicle_speeds_km_h."
    )
    winds_far_apart = warning(
        "The listed winds are up to {gap_m_s:g} m/s apart. Between them the curves are taken as straight. That "
        "understates the risk of a gust, a passage and a year. List a wind every 2 m/s."
    )
    upward_gusts = warning(
        "Counting only upward gusts gives about half the risk of full turbulence. Remove risk.gusts."
    )
    beyond_angles = assumption(
        "Beyond the listed wind angles, the curve of the nearest angle is used. That overstates the risk of winds "
        "along the track."
    )
    error_of_risk = assumption(
        "A risk's error is that of the curves alone, not of the wind climate. Passages count as independent, which "
        "overstates the risk of a year."
    )
    few_angles = warning(
        "The risk may miss the worst wind angle. List angles on both sides of zero, at most 30 degrees apart."
    )
