"""The lorries, their moments at each joint, and simulated streams of them."""

__all__: list[str] = []
