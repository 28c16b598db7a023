"""The messages about files of traffic counts."""

from spanlife._base._message import Messages, phrase


class Say(Messages, feature="traffic_files"):
    skipped_time = phrase(
        "the file has a time that the clocks of {zone} skipped, so it is taken to be on the traffic's clock"
    )
