"""The few numbers that show whether a joint was entered as it was meant."""

__all__: list[str] = []
