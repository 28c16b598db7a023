"""The four studies beside the bridge's, each with its own case keys, steps and page."""

__all__: list[str] = []
