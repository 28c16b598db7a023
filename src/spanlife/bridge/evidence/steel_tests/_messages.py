"""The messages about tensile tests of the tendons."""

from spanlife._base._message import Messages, alarm, assumption, phrase, warning


class Say(Messages, feature="steel_tests"):
    no_layer = alarm(
        "No layer's area is within a fifth of the tested one, so all layers keep their area. Name the tested layers "
        "under monitoring.steel_tests.layers."
    )
    several_kinds = alarm(
        "The tested area fits several kinds of tendon, so all layers keep their area. Name the tested layers under "
        "monitoring.steel_tests.layers."
    )
    similar_tendons = warning(
        "The tested area is assumed to be that of the tendons of {area_mm2:.0f} mm². Those of {layers} are similar, "
        "but keep their area. Name the tested layers under monitoring.steel_tests.layers."
    )
    nearest_tendons = assumption(
        "The tested area is assumed to be that of the tendons of {area_mm2:.0f} mm². The other tendons keep their area."
    )
    unlike_areas = alarm(
        "The tendons of {others} have another area than those of {first}, but all of them get the tested area. Name "
        "only the tested kind under monitoring.steel_tests.layers."
    )
    nothing_to_combine = phrase("only readings of the modulus and the area get a Bayesian update")
    no_area = phrase("no area was tested, and all layers have the same steel")
