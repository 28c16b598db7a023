"""Traffic counts and weigh-in-motion records."""

__all__: list[str] = []
