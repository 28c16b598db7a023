"""The weather at the site, the temperature field, and the gradients."""

__all__: list[str] = []
