"""The case's simulated traffic, for the history method."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import AfterValidator, Field, Tag

from spanlife._base import _limits
from spanlife.bridge.traffic._messages import Say
from spanlife.case._base import (
    METRES,
    SHARE,
    Between,
    Block,
    DataFile,
    Idle,
    Seed,
    Share,
    Whole,
    by_shape,
    check_shares,
)
from spanlife.case._yaml import Fault
from spanlife.traffic._profile import Profile

Gap = Annotated[float, Between(1, 500, METRES)]


def _flows(values: list[float]) -> list[float]:
    if min(values) < 0.0 or not 0.0 < sum(values) < 1e15:
        raise ValueError("flows must not be negative, nor all zero. Correct them.")
    return values


Flows = Annotated[list[float], AfterValidator(_flows)]


class WeightMode(Block):
    share: Share
    """Of the lorries of this type."""
    mean_kn: Annotated[float, Between(20, 5000, "The unit is kN, not tonnes or kg.")]
    """Gross weight. All axles are scaled alike."""
    std_kn: Annotated[float, Between(0, 1000, "The unit is kN.")] = 0.0
    """Of a lognormal distribution."""


def _modes(modes: list[WeightMode]) -> list[WeightMode]:
    check_shares([mode.share for mode in modes])
    return modes


class Platoons(Block):
    share: Annotated[float, Between(0, 0.95, SHARE)]
    """Of the lorries that follow the one ahead closely."""
    gap_m: Gap = 15.0
    """Their gap."""


class Jams(Block):
    hours_per_year: Annotated[float, Between(0, 4000)]
    """In each direction. Jams last an hour, take all its lanes, and are likelier in busy hours."""
    gap_m: Gap = 10.0
    """Mean gap between lorries, with the cars between them. The jam is as slow as keeps the hour's flow."""


class Dynamic(Block):
    mean: Annotated[float, Between(0.5, 2)]
    """Mean."""
    std: Annotated[float, Between(0, 0.5)] = 0.0
    """Of a lognormal distribution, from lorry to lorry."""


class History(Block):
    days: Annotated[Whole, Between(1, _limits.TRAFFIC_DAYS)] = 365
    """Days of traffic to simulate at each volume. More days lower the standard error."""
    seed: Seed = 1
    """The same seed gives the same lorries."""
    hourly: Annotated[Flows, Field(min_length=24, max_length=24)] | None = None
    """Relative flow in the 24 hours from midnight. By default it is even."""
    weekly: Annotated[Flows, Field(min_length=7, max_length=7)] | None = None
    """Relative flow from Monday to Sunday."""
    monthly: Annotated[Flows, Field(min_length=12, max_length=12)] | None = None
    """Relative flow from January to December."""
    utc_offset_h: Annotated[Whole, Between(-12, 14)] | None = None
    """Of the clock that the hours follow. By default the longitude / 15, rounded up: 1 in Germany."""
    least_gap_m: Gap = 30.0
    """In free flow, from a lorry's last axle to the next one's first. The default is a chosen value."""
    platoons: Platoons | None = None
    """By default there are none."""
    jams: Jams | None = None
    """By default there are none."""
    dynamic_factor: Annotated[
        Annotated[float, Between(0.5, 2), Tag("<number>")] | Annotated[Dynamic, Tag("<block>")],
        by_shape("a number, or mean and std"),
    ] = 1.0
    """On all lorries outside jams. The load models already contain one; weigh-in-motion records do not."""
    weight_cov: Annotated[float, Between(0, 0.6, SHARE)] = 0.0
    """Scatter of the weight from lorry to lorry: lognormal, about the model's weight."""
    weight_modes: dict[Whole, Annotated[list[WeightMode], Field(min_length=1), AfterValidator(_modes)]] = {}
    """For a lorry, by its number, the modes of its weight, such as empty and laden. They replace `weight_cov`."""
    records: DataFile | None = None
    """Weigh-in-motion records to draw the lorries from, in place of the model and its mix."""
    replay: bool = False
    """Whether the lorries of `records` come at their recorded times, lanes and speeds. Otherwise they are drawn at
    random."""

    def faults(self) -> Iterator[Fault]:
        if self.weekly and self.days < 7 and not self.replay:
            yield Fault(("days",), "with a weekly profile, simulate at least 7 days.")
        if self.records and (self.weight_cov or self.weight_modes):
            yield Fault(("records",), "records bring their own weights. Remove weight_cov and weight_modes.")
        if self.replay and not self.records:
            yield Fault(("replay",), "there are no lorries to replay. Give their file as records.")

    def idle(self) -> Iterator[Idle]:
        if self.platoons and not self.platoons.share:
            yield Idle(("platoons", "gap_m"), Say.no_platoons(), Say.raise_platoons())
        if self.jams and not self.jams.hours_per_year:
            yield Idle(("jams", "gap_m"), Say.no_jams(), Say.raise_jams())

    def unused(self) -> set[str]:
        return {"days"} if self.replay else set()

    def profile(self) -> Profile:
        return Profile.of({"hourly": self.hourly, "weekly": self.weekly, "monthly": self.monthly})

    def block_days(self) -> list[int]:
        """Split the days into even blocks of at most a year, each of which is a job."""
        count = 1 if self.replay else -(-self.days // 365)
        return [(self.days + block) // count for block in range(count)]
