"""Steps, plans and jobs, for any study."""

__all__: list[str] = []
