"""The `spanlife` command."""

from spanlife.cli._main import main

__all__ = ["main"]
