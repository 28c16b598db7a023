"""Measurements turned into better inputs."""

__all__: list[str] = []
