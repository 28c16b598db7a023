"""The keys of strain records of tendons."""

from typing import Annotated, Literal

from pydantic import Field

from spanlife.bridge.evidence._shared_keys import LoggerFile
from spanlife.case._base import MPA, Between, Block, Name, Whole


class Gauge(Block):
    joint: Name
    """Where it is."""
    layer: Annotated[Whole, Field(ge=1)] = 1
    """The tendon layer that it is on."""


class Strain(Block):
    files: Annotated[list[LoggerFile], Field(min_length=1)]
    """Logger files, in the order of time."""
    channels: Annotated[dict[str, Gauge], Field(min_length=1, max_length=200)]
    """By the channel's name. Of several on one layer, the worst counts."""
    window_s: Annotated[float, Between(30, 7200)] = 600.0
    """Cycles within such windows are traffic. What spans windows is thermal drift."""
    thermal_cycles: Literal["drop", "keep"] = "drop"
    """Keep them only if the gauges are compensated for temperature and do not drift."""
    gate_mpa: Annotated[float, Between(0, 50, MPA)] = 1.0
    """Smaller ranges are noise."""


class Keys(Block):
    strain: Strain | None = None
    """Strain records of tendons. They switch the measured method on."""


class Truth(Block):
    weight_factor: Annotated[float, Between(0.3, 2)] = 1.0
    """On the lorries of the strain record: a week in August at 50 Hz, with drift and noise, on the updated bridge."""
