"""The messages about the times in a table."""

from spanlife._base._message import Messages, phrase


class Say(Messages, feature="tables"):
    likely_utc = phrase("its times are taken as UTC, because a column is called '{column}'. To confirm that: {remedy}")
    add_zone_flag = phrase("Add --time-zone UTC.")
    add_zone_key = phrase("Add time_zone: UTC beside the file in the case.")
    other_offset = phrase("the file's times, such as '{example}', state another offset from UTC, and that is used")
