"""Further studies, built on `spanlife.uncertainty`."""

__all__: list[str] = []
