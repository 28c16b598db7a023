"""The case's lorries: their types, shares and number."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, Field, Tag

from spanlife._base import _limits
from spanlife._base._arrays import Floats
from spanlife.bridge.traffic._history_keys import History
from spanlife.case._base import (
    METRES,
    SHARE,
    Between,
    Block,
    Name,
    Rising,
    Share,
    Shares,
    WithDerivedKeys,
    Year,
    by_shape,
    check_shares,
    derived,
)
from spanlife.case._yaml import Fault
from spanlife.traffic import _stream, _vehicles
from spanlife.traffic._volume import EN_MIXES, GUIDELINE_MIXES, GUIDELINE_VOLUMES, GUIDELINE_YEARS, Mix, Volume

DAYS_PER_YEAR = 365
_GUIDELINE = "guideline-"
_FURTHER_LANE = 0.1  # of the slow lane's lorries
Guideline = Literal["guideline-long-distance", "guideline-medium-distance", "guideline-local"]
Lorries = Annotated[float, Between(0, 2e7)]
DailyLorries = Annotated[float, Between(0, 2e7 / DAYS_PER_YEAR, "Is that the number of a year?")]
Factor = Annotated[float, Between(0, 5)]
WeightLimit = Annotated[float, Between(34, 5000, "The unit is kN, not tonnes.")]  # 3.5 t are 34.3 kN


class Vehicle(Block):
    name: Name | None = None
    """For the report."""
    axle_loads_kn: Annotated[
        list[Annotated[float, Between(1, 1000, "The unit is kN.")]], Field(min_length=1, max_length=30)
    ]
    """From front to rear, with any dynamic allowance."""
    axle_gaps_m: list[Annotated[float, Between(0.3, 30, METRES)]] = []
    """From each axle to the next."""

    def faults(self) -> Iterator[Fault]:
        if len(self.axle_gaps_m) != len(self.axle_loads_kn) - 1:
            yield Fault(("axle_gaps_m",), f"give {len(self.axle_loads_kn) - 1} gaps, one fewer than there are axles.")


class Growth(Block):
    at_opening: Lorries | None = None
    """Lorries in the first year."""
    in_year: tuple[Annotated[float, Between(1850, 2300)], Lorries] | None = None
    """Instead: [calendar year, lorries], from which the growth counts, forwards and backwards."""
    growth_per_year: Annotated[float, Between(-1e6, 1e6)] | None = None
    """Linear growth: lorries more each year. The number never falls below zero."""
    growth_rate: Annotated[float, Between(-0.2, 0.2, SHARE)] | None = None
    """Exponential growth instead: the share more each year."""
    table: Annotated[list[tuple[Year, Lorries]], Field(min_length=1, max_length=500), Rising] | None = None
    """Instead of `at_opening`: rows of [calendar year, lorries a year]. Level before the first row; after the last,
    any growth goes on."""
    stepped: bool = False
    """Whether each row of the table holds until the next. Otherwise straight lines join them."""

    def faults(self) -> Iterator[Fault]:
        yield from self.one_of("at_opening", "in_year", "table")
        if self.growth_per_year is not None and self.growth_rate is not None:
            yield Fault(("growth_rate",), "cannot be combined with growth_per_year. Keep one.")
        if self.growth_per_year and abs(self.growth_per_year) < 1.0:
            yield Fault(("growth_per_year",), "is in lorries a year. For a share such as 0.02, use growth_rate.")

    def unused(self) -> set[str]:
        return set() if self.table else {"stepped"}

    def build(self, opened: int) -> Volume:
        rows = np.array(self.table or self.in_year or (opened, self.at_opening), float, ndmin=2)
        if self.table and len(rows) == 1:  # a table is level before its first row, whereas one point grows both ways
            rows = np.vstack([rows - [1.0, 0.0], rows])
        years, lorries = rows.T
        growth = self.growth_per_year or self.growth_rate or 0.0
        return Volume(years - opened, lorries, self.stepped, growth, self.growth_rate is not None)

    def stated(self) -> Floats:
        """List the numbers of lorries that the block states."""
        return np.array(self.table or self.in_year or (0, self.at_opening or 0.0), float, ndmin=2)[:, 1]


class SignedFactors(Block):
    sagging: Factor
    """On the positive part of the influence line."""
    hogging: Factor
    """On the negative part."""


TransverseFactor = Annotated[
    Annotated[Factor, Tag("<number>")] | Annotated[SignedFactors, Tag("<block>")],
    by_shape("a number, or sagging and hogging"),
]


class Lane(Block):
    share: Share
    """Of all lorries."""
    direction: Literal["+x", "-x"] = "+x"
    """In which it runs."""
    speed_km_h: Annotated[float, Between(5, 150)] = 80.0
    """In free flow, for the history method."""
    transverse_factor: TransverseFactor | None = None
    """By default that of the traffic."""


def _lanes(lanes: list[Lane]) -> list[Lane]:
    check_shares([lane.share for lane in lanes])
    return lanes


def _from_daily(earlier: dict[str, Any]) -> float | Growth:
    daily = earlier.get("lorries_per_day")
    if not isinstance(daily, Growth):
        return np.nan if daily is None else DAYS_PER_YEAR * daily
    yearly = {
        "at_opening": daily.at_opening and DAYS_PER_YEAR * daily.at_opening,
        "in_year": daily.in_year and (daily.in_year[0], DAYS_PER_YEAR * daily.in_year[1]),
        "table": daily.table and [(year, DAYS_PER_YEAR * lorries) for year, lorries in daily.table],
    }
    return daily.model_copy(update=yearly)


class Traffic(WithDerivedKeys):
    model: Annotated[
        Annotated[Literal["flm3", "flm4"], Tag("<text>")]
        | Annotated[list[Vehicle], Field(min_length=1, max_length=_limits.VEHICLE_TYPES), Tag("<list>")],
        by_shape("flm3, flm4 or a list of vehicles"),
    ] = "flm4"
    """A fatigue load model of EN 1991-2, or your own vehicles."""
    second_vehicle: bool = False
    """For flm3: add its second vehicle (4 × 36 kN, at least 40 m away) where it does most harm."""
    mix: (
        Annotated[
            Annotated[Literal["long-distance", "medium-distance", "local", Guideline], Tag("<text>")]
            | Annotated[Shares, Tag("<list>")]
            | Annotated[dict[Year, Shares], Field(min_length=1, max_length=20), Tag("<block>")],
            by_shape("the name of a mix, a list of shares, or shares by calendar year"),
        ]
        | None
    ) = None
    """Shares of the vehicles: a mix of EN 1991-2, the history of the German reassessment guideline, a list,
    or lists by the calendar year from which they hold. Not needed for a single vehicle."""
    transverse_factor: TransverseFactor = 1.0
    """The part of a lorry's moment that this section takes. It may differ for sagging and hogging."""
    lorries_per_day: (
        Annotated[
            Annotated[DailyLorries, Tag("<number>")] | Annotated[Growth, Tag("<block>")],
            by_shape("a number, or a block"),
        ]
        | None
    ) = None
    """Instead of `lorries_per_year`, on all lanes and over all days of the week. A block's numbers are then a day's
    too, and it grows by `growth_rate`."""
    lorries_per_year: Annotated[
        Annotated[Lorries, Tag("<number>")] | Annotated[Guideline, Tag("<text>")] | Annotated[Growth, Tag("<block>")],
        by_shape("a number, the name of a guideline history, or a block"),
    ] = derived(_from_daily)
    """A constant number or a block, for all lanes together. Or the guideline's history, which is that of one slow
    lane: it counts once for each direction in `lanes`, and each further lane adds a tenth."""
    lanes: Annotated[list[Lane], Field(min_length=1, max_length=12), AfterValidator(_lanes)] = [Lane(share=1.0)]
    """For all methods. By default all lorries use one lane."""
    weight_limit_kn: WeightLimit | None = None
    """Heavier lorries still come, but loaded only to the limit."""
    history: History | None = None
    """Switches the history method on."""

    def faults(self) -> Iterator[Fault]:
        count, mix = len(self.vehicles()), self.mix
        yield from self.one_of("lorries_per_year", "lorries_per_day")
        if isinstance(daily := self.lorries_per_day, Growth):
            if daily.growth_per_year is not None:
                yield Fault(
                    ("lorries_per_day", "growth_per_year"), "could be of a day or a year. Use growth_rate or a table."
                )
            if daily.stated().max() > 2e7 / DAYS_PER_YEAR:
                yield Fault(("lorries_per_day",), "has more lorries than any road. Are they those of a year?")
        if self.second_vehicle and self.model != "flm3":
            yield Fault(("second_vehicle",), "belongs to model flm3. Remove it.")
        if count > 1 and (mix is None or (isinstance(mix, str) and count != 5)):
            yield Fault(("mix",), f"give the shares of the {count} vehicles{', or a named mix' if count == 5 else ''}.")
        for shares in [mix] if isinstance(mix, list) else mix.values() if isinstance(mix, dict) else []:
            if len(shares) != count:
                yield Fault(("mix",), f"{len(shares)} shares, but {count} vehicles. Give one share for each.")
        for number in self.history.weight_modes if self.history else ():
            if not 1 <= number <= count:
                yield Fault(("history", "weight_modes", str(number)), f"there is no such lorry. Use 1 to {count}.")

    def unused(self) -> set[str]:
        return set() if self.model == "flm3" else {"second_vehicle"}

    def vehicles(self) -> tuple[_vehicles.Vehicle, ...]:
        return tuple(vehicle.limited(self.weight_limit_kn or np.inf) for vehicle in self.unlimited_vehicles())

    def unlimited_vehicles(self) -> tuple[_vehicles.Vehicle, ...]:
        if isinstance(self.model, list):
            return tuple(
                _vehicles.Vehicle(v.name or f"Lorry {n}", tuple(v.axle_loads_kn), tuple(v.axle_gaps_m))
                for n, v in enumerate(self.model, 1)
            )
        if self.model == "flm4":
            return _vehicles.FLM4
        return (_vehicles.FLM3_WITH_SECOND if self.second_vehicle else _vehicles.FLM3,)

    def build_lanes(self) -> tuple[_stream.Lane, ...]:
        total = sum(lane.share for lane in self.lanes)
        lanes = []
        for lane in self.lanes:
            factor = self.transverse_factor if lane.transverse_factor is None else lane.transverse_factor
            factors = (factor.sagging, factor.hogging) if isinstance(factor, SignedFactors) else (factor, factor)
            direction = 1 if lane.direction == "+x" else -1
            lanes.append(_stream.Lane(lane.share / total, direction, lane.speed_km_h / 3.6, *factors))
        return tuple(lanes)

    def build_mix(self, opened: int, until_years: float, from_years: float = 0.0) -> Mix:
        """Build the shares of the vehicles for the periods between these service years."""
        periods: dict[int, tuple[float, ...] | list[float]]
        if len(self.vehicles()) == 1 or self.mix is None:
            periods = {opened: [1.0]}
        elif isinstance(self.mix, dict):
            periods = dict(sorted(self.mix.items()))
        elif isinstance(self.mix, list):
            periods = {opened: self.mix}
        elif self.mix.startswith(_GUIDELINE):
            periods = dict(zip(GUIDELINE_YEARS, GUIDELINE_MIXES[self.mix.removeprefix(_GUIDELINE)], strict=True))
        else:
            periods = {opened: EN_MIXES[self.mix]}
        starts, shares = np.array(list(periods), float) - opened, np.array(list(periods.values()), float)
        first = max(int(np.searchsorted(starts, from_years, "right")) - 1, 0)
        kept = slice(first, max(np.searchsorted(starts, until_years), first + 1))
        return Mix(np.append(0.0, starts[kept][1:]), shares[kept] / shares[kept].sum(axis=1, keepdims=True))

    def slow_lanes(self) -> float:
        """The lorries of all lanes over those of one slow lane: EN 1991-2, 4.6.1 (3)."""
        used = [lane.direction for lane in self.lanes if lane.share]
        return len(set(used)) + _FURTHER_LANE * (len(used) - len(set(used)))

    def states_growth(self) -> bool:
        """Tell whether a growth is given, and with it the unit of its scatter."""
        stated = self.lorries_per_year
        return isinstance(stated, Growth) and (stated.growth_per_year, stated.growth_rate) != (None, None)

    def build_volume(self, opened: int) -> Volume:
        stated = self.lorries_per_year
        if isinstance(stated, str):
            lorries = self.slow_lanes() * np.array(GUIDELINE_VOLUMES[stated.removeprefix(_GUIDELINE)], float)
            return Volume(np.array(GUIDELINE_YEARS, float) - opened, lorries, stepped=True)
        if not isinstance(stated, Growth):
            return Volume(np.zeros(1), np.array([stated]))
        return stated.build(opened)
