"""The counterparts of the dissertation's figures."""

__all__: list[str] = []
