"""The messages that all reports share."""

from spanlife._base._message import Messages, phrase


class Say(Messages, feature="report"):
    of_joint = phrase("Joint {joint}: {message}")
    of_joints = phrase("Joints {joints}: {message}")
    plain = phrase("{text}")
