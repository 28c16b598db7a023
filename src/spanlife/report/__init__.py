"""What the reports of all studies share: the HTML frame, the figures' style, and the wording of numbers."""

__all__: list[str] = []
