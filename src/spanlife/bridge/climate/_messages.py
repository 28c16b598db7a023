"""The messages about the weather and the temperature field."""

from spanlife._base._message import Messages, alarm, assumption, check, phrase, warning


class Say(Messages, feature="climate"):
    complete_year = phrase("a test reference year has wind, and no gaps")
    unused_elevation = assumption(
        "site.elevation_m is not used: it only serves to model sunshine from cloud cover or daily sums."
    )
    unused_fallback = assumption("fallback.wind_speed_m_s is not used where the weather files have wind in all hours.")

    file_doubt = warning("{file}: {doubt}")
    file_assumption = assumption("{file}: {assumption}")
    zone_conflict = phrase("Its own time zone is {own_zone}, but the case gives time_zone: {zone}. {outcome}")
    zone_of_file_fits = phrase("The file's zone fits the sun better, and is used. Remove time_zone.")
    zone_of_case_fits = phrase(
        "The case's zone fits the sun better, and is used. If that is right, correct the file's header, and remove "
        "time_zone."
    )
    zone_undecided = phrase("The case's zone is used. The record cannot show which is right: check it.")
    far_station = alarm("The weather of {file} was recorded about {distance_km:.0f} km from the site. Check 'site'.")
    unused_columns = assumption("These columns of {file} are not used: {columns}.")
    solar_time = assumption("The sunshine of {file} follows true solar time, and was moved to clock time at the site.")

    sunshine_from_sums = assumption(
        "Sunshine of {hours} hours is each day's sum, spread as on a clear day, by Sanio (4-46) to (4-53)."
    )
    air_from_extremes = assumption(
        "Air temperature of {hours} hours is modelled from each day's least and greatest value, by Sanio (4-54)."
    )
    sunshine_from_cloud = warning(
        "Sunshine of {hours} hours is modelled from cloud cover, by Sanio (4-46) to (4-53). Measured radiation is far "
        "better."
    )
    short_gaps = assumption("{hours} hours of {quantity} in gaps of up to {gap_hours} hours were interpolated.")
    long_gaps = warning(
        "In the weather, {hours} of {all_hours} hours lie on days with a gap of more than {gap_hours} hours, and were "
        "left out. The first gap starts on {day} at {time} UTC."
    )
    no_wind = warning(
        "{hours} hours have no wind speed, and take {wind_m_s:.1f} m/s. Calm days give greater gradients."
    )
    modelled_diffuse = assumption("Diffuse radiation of {hours} hours is modelled from the global radiation (Erbs).")
    modelled_longwave = assumption(
        "Long-wave radiation of {hours} hours is modelled from air temperature and cloud, by Sanio (4-38)."
    )
    coverage = check(
        "Weather from {files}: {hours} hours, mean air temperature {air_c:.2f} °C, global radiation "
        "{radiation_kwh_m2:.0f} kWh/m² a year."
    )
    uneven_seasons = alarm(
        "The weather does not cover all seasons equally, so its gradients are not those of a year. Use whole years."
    )

    odd_radiation = phrase(
        "its global radiation is {per_cent:.0f} % of that above the atmosphere. Check site.latitude_deg and the unit. "
        "To overrule the unit, give units: {{global_horizontal_w_m2: UNIT}}."
    )
    in_file = warning("In {file}, {finding}")
    clock_in_step = check("In {file}, the {finding}.")
    clock_out_of_step = warning("In {file}, the {finding}. {remedy:sentences}")
    season_out_of_step = warning("In {file}, from {season}, the {finding}. {remedy}")
    sunshine_late = phrase("sunshine is centred {minutes:.0f} minutes after true noon at the site")
    sunshine_early = phrase("sunshine is centred {minutes:.0f} minutes before true noon at the site")
    air_peaks_after = phrase(
        "air temperature peaks {hours:.1f} hours after the sun's highest, where {early_h:g} to {late_h:g} hours after "
        "it are usual"
    )
    air_peaks_before = phrase(
        "air temperature peaks {hours:.1f} hours before the sun's highest, where {early_h:g} to {late_h:g} hours after "
        "it are usual"
    )
    summer = phrase("May to August")
    winter = phrase("November to February")
    season_of_year = phrase("{season} {year}")
    split_file = phrase(
        "If its clock changes, split the file there, and give each part its time_zone. For summer time, give one such "
        "as Europe/Berlin."
    )
    check_thermometer = phrase(
        "The file's sunshine is in step with the sun, so its times are read correctly. Check that the air temperature "
        "was recorded outdoors, in the shade, and by the same clock."
    )
    check_longitude = phrase("Check site.longitude_deg (east is positive).")
    check_stamps = phrase("Check stamps_at: a time may mark the start, middle or end of its interval.")
    check_offsets = phrase(
        "The file's times state their offsets from UTC. If those are wrong, correct them in the file."
    )
    read_in_zone = phrase("Its times were read in the zone {zone}.")
    give_fixed_zone = phrase(
        "If the clock has no summer time, or is in another zone, give a fixed time_zone such as UTC or +01:00."
    )
    give_summer_time = phrase("If the clock has summer time, give a time_zone such as Europe/Berlin.")
    fitting_zone = phrase("If the clock is at fault, time_zone: {zone} would fit.")

    field_checked = check(
        "Temperature field: {nodes} nodes; spin-up of {hours} hours, after which the initial state still shows by "
        "{start_k:.3f} K; heat balance closed to {balance_per_cent:.3f} %. Gradients from {least_k:.2f} to "
        "{greatest_k:.2f} K, mean {mean_k:.2f} K."
    )
    start_remembered = warning("The temperature field still depends on its initial state, by {start_k:.2f} K.")
    short_record = warning(
        "A typical year, or a short record, may have too many or too few of the rare, great gradients that do most of "
        "the damage. Another year can change the damage by a factor of several. Use decades of records if you can."
    )
    band = check(
        "With the uncertainty of the thermal keys and the weather, the spectrum damage at the horizon lies between "
        "{least:.2g} and {greatest:.2g}, with a probability of 90 %."
    )
    band_included = check(
        "With the uncertainty of the thermal keys and the weather, the spectrum damage at the horizon lies between "
        "{least:.2g} and {greatest:.2g}, with a probability of 90 %. The reliability includes that."
    )
    band_left_out = warning(
        "With the uncertainty of the thermal keys and the weather, the spectrum damage at the horizon lies between "
        "{least:.2g} and {greatest:.2g}, with a probability of 90 %. The best estimate leaves that out. Temperature "
        "sensors narrow the range."
    )
    no_trend = check(
        "The damage of single years of weather differs by a factor of {spread:.3g}. Its trend is a factor of "
        "{trend:.2f} a decade ({low:.2f} to {high:.2f})."
    )
    rising_trend = warning(
        "The damage of single years of weather differs by a factor of {spread:.3g}. Its trend is a factor of "
        "{trend:.2f} a decade ({low:.2f} to {high:.2f}). The life takes the record as it is. For a later climate, add "
        "a phase."
    )
