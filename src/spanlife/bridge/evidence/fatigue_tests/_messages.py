"""The messages about fatigue tests."""

from spanlife._base._message import Messages, alarm, assumption, check, warning


class Say(Messages, feature="fatigue_tests"):
    no_layer = alarm(
        "No layer has the steel's S-N curve, so the fatigue tests change no layer. Name the tested layers under "
        "monitoring.fatigue_tests.layers."
    )
    own_curves_stay = warning(
        "The fatigue tests do not change the own S-N curve of {layers}. Name the tested layers under "
        "monitoring.fatigue_tests.layers."
    )
    of_couplers = assumption(
        "The fatigue tests are assumed to be tests of couplers. Uncoupled layers keep their S-N curve."
    )
    unlike_curves = warning(
        "The S-N curve of {others} differs from that of {first}, but all of them get the fitted curve. Its lower slope "
        "and its cycles at the knee are those of {first}. If the other layers are of another kind, leave them out of "
        "monitoring.fatigue_tests.layers."
    )
    table_replaced = warning(
        "The fatigue tests replace a tabulated S-N curve by a curve with two slopes. Below the knee, its slope is "
        "{k2:g} throughout. To keep the table's further slopes, enter the tests' result as a table instead."
    )
    fit = check(
        "{broken} specimens broke and {runouts} ran out. The 5 % line has its knee at {knee_mpa:.1f} MPa. The slope "
        "below the knee is not fitted, but taken as {k2:g}."
    )
