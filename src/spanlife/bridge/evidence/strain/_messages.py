"""The messages about strain records."""

from spanlife._base._message import Messages, alarm, assumption, check, phrase, warning


class Say(Messages, feature="strain"):
    low_rate = warning(
        "The strain is sampled at {rate_hz:.3g} Hz. Below {least_hz:g} Hz the peaks of passing axles are missed, so "
        "the damage is underestimated."
    )
    channel_left_out = warning(
        "The channel {channel} is {state}, and is left out. It has less than an hour of valid readings in which the "
        "traffic stands out from the noise and the gate."
    )
    is_dead = phrase("dead")
    is_unusable = phrase("unusable")
    dead = warning(
        "The channel {channel} is dead {periods}. These {hours:.1f} hours are left out. It shows no traffic then, "
        "although the rest of the record indicates traffic. Check the gauge and its cable, and whether the road was "
        "closed."
    )
    stuck = warning(
        "The channel {channel} is stuck {periods}. These {hours:.1f} hours are left out. Check the gauge and the "
        "logger."
    )
    saturated = warning(
        "The channel {channel} is saturated {periods}. These {hours:.1f} hours are left out. That is all the time in "
        "which the amplifier's range was too small. Leaving out only the clipped peaks would remove the heaviest "
        "lorries. Widen the range, or zero the gauge again."
    )
    drifting = warning(
        "The channel {channel} is drifting {periods}. These {hours:.1f} hours are left out. Its level moves or jumps "
        "more than temperature can explain. Check its bond and its insulation, and whether the joint itself changed "
        "then."
    )
    clipped_peaks = warning(
        "The channel {channel} is saturated {periods}. The clipped peaks are counted as they are. So the damage is "
        "underestimated, and the measured life is overestimated. Record again with a wider range."
    )
    slow_drift = warning(
        "The channel {channel} is drifting {periods}. That is nearly its whole record. The drift within a window is "
        "small, so the record is counted. Check the gauge, and use thermal_cycles: drop."
    )
    gaps_without_profile = warning(
        "Hours of {channel} are left out, and the case has no traffic profile. If these hours had more traffic than "
        "the rest, the damage is underestimated. Give hourly counts in monitoring.counts, or traffic.history.hourly."
    )
    few_peaks = warning(
        "A few samples of {channel} cause {percent:.0f} % of its damage: {peaks}. They are counted, since they may be "
        "heavy vehicles. Look at them, and blank those that are spikes."
    )
    peak = phrase("{time} UTC ({range_mpa:.0f} MPa)")
    faint = warning(
        "The channel {channel} shows less than a fifth of its usual ranges {periods}. These days are counted, since "
        "the joint may have been closed. If the gauge came loose, the damage is underestimated. In that case, remove "
        "these days from the files."
    )
    steady_wave = alarm(
        "The channel {channel} shows a steady wave, from which no lorries stand out. It is counted. If the wave is "
        "aliased mains hum, the measured life means nothing. Look at the record."
    )
    quiet = check(
        "The channel {channel} shows no traffic {periods}. The road may have been quiet then, so this counts as "
        "recorded time."
    )
    huge_range = alarm(
        "The channel {channel} has a range of {range_mpa:.0f} MPa. Check whether this is a spike, a code for a missing "
        "value (key 'invalid') or a wrong unit."
    )
    record = check(
        "The channel {channel} has {days:.1f} days of readings within {span_days:.1f} days. It has {cycles:,.0f} "
        "cycles up to {range_mpa:.1f} MPa, under {lorries:,.0f} expected lorries. Estimated from the scatter between "
        "days, its damage has a standard error of {percent:.0f} %."
    )
    too_short = warning(
        "The record of {channel} is too short: {days:.1f} days may miss the rare, heavy events. Record at least "
        "{least_days} days."
    )
    few_seasons = warning(
        "The record of {channel} is from one or two seasons. It is scaled to a year by the traffic alone. So the "
        "damage is underestimated if the joint opens under greater gradients than those during the record. It is "
        "overestimated if the record covers the worst gradients."
    )
    no_profile = assumption(
        "The case has no traffic profile. So the hours of the strain record are assumed to have the year's mean "
        "traffic flow."
    )
    faulty_samples = warning(
        "the channel {symptom} within samples {spans}. They are counted as they are. Look at them before you use the "
        "count."
    )
    span = phrase("{first} to {last}")
    is_stuck = phrase("is stuck")
    is_clipped = phrase("is clipped")
    is_noise = phrase("shows nothing but noise")
    has_spikes = phrase("has spikes")
