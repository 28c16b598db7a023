"""The messages about the rebar through a joint."""

from spanlife._base._message import Messages, alarm, assumption, warning


class Say(Messages, feature="rebar"):
    area_of_many = warning(
        "Rebar layer {layer} has a count of {count:g} and {area_mm2:g} mm² for each, which may be the area of many "
        "bars. To be safe, the rebar's stress is computed with the bond of {thin_mm:g} mm bars, not of "
        "{diameter_mm:.0f} mm. Give the number of bars as count, and their diameter_mm."
    )
    mean_curve = assumption(
        "At mean values the rebar has a knee range of {knee_mpa:.0f} MPa at {cycles:,.0f} cycles, k1 = {k1:g} and "
        "k2 = {k2:g}. This curve is assumed: its knee is {factor:g} times the characteristic one. Old, bent, lapped or "
        "welded bars may bear less: give their characteristic curve as verification.rebar_curve."
    )
    fails_first = alarm(
        "At mean values rebar layer {layer} reaches the end of its fatigue life in {year}, before the tendons do. "
        "Their best estimate and reliability take it as intact, and so are too favourable. Without the rebar their "
        "damage is {damage:.3g}. Assess the joint without it as well."
    )
