"""The reliability study: the estimators on a user's own limit state."""

__all__: list[str] = []
