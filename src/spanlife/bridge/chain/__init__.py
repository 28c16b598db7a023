"""The steps from weather and traffic to the damage at mean values."""

__all__: list[str] = []
