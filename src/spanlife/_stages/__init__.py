"""What each stage of the workflow does: from its part of the case and its input tables to its result tables."""

__all__: list[str] = []
