"""What a bridge's report says and shows."""

__all__: list[str] = []
