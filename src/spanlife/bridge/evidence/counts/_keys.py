"""The keys of traffic counts."""

from typing import Annotated, Literal

from pydantic import Field

from spanlife.bridge.evidence._shared_keys import Weighed
from spanlife.bridge.traffic._keys import Growth
from spanlife.case._base import SHARE, Between, Block, DataFile, Whole


class Counts(Weighed):
    files: Annotated[list[DataFile], Field(min_length=1)]
    """BASt hourly files, or tables of lorries by the hour or by the year."""
    direction: Annotated[Whole, Between(1, 2)] | None = None
    """The direction of a BASt station that this bridge carries. By default both."""
    trend: Literal["linear", "exponential"] = "linear"
    """Fitted if there are four years or more. With fewer, the case's growth is scaled to them. The years before the
    first count stay as they are."""
    curve: Literal["mean", "95"] = "mean"
    """`95` takes the dissertation's cautious curve (5-14) as the mean."""


class Keys(Block):
    counts: Counts | None = None
    """Traffic counts."""


class Truth(Block):
    volume_factor: Annotated[float, Between(0.05, 20)] = 1.0
    """On the case's lorries: 25 yearly counts, and one year by the hour with the case's profile."""
    lorries_per_year: Growth | None = None
    """In place of the case's lorries, for those counts."""
    count_cov: Annotated[float, Between(0, 0.3, SHARE)] = 0.06
    """The noise of the yearly counts."""
