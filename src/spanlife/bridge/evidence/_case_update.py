"""The case after the measurements so far, with a record of the result of each."""

import math
from collections.abc import Collection, Iterable, Sequence
from functools import partial
from pkgutil import resolve_name
from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import ValidationError

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife._base._message import Message, Severity
from spanlife.bridge._bridge import Bridge
from spanlife.bridge._inputs import Key, changed, updates_table
from spanlife.bridge.evidence._declaration import Kind
from spanlife.bridge.evidence._keys import Monitoring
from spanlife.bridge.evidence._logger_channels import record_path
from spanlife.bridge.evidence._messages import Say
from spanlife.bridge.evidence._readings import Estimate
from spanlife.bridge.evidence._restating import new_own_moments, restraining_stiffness_mnm2
from spanlife.bridge.evidence._shared_keys import is_generated
from spanlife.bridge.reliability._keys import BridgeVariable, Sampling
from spanlife.bridge.structure._losses import loss_table
from spanlife.case._base import Block, CasePart, DataFile
from spanlife.case._yaml import dotted
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._variables import quantities
from spanlife.formats.tables._reader import read_table
from spanlife.formats.tables._table import Column, Table
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Tables
from spanlife.uncertainty._updating import spread as spread_of

RESULT_COLUMNS = [
    "block",
    "quantity",
    "before",
    "std_before",
    "value",
    "low",
    "high",
    "std",
    "alone",
    "readings",
    "synthetic",
]


class MonitoringInputs(CasePart):
    bridge: Bridge
    monitoring: Monitoring
    uncertainty: Sampling | None
    clock_h: int | None = None  # the offset from UTC that counts are moved to, if the case has a clock

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        monitoring = Monitoring(**case.monitoring.records())
        uncertainty = case.uncertainty and case.uncertainty.only()
        clock_h = case.stated_utc_offset_h if case.monitoring.counts else None
        return super().of(case, monitoring=monitoring, uncertainty=uncertainty, clock_h=clock_h, **given)

    def code_named(self) -> list[str]:
        return [kind.code(kind.update) for kind, _ in self.monitoring.given() if kind.update]


class CaseUpdate:
    def __init__(self, inputs: MonitoringInputs, context: Context, the_other_way: Collection[Message] = ()) -> None:
        self.context = context
        self.notes = context.notes
        self._inputs = inputs
        self._applied = 0  # how many of the changes are in `_inputs`
        self.ranking: list[tuple[Any, ...]] = []
        self._changes: list[tuple[str, Key, Any]] = []
        self._results: list[tuple[Any, ...]] = []
        self._points: list[pd.DataFrame] = []
        self._block, self._synthetic = "", False
        self._scatters: dict[str, dict[str, Any]] = {}
        # For these subjects, a Bayesian update and the readings alone change places.
        self.the_other_way = the_other_way
        self.contradictions: list[tuple[Message, str, float]] = []
        self.direct_readings: list[tuple[str, float, float]] = []  # variable, its move, and the share of variance left
        self.with_correlations: set[str] = set()  # the variables whose readings have moved the correlated ones
        self._stated_correlations = inputs.uncertainty.correlations if inputs.uncertainty else []
        self.taken: dict[str, int] = {}  # how many readings, by kind of campaign

    def apply(self, kind: Kind, measurements: Any) -> None:
        """Apply one block of measurements, refusing unusable readings and impossible results as bad input."""
        assert kind.update
        name = kind.key
        self._block, self._scatters, self.direct_readings = name, {}, []
        stiffness_mnm2 = restraining_stiffness_mnm2(self.bridge)
        try:
            resolve_name(kind.code(kind.update))(measurements, self)
            self._note_unused_correlations()
            self._follow_stiffness(restraining_stiffness_mnm2(self.bridge) / stiffness_mnm2)
            for variable, scatter in self._scatters.items():
                self.declare(variable, scatter)
            _ = self.bridge
        except ValidationError as error:
            problem = error.errors()[0]
            key = dotted(tuple(part for part in problem["loc"] if not str(part).startswith(("<", "bridge"))))
            key, reason = key or "bridge", problem["msg"].removeprefix("Value error, ")
            raise InputError(
                f"monitoring.{name}: the readings give an impossible {key} ({reason}). Check them and their units."
            ) from None
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"monitoring.{name}: {error}. Check the readings and their units, or add more.") from None
        if is_generated(measurements):
            self.notes.add(Say.synthetic(block=f"monitoring.{name}"))

    def _note_unused_correlations(self) -> None:
        read = {*self._scatters, *(variable for variable, _, _ in self.direct_readings)}
        for first, second, _ in self._stated_correlations:
            for variable, other in ((first, second), (second, first)):
                if variable in read - self.with_correlations and other not in read:
                    block = f"monitoring.{self._block}"
                    self.notes.add(Say.correlation_unused(block=block, variable=variable, other=other))

    def _follow_stiffness(self, ratio: float) -> None:
        """A joint's own moment per kelvin follows a measured stiffness, as it would in the user's own model."""
        changes = list(new_own_moments(self.bridge, ratio))
        if abs(ratio - 1.0) < 1e-9 or not changes:
            return
        self.set_all(changes)
        severity = Severity.WARNING if abs(ratio - 1.0) > 0.01 else Severity.ASSUMPTION
        self.notes.add(Say.stiffness_changed(block=f"monitoring.{self._block}", ratio=ratio), severity=severity)

    @property
    def inputs(self) -> MonitoringInputs:
        """The case with all changes so far, resolved again."""
        if pending := [change[1:] for change in self._changes[self._applied :]]:
            self._inputs, self._applied = changed(self._inputs, pending), len(self._changes)
        return self._inputs

    @property
    def bridge(self) -> Bridge:
        return self.inputs.bridge

    def joint(self, name: str, year: float) -> Joint:
        bridge = self.bridge
        losses, phase = loss_table(bridge, name, Notes()), bridge.phase_in(year)
        line_in = partial(bridge.build_influence_line, name, folder=self.context.folder)
        return bridge.build_joint(name, line_in, lambda t: np.interp(t, losses["service_years"], losses["loss"]), phase)

    def read(self, entry: DataFile, name: str, columns: Sequence[Column], least_rows: int = 3) -> Table:
        self.source(entry)
        table = read_table(record_path(entry, name, self.context), columns, entry.options())
        if len(table) < least_rows:
            raise table.fault(None, f"there are {len(table)} rows. Give at least {least_rows}.")
        return table

    def source(self, readings: Block | Sequence[Any]) -> None:
        """Mark the results from here on as coming from these readings, which may be synthetic."""
        self._synthetic = isinstance(readings, DataFile) and readings.is_synthetic

    def readings(self, readings: list[float] | DataFile, column: Column, *near: float) -> Floats:
        """Load the readings of one quantity, which must be within a factor of 1.5 of the case's values."""
        self.source(readings)
        low, high = min(near) / 1.5, max(near) * 1.5
        if isinstance(readings, DataFile):
            return self.read(readings, column.name, [column]).within(column, low, high)
        if not low <= min(readings) <= max(readings) <= high:
            raise ValueError(f"the readings of {column.name} are far from the case's value of {near[0]:g}")
        return np.array(readings)

    def declared(self) -> dict[str, BridgeVariable]:
        """The case's random variables, after the measurements so far."""
        return self.inputs.uncertainty.variables if self.inputs.uncertainty else {}

    def means(self, name: str | None = None) -> dict[str, float]:
        """Their means at a joint, by default at the first."""
        joint = self.bridge.build_unloaded_joint(name or next(iter(self.bridge.joints)))
        return {name: quantity.mean for name, quantity in quantities(joint).items()}

    def prior_std(self, variable: str, mean: float) -> float | None:
        return self.declared()[variable].deviation(mean) if variable in self.declared() else None

    def set(self, key: Key, value: Any) -> None:
        value = value.item() if isinstance(value, np.generic) else value
        self._changes.append((self._block, list(key), value))

    def set_all(self, changes: Iterable[tuple[Key, Any]]) -> None:
        for key, value in changes:
            self.set(key, value)

    def declare(self, variable: str, scatter: dict[str, Any]) -> None:
        """Give a variable a new distribution. Its key `measured` is kept."""
        measured = getattr(self.declared().get(variable), "measured", None)
        self.set(["uncertainty", "variables", variable], scatter | {"measured": measured and measured.model_dump()})

    def scatter(self, variable: str, distribution: str, *, of_all: bool = True, **spread: float) -> None:
        """Set a variable's `std` or `cov` once the block is done. Of several joints' scatters, the widest holds.

        Readings that are not `of_all` that the variable stands for may widen its scatter, but never narrow it.
        """
        ((kind, size),) = spread.items()
        if not self.inputs.uncertainty:
            return
        if not of_all:
            mean = self.means()[variable]
            if size * (abs(mean) if kind == "cov" else 1.0) <= self._declared_spread(variable, mean):
                return
        size = max(float(size), self._scatters.get(variable, {}).get(kind, 0.0))
        self._scatters[variable] = {"distribution": distribution, kind: size}

    def is_replaced(self, variable: str) -> bool:
        """Tell whether the present block has given this variable a new scatter."""
        return variable in self._scatters

    def _declared_spread(self, variable: str, mean: float) -> float:
        return spread_of(self.declared()[variable].build(mean)) if variable in self.declared() else 0.0

    def record(
        self, quantity: str, before: float, estimate: Estimate, readings: int, std_before: float | None = None
    ) -> None:
        std_before = math.nan if std_before is None else std_before
        row = (before, std_before, *estimate)
        self._results.append((self._block, quantity, *map(float, row), readings, self._synthetic))

    def plot(self, figure: str, series: str, x: Any, y: Any) -> None:
        points = {"figure": figure, "series": series, "x": np.array(x, float), "y": np.array(y, float)}
        self._points.append(pd.DataFrame(points | {"synthetic": self._synthetic}))

    def tables(self) -> Tables:
        points = pd.concat(self._points) if self._points else pd.DataFrame(columns=["figure"], dtype=str)
        return {
            "updates": updates_table(self._changes),
            "monitoring": pd.DataFrame(self._results, columns=RESULT_COLUMNS),
            "readings_taken": pd.DataFrame(self.taken.items(), columns=["kind", "count"]),
            "monitoring_points": points,
            "load_test_models": pd.DataFrame(self.ranking, columns=["model", "bias", "scatter", "rmse_mm", "used"]),
        }


def contradiction_table(rows: Sequence[tuple[Message, str, float]], notes: Notes) -> pd.DataFrame:
    """Warn of readings that contradict the case, and tabulate those that the second answer treats differently.

    `way` is how the first answer treats them: "weighed" for a Bayesian update, or "alone". Changes in both directions
    might cancel out. So if any readings have a Bayesian update, only those change.
    """
    subjects = {str(subject): subject for subject, _, _ in rows}
    in_english = [(str(subject), way, deviations) for subject, way, deviations in rows]
    table = pd.DataFrame(in_english, columns=["subject", "way", "deviations"]).astype({"deviations": float})
    table = table.groupby(["subject", "way"], as_index=False, sort=False).max()
    turned = "weighed" if (table["way"] == "weighed").any() else "alone"
    for subject, way, deviations in table.to_numpy():
        if way == "weighed":
            treatment = Say.updated_and_alone()
        else:
            treatment = Say.alone_and_updated() if way == turned else Say.alone()
        notes.add(Say.contradiction(subject=subjects[subject], deviations=deviations, treatment=treatment))
    return table[table["way"] == turned]
