"""Fatigue life of tendons in the coupling joints of prestressed concrete bridges.

`assess` computes a case, and `load` opens finished results. The packages `thermal`, `structure`, `traffic` and
`fatigue` hold the model as plain functions, which need no case. `uncertainty` works on any function.
"""

import os as _os
import typing as _typing

from spanlife._base._errors import InputError
from spanlife._base._lazy import on_first_use as _on_first_use

if not _os.environ.get("SPANLIFE_WORKERS"):  # else this process only hands a job to a worker
    from spanlife._base import _fingerprint  # noqa: F401 (it must read the source before any of that is imported)

if _typing.TYPE_CHECKING:
    from spanlife.runner._assess import assess
    from spanlife.runner._assessment import Assessment, load
    from spanlife.runner._launch import snakefile

__version__ = "0.3.0"
__all__ = ["Assessment", "InputError", "__version__", "assess", "load", "snakefile"]
__getattr__, __dir__ = _on_first_use(
    __name__,
    {
        "Assessment": "runner._assessment",
        "assess": "runner._assess",
        "load": "runner._assessment",
        "snakefile": "runner._launch",
    },
    packages=("cli", "fatigue", "structure", "thermal", "traffic", "uncertainty"),
)
