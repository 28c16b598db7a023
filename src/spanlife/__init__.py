"""Fatigue life of tendons in the coupling joints of prestressed concrete bridges."""

import typing as _typing

from spanlife._errors import InputError
from spanlife._lazy import on_first_use as _on_first_use

if _typing.TYPE_CHECKING:
    from spanlife._assess import Assessment, assess
    from spanlife.runner._launch import snakefile

__version__ = "0.3.0"
__all__ = ["Assessment", "InputError", "__version__", "assess", "snakefile"]
__getattr__ = _on_first_use(__name__, {"Assessment": "_assess", "assess": "_assess", "snakefile": "runner._launch"})
