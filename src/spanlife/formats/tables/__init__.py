"""What all readers share: encodings, separators, numbers, units and times."""

__all__: list[str] = []
