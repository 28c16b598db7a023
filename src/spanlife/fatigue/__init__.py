"""Rainflow counting, S-N curves, damage and the life model."""

import typing as _typing

from spanlife._base._lazy import on_first_use as _on_first_use

if _typing.TYPE_CHECKING:
    from spanlife.fatigue._rainflow import CountedCycles, RainflowCounter, count_cycles

__all__ = ["CountedCycles", "RainflowCounter", "count_cycles"]
__getattr__, __dir__ = _on_first_use(__name__, dict.fromkeys(__all__, "fatigue._rainflow"))
