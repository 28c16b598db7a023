"""Public names that are imported on first use, so that a job pays only for the code that it runs."""

import importlib
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any


def on_first_use(
    package: str, modules: Mapping[str, str], packages: Sequence[str] = ()
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Return a package's `__getattr__` and `__dir__`, from the module of spanlife that holds each public name."""

    def find(name: str) -> Any:
        if name in packages:
            return importlib.import_module(f"{package}.{name}")
        if name not in modules:
            raise AttributeError(f"module '{package}' has no attribute '{name}'")
        return getattr(importlib.import_module(f"spanlife.{modules[name]}"), name)

    def names() -> list[str]:
        module = sys.modules[package]
        return sorted({*module.__all__, *packages, *(name for name in vars(module) if name.startswith("__"))})

    return find, names
