"""What every package may use: errors, limits, array types, hashes and the cache folder."""

__all__: list[str] = []
