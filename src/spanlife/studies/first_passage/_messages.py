"""The messages of the first-passage study."""

from spanlife._base._message import Messages, alarm, assumption, check, phrase, remark, warning


class Say(Messages, feature="first_passage"):
    point_unused = phrase("no element or response names it")
    setting_of = phrase("it is a setting of {methods}")
    add_method = phrase("Remove it, or add that to methods")

    record_as_stationary = assumption(
        "{file} is taken as stationary and Gaussian from {start_s:.4g} to {end_s:.4g} s, with a standard deviation of "
        "{std_m_s2:.3g} m/s². Its peak is {peak_m_s2:.3g} m/s², or {peak_g:.3g} g."
    )
    weak_record = alarm("The peak of {file} is only {peak_g:.2g} g, which is hardly felt. Check its unit.")
    variance_kept = check("The lines carry {percent:.0f} % of the variance of the record's strong phase.")
    variance_lost = warning(
        "The lines carry only {percent:.0f} % of the variance of the record's strong phase. Raise cutoff_rad_s or "
        "lines, or lower smoothing."
    )
    too_short = alarm(
        "The probabilities are for {duration_s:.3g} s, but the record's strong phase lasts {strong_s:.3g} s. So they "
        "are too low for that earthquake. Raise lines to {lines:.0f}."
    )
    milder_than_record = warning(
        "The stationary process reaches the record's own peak with a probability of only {probability:.1g}, so it is "
        "the milder load. Put strong_phase_s closer around the strongest shaking."
    )
    one_record = warning(
        "One record gives the spectrum only within ±{percent:.0f} % at {frequency_rad_s:.3g} rad/s, where '{response}' "
        "responds most. The errors of the probabilities leave this out. It can change the probabilities by orders of "
        "magnitude. Try other records."
    )

    modes = phrase("modes")
    matrices = phrase("matrices")
    moved_mass = phrase(
        "the {files} move {mass_kg:.4g} kg along the shaking ({direction_deg:g}° from {axis}, in the plane {plane}), "
        "{percent:.4g} % of total_mass_kg."
    )
    export_more_mass = phrase(
        "Export more modes, and check that modal masses and participation factors are of the same shapes."
    )
    check_mass_matrix = phrase("Check that the mass matrix is whole; only the mass at the supports may be missing.")
    mass_complete = check("Of the structure, {moved}")
    mass_missing = alarm(
        "Of the structure, {moved} The remaining mass causes no load, so the response may be too low. {remedy}"
    )
    sum_at_point = phrase("{total:.2g} at {point}")
    shapes_incomplete = alarm(
        "The structure's shapes times participation factors should add up to about 1, but give {sums}. Check that both "
        "tables are scaled alike, and have the modes of every part."
    )
    main_modes = check(
        "With each element at its stiffest, the modes at {frequencies_rad_s:.3g} rad/s move the most mass."
    )
    static_shapes = assumption(
        "The structure has {modes} modes up to {limit_rad_s:.4g} rad/s. Higher ones act through {shapes} static shapes."
    )
    modes_below_cutoff = alarm(
        "structure.modes_up_to_rad_s is below the cutoff, so resonances may be lost. Raise or remove it."
    )
    too_many_modes = warning("The modes above {limit_rad_s:.4g} rad/s are too many to try. Their effect is not known.")
    enough_modes = check(
        "Modes up to {limit_rad_s:.4g} rad/s move three in four peaks of strong records by at most {percent:.2f} %."
    )
    too_few_modes = warning(
        "Modes up to {limit_rad_s:.4g} rad/s move three in four peaks of strong records by at most {percent:.2f} %. "
        "Raise structure.modes_up_to_rad_s."
    )
    table_ends = remark("The table of modes ends at {highest_rad_s:.4g} rad/s. {findings:sentences}")
    too_stiff = phrase("If the structure has higher modes, their flexibility is missing, so its points are too stiff.")
    effect_of_upper_modes = phrase(
        "The modes above half that frequency move three in four peaks of strong records by at most {percent:.2f} %."
    )
    load_beyond_table = phrase("The load reaches further than the table.")
    export_more_modes = phrase("Export more modes, or the matrices.")

    steadying = phrase("Widen the gap between knee_m and plastic_m, or check the units.")
    unstable = alarm("Even with {substeps} substeps the time step is unstable for strong records. {remedy}")
    converged = check(
        "Each time step has {substeps} substeps. Halving them moves three in four peaks of strong records by at most "
        "{percent:.2f} %."
    )
    not_converged = warning(
        "Each time step has {substeps} substeps. Halving them moves three in four peaks of strong records by at most "
        "{percent:.2f} %. The integration has not converged: the response is chaotic, or an element yields abruptly."
    )
    coarse_lines = warning(
        "Three lines carry most of the response. So the frequency grid is coarse near the resonance, and the results "
        "depend on it. More lines correct that, but lengthen the record."
    )
    strong_at_cutoff = warning(
        "The response is still strong at the cutoff. Raise cutoff_rad_s, unless the load really ends there."
    )
    weights = check("{method}: with p = {strength:.2f} the weights have a coefficient of variation of {cov:.1f}.")
    thin_tails = warning(
        "{method}: only {lines} lines have random amplitudes. That load has thinner tails than a Gaussian, and the "
        "error does not show it."
    )
    methods_differ = warning(
        "{first} and {second} differ by more than their errors allow, first for {response} at {barrier_m:g} m. Trust "
        "monte-carlo, then subset."
    )
    ideal_white_noise = assumption(
        "The exact tail, and Rice's estimate from it, are for ideal white noise, not for a finite number of lines."
    )
    gaussian_response = assumption(
        "Rice's estimate takes the response as Gaussian, with its simulated spectrum. A nonlinear response is not "
        "Gaussian."
    )
