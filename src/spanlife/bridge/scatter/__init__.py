"""The steps for samples, reliability, sensitivity and the worth of measuring."""

__all__: list[str] = []
