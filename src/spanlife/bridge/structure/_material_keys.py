"""The case's concretes, prestressing steel and prestress losses."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import AfterValidator, Field

from spanlife.bridge.structure._catalogue import CONCRETES, CURVES, STEELS, ConcreteGrade, CurveName, Named, SteelGrade
from spanlife.bridge.structure._messages import Say
from spanlife.case._base import (
    METRES,
    MPA,
    SHARE,
    Between,
    Block,
    Idle,
    Rising,
    Shorthand,
    Whole,
    WithDerivedKeys,
    derived,
    idle_keys,
)
from spanlife.case._yaml import Fault
from spanlife.fatigue._sn_curve import Miner, SNCurve, local_slope


class _Catalogued(Shorthand, WithDerivedKeys):
    """A block whose first key is a name that stands for the keys which are not given."""

    CATALOGUE: ClassVar[dict[str, Named]]

    def named(self) -> tuple[str, Named] | None:
        name = getattr(self, next(iter(type(self).model_fields)))
        return (name, self.CATALOGUE[name]) if name else None

    def faults(self) -> Iterator[Fault]:
        for key in (key for key, value in self if isinstance(value, float) and math.isnan(value)):
            yield Fault((key,), f"is missing. Add it, or give '{next(iter(type(self).model_fields))}'.")


def _by_name(catalogue: dict[str, Named], key: str, otherwise: float | None = math.nan) -> Any:
    def value(earlier: dict[str, Any]) -> float | None:
        name = earlier.get("grade") or earlier.get("name")
        return float(catalogue[name].values[key]) if name else otherwise

    return derived(value)


class Concrete(_Catalogued):
    CATALOGUE = CONCRETES
    grade: ConcreteGrade | None = None
    """Such as B450 or C30/37. It may stand alone for the whole block."""
    mean_strength_mpa: Annotated[float, Between(12, 130, MPA)] = _by_name(CONCRETES, "mean_strength_mpa")
    """Mean cylinder strength at 28 days."""
    hardening_s: Annotated[float, Between(0, 0.6)] = 0.25
    """s of EN 1992-1-1 (3.2): 0.38 for slow, 0.25 for normal and 0.20 for rapid cement."""
    modulus_mpa: Annotated[float, Between(10_000, 70_000, MPA)] | None = None
    """Tangent modulus at 28 days. By default 21500 (strength / 10)^(1/3)."""
    modulus_factor: Annotated[float, Between(0.2, 3)] = 1.0
    """On that modulus, as for the aggregate: about 0.7 for sandstone, 0.9 for limestone and 1.2 for basalt."""


class TwoSlopeCurve(_Catalogued):
    CATALOGUE = CURVES
    name: CurveName | None = None
    """Such as `coupler-mean` or `steel-duct`. It may stand alone for the whole block."""
    knee_range_mpa: Annotated[float, Between(10, 600, MPA)] = _by_name(CURVES, "knee_range_mpa")
    """Stress range, not amplitude, at the knee. Couplers bear far less than free tendons."""
    knee_cycles: Annotated[float, Between(1e4, 1e9)] = 1e6
    """Cycles at the knee."""
    k1: Annotated[float, Between(1.5, 20)] = _by_name(CURVES, "k1")
    """Slope above the knee."""
    k2: Annotated[float, Between(1.5, 50)] | None = _by_name(CURVES, "k2", None)
    """Slope below the knee, for the two-slope rule."""

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if self.k2 is not None and self.k2 < self.k1:
            yield Fault(("k2",), f"{self.k2:g} is less than k1. k2 is the flatter slope, below the knee. Swap them.")

    def with_rule(self, miner: Miner) -> SNCurve:
        return SNCurve(self.knee_range_mpa, self.knee_cycles, self.k1, self.k2, miner)


def _sound_curve(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    curve = SNCurve.from_table(*zip(*points, strict=True))
    ranges_mpa = np.sort([range_mpa for range_mpa, _ in points])
    for slope, range_mpa in zip(
        local_slope(curve, np.sqrt(ranges_mpa[:-1] * ranges_mpa[1:])), ranges_mpa, strict=False
    ):
        if not 1.5 <= slope <= 50.0:
            raise ValueError(f"above {range_mpa:g} MPa the slope k is {slope:.3g}, not 1.5 to 50. Check those rows.")
    return points


_ROW = "A row is [stress range in MPa, cycles]."
CurvePoint = tuple[Annotated[float, Between(1, 1500, _ROW)], Annotated[float, Between(1e3, 1e15, _ROW)]]
_SLOPE_KEYS = ("name", "knee_range_mpa", "knee_cycles", "k1", "k2")


class LayerCurve(TwoSlopeCurve):
    table: Annotated[list[CurvePoint], Field(min_length=2, max_length=20), AfterValidator(_sound_curve)] | None = None
    """Instead of the knee and the slopes: rows of [stress range in MPa, cycles]. They are joined by straight lines on
    logarithmic axes, and the outer lines go on without end. The report says which row is taken as the knee."""

    def faults(self) -> Iterator[Fault]:
        if not self.table:
            yield from super().faults()
            return
        for key in _SLOPE_KEYS:
            if not self.derives(key) and getattr(self, key) not in (None, type(self).model_fields[key].default):
                yield Fault((key,), "cannot be combined with a table. Remove it, or set it to null if it is inherited.")

    def unused(self) -> set[str]:
        return set(_SLOPE_KEYS) if self.table else set()

    def with_rule(self, miner: Miner) -> SNCurve:
        return SNCurve.from_table(*zip(*self.table, strict=True)) if self.table else super().with_rule(miner)


class Curve(LayerCurve):
    miner: Miner = "two-slope"
    """Below the knee: slope k2; no damage (original); slope k1 (elementary); slope 2 k1 - 1 (haibach);
    or an endurance limit that falls as damage grows (consistent)."""
    miner_limit: Annotated[float, Between(0.01, 10)] = 1.0
    """The damage at which a layer fails."""

    def faults(self) -> Iterator[Fault]:
        if self.miner == "two-slope" and self.k2 is None and not self.table:
            yield Fault(("k2",), "is missing. Give the slope below the knee, or choose another rule with 'miner'.")
        if self.miner != "two-slope" and self.table:
            yield Fault(("miner",), "a table gives the curve below the knee too. Remove this key.")
        yield from super().faults()

    def idle(self) -> Iterator[Idle]:
        if self.miner != "two-slope":
            yield Idle(("k2",), Say.no_second_slope(rule=self.miner), Say.set_two_slopes())

    def build(self) -> SNCurve:
        return self.with_rule(self.miner)


class Steel(_Catalogued):
    CATALOGUE = STEELS
    grade: SteelGrade | None = None
    """Such as St 145/160 or St 1420/1570."""
    modulus_mpa: Annotated[float, Between(150_000, 230_000, MPA)] = _by_name(STEELS, "modulus_mpa")
    """Modulus of the tendons."""
    proof_strength_mpa: Annotated[float, Between(400, 2200, MPA)] = _by_name(STEELS, "proof_strength_mpa")
    """The model is elastic; a stress above this is reported."""
    tensile_strength_mpa: Annotated[float, Between(400, 2500, MPA)] | None = _by_name(
        STEELS, "tensile_strength_mpa", None
    )
    """For the relaxation. By default the proof strength / 0.9, as in EN 1992-1-1, 3.3.6 (7)."""
    sn_curve: Curve
    """The S-N curve of the tendons that are coupled at the joint. For a best estimate give the mean curve. A layer may
    have its own."""

    @property
    def strength_mpa(self) -> float:
        return self.tensile_strength_mpa or self.proof_strength_mpa / 0.9


LossRow = tuple[
    Annotated[float, Between(0, 1000, "Give years since opening, not calendar years or days.")],
    Annotated[float, Between(0, 0.95, SHARE)],
]


B3_KEYS = (
    "cement_kg_m3",
    "water_cement_ratio",
    "aggregate_cement_ratio",
    "curing_factor",
    "creep_factor",
    "shrinkage_factor",
    "half_time_factor",
)


class Loss(Block):
    model: Literal["b3", "en1992"] | None = None
    """Creep and shrinkage by model B3, or by EN 1992-1-1:2004."""
    table: Annotated[list[LossRow], Field(min_length=1, max_length=500), Rising] | None = None
    """Instead of a model: rows of [service years, share lost], relaxation included. Straight between the
    rows, level outside them."""
    relative_humidity: Annotated[float, Between(0.4, 1, SHARE)] = 0.8
    """Mean of the air. 0.8 is usual outdoors."""
    stressed_at_days: Annotated[float, Between(1, 365)] = 14.0
    """Age of the concrete when the tendons were stressed."""
    drying_from_days: Annotated[float, Between(1, 365)] = 7.0
    """Age at the end of curing."""
    notional_size_m: Annotated[float, Between(0.05, 3, METRES)] | None = None
    """Twice the area over the drying perimeter. By default from the section, with the cells' perimeter."""
    cement_kg_m3: Annotated[float, Between(100, 1000)] | None = None
    """Needed by B3."""
    water_cement_ratio: Annotated[float, Between(0.2, 1.2)] | None = None
    """By weight. Needed by B3."""
    aggregate_cement_ratio: Annotated[float, Between(1, 20)] | None = None
    """By weight. Needed by B3."""
    curing_factor: Annotated[float, Between(0.5, 1.5)] = 1.0
    """B3's alpha 2: 1.0 for wet curing, 1.2 for sealed curing or curing in air, 0.75 for steam."""
    cement_class: Literal["S", "N", "R"] = "R"
    """For EN 1992. Class R shrinks most, so it is the safe choice where the cement is not known."""
    relaxation_1000h: Annotated[float, Between(0, 0.15, SHARE)] = 0.04
    """Share lost in 1000 hours at 70 % of the tensile strength. 0.04 is EN 1992's value for bars."""
    relaxation_class: Annotated[Whole, Between(1, 3)] | None = None
    """Of EN 1992-1-1, 3.3.2. By default the class whose usual value is nearest to `relaxation_1000h`."""
    creep_factor: Annotated[float, Between(0.05, 20)] = 1.0
    """On B3's creep: p2 of (5-15). Creep readings set it."""
    shrinkage_factor: Annotated[float, Between(0.05, 20)] = 1.0
    """On B3's shrinkage: p6. Shrinkage readings set it."""
    half_time_factor: Annotated[float, Between(0.01, 100)] = 1.0
    """On B3's half-time of shrinkage. Readings of the water lost set it."""
    scale: Annotated[float, Between(0, 20)] = 1.0
    """On the whole loss, from a model or a table. Readings of the prestress set it."""

    def faults(self) -> Iterator[Fault]:
        yield from self.one_of("model", "table")
        if self.model == "b3":
            for name in ("cement_kg_m3", "water_cement_ratio", "aggregate_cement_ratio"):
                if getattr(self, name) is None:
                    yield Fault((name,), "is missing. Model B3 needs it; model en1992 does not.")
        if self.table is not None and self.model is None:
            for name in sorted(self.model_fields_set - {"table", "model", "scale"}):
                yield Fault((name,), "has no effect beside a table, which holds the whole loss. Remove it.")

    def idle(self) -> Iterator[Idle]:
        other = "b3" if self.model == "en1992" else "en1992"
        yield from idle_keys(sorted(self.unused()), Say.of_other_model(model=other), Say.choose_model())
        if not self.relaxation_1000h:
            yield Idle(("relaxation_class",), Say.no_relaxation())

    def unused(self) -> set[str]:
        if self.model == "en1992":
            return set(B3_KEYS)
        return {"cement_class"} if self.model else set(Loss.model_fields) - {"table", "scale"}
