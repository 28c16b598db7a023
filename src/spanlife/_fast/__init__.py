"""Compiled kernels and reduced models. Each is tested against the plain model."""

__all__: list[str] = []
