"""The factor for combining the thermal and the traffic moment of a joint."""

__all__: list[str] = []
