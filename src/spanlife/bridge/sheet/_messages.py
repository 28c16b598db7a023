"""The message about the calculation sheet."""

from spanlife._base._message import Messages, check


class Say(Messages, feature="sheet"):
    gap = check("The sum of the calculation sheet differs from the spectrum damage by {per_cent:.2f} %.")
