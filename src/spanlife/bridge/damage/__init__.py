"""The damage and the life at mean values, by the spectrum, history and measured methods."""

__all__: list[str] = []
