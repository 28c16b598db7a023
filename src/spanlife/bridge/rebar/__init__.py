"""The reinforcement through a joint, and how far the tendons' life relies on it."""

__all__: list[str] = []
