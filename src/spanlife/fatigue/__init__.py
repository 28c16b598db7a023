"""Rainflow counting, S-N curves, Miner's sum and the fatigue life."""

import typing as _typing

from spanlife._base._lazy import on_first_use as _on_first_use

if _typing.TYPE_CHECKING:
    from spanlife.fatigue._life import fatigue_life
    from spanlife.fatigue._rainflow import CountedCycles, RainflowCounter, count_cycles
    from spanlife.fatigue._sn_curve import SNCurve

__all__ = ["CountedCycles", "RainflowCounter", "SNCurve", "count_cycles", "fatigue_life"]
__getattr__, __dir__ = _on_first_use(
    __name__,
    {
        "CountedCycles": "fatigue._rainflow",
        "RainflowCounter": "fatigue._rainflow",
        "SNCurve": "fatigue._sn_curve",
        "count_cycles": "fatigue._rainflow",
        "fatigue_life": "fatigue._life",
    },
)
