"""The messages about traffic counts."""

from spanlife._base._message import Messages, alarm, assumption, check, phrase, remark, warning


class Say(Messages, feature="counts"):
    one_direction = alarm(
        "The counts are of one direction only. But they stand for the lorries of all lanes, and these lanes run in "
        "both directions. Remove monitoring.counts.direction."
    )
    profile = check(
        "The traffic profile comes from {hours} counted hours, of which {estimated} are estimates. {left_out} unusable "
        "hours were left out."
    )
    partial_years = remark("The counts of {years} cover only part of the year. They were scaled up to the whole year.")
    trend = check(
        "The counts scatter about their {shape} trend by {percent:.1f} %, by Sanio (5-13). Their autocorrelation is "
        "{autocorrelation:.2f}, by Sanio (5-11). The 95 % curve is {factor:.3f} times the trend. {used}"
    )
    linear = phrase("linear")
    exponential = phrase("exponential")
    trend_used = phrase("The trend is used.")
    upper_curve_used = phrase("The 95 % curve is used.")
    level_only = assumption(
        "There are fewer than {years} years of counts, or the case has its own forecast. So the case keeps its growth "
        "and the scatter of that growth. Only the level of the traffic is fitted."
    )
    far_ahead = warning(
        "A trend from {years} years of counts is extrapolated {ahead} years ahead. Its scatter does not cover a change "
        "of trend."
    )
    falls_to_zero = alarm(
        "The trend of the counts reaches zero lorries within the service life, so the fatigue life is overestimated. "
        "Try 'trend: exponential'."
    )
    past_stays = assumption("The counts begin in {year}, so the years before keep the case's lorries.")
    past_differs = warning(
        "The counts begin in {year}, so the years before keep the case's lorries. But they begin with {counted:,.0f} a "
        "year, where the case has {expected:,.0f}. If the case is also wrong for the earlier years, correct "
        "traffic.lorries_per_year."
    )
    no_trend = phrase("no trend is fitted to fewer than {years} years of counts")
    one_direction_in_file = phrase("only BASt's files hold two directions, so all lorries are counted")
    add_years = phrase("Remove it, or add years")
    subject = phrase("the traffic counts")
    variables = phrase("traffic_volume or traffic_growth")
