"""The messages about a survey of the geometry."""

from spanlife._base._message import Messages, alarm, phrase, warning


class Say(Messages, feature="survey"):
    no_layer = alarm(
        "The surveyed depth fits no layer clearly, so all layers keep their depth. Give the surveyed layer as "
        "monitoring.survey.joints.{joint}.layer."
    )
    other_layer = warning(
        "The surveyed depth is far from layer 1, so it is assumed to be that of layer {layer}. Give the surveyed layer "
        "as monitoring.survey.joints.{joint}.layer."
    )
    own_width_stays = warning(
        "The part '{part}' of its own section is not as wide as the girder's, so the survey does not change it. Give "
        "its readings as monitoring.survey.joints.{joint}.width_m."
    )
    no_readings = phrase("it has no readings")
    give_own_statics = phrase("Remove it, and give the influence line and the moments of the surveyed place")
    no_position = phrase("the joint has no position on a girder")
    no_depth = phrase("no depth was surveyed")
