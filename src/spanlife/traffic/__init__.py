"""Load models, traffic volumes, vehicle streams and moment histories."""

__all__: list[str] = []
