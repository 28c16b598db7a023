"""The life model as a function of random variables, and the settings at which it is sampled."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from spanlife._base._arrays import Floats
from spanlife._base._message import Severity
from spanlife._fast.life._coarse_model import PILOT_SAMPLES, coarsened
from spanlife._fast.life._model import LifeModel, Lives, Resolution
from spanlife.bridge._bridge import Bridge
from spanlife.bridge._inputs import MeasuredPart
from spanlife.bridge.damage._life_models import cycles_table, gathered, model_from
from spanlife.bridge.reliability._keys import OF_THE_FIELD, OF_THE_WEATHER, Sampling
from spanlife.bridge.reliability._messages import Say
from spanlife.fatigue._variables import quantities
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Tables, step
from spanlife.uncertainty._sampling import standard_normals
from spanlife.uncertainty._vector import RandomVector, Values

MODEL_TABLES = ("influence", "losses", "model", "updates", "gradient_scatter")  # what `sampled_models` needs
_SEASON_DAYS = 90  # of sensors, which the field's variables take as their measurement
ROUGH_ERROR = 0.05  # of the damage: more than this from the reduced model is a warning


class SamplingInputs(MeasuredPart):
    KEYS: ClassVar[tuple[str, ...]] = ()  # of `uncertainty`, beside the variables and the seed

    bridge: Bridge
    uncertainty: Sampling

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        return super().of(case, uncertainty=case.uncertainty.only("seed", *cls.KEYS))

    def revised(self, tables: Tables) -> Self:
        measured = super().revised(tables)
        return measured.model_copy(update={"uncertainty": with_gradient_scatter(measured.uncertainty, tables)})

    def random_seed(self) -> int:
        return self.uncertainty.seed


def with_gradient_scatter(sampling: Sampling, tables: Tables) -> Sampling:
    """Add the variables that the ensemble of fields gives, except those that the case declares itself."""
    if "gradient_scatter" not in tables:
        return sampling
    now, after = (tables["gradient_scatter"].set_index("sensor_days").loc[days] for days in (0, _SEASON_DAYS))
    covs = zip(OF_THE_WEATHER, now[["warm_cov", "cool_cov", "weather_cov"]], strict=True)
    added = {name: {"distribution": "lognormal", "cov": cov} for name, cov in covs if name not in sampling.variables}
    for name, cov in zip(OF_THE_FIELD, after[["warm_cov", "cool_cov"]], strict=True):
        added.get(name, {})["measured"] = {"cov": cov}
    data = sampling.model_dump()
    data["variables"] |= added
    if set(OF_THE_FIELD) <= set(added):
        data["correlations"].append((*OF_THE_FIELD, float(np.clip(now["correlation"], -0.7, 0.9))))
    return Sampling(**data)


@dataclass(frozen=True)
class SampledModel:
    joint: str
    method: str
    model: LifeModel
    vector: RandomVector
    means: dict[str, float]
    horizon_years: float
    threads: int

    def lives(self, values: Values) -> Lives:
        return self.model.run(np.array([self.horizon_years]), values, threads=self.threads)

    def log_life(self, values: Values) -> Floats:
        """ln(life) up to the horizon. Beyond it, a measure that keeps rising with the distance from failure,
        even where the life is infinite, so that a search for rare failures finds its way."""
        return self._log_life(self.lives(values))

    def log_of_any_life(self, values: Values) -> Floats:
        """Likewise, but beyond the horizon that of the extrapolated life, wherever it is finite."""
        lives = self.lives(values)
        extrapolated = (lives.life_years > self.horizon_years) & np.isfinite(lives.life_years)
        return np.log(lives.life_years, out=self._log_life(lives), where=extrapolated)

    def _log_life(self, lives: Lives) -> Floats:
        with np.errstate(divide="ignore"):
            beyond = np.log(self.horizon_years * lives.miner_limit) - np.log(lives.damage[-1])
            beyond = np.where(lives.damage[-1] > 0.0, beyond, 1000.0 - lives.knee_ratio)
            within = np.log(np.maximum(lives.life_years, 1e-9))
            return np.where(lives.life_years <= self.horizon_years, within, beyond + 1e-9)


def sampled_models(
    bridge: Bridge, sampling: Sampling, tables: Tables, context: Context, table: str = "model"
) -> Iterator[SampledModel]:
    """Yield the sampled model of each joint and method, from the table `model` or at full resolution from `cycles`."""
    for (name, method), rows in tables[table].groupby(["joint", "method"], sort=False):
        model = model_from(bridge, rows, tables)
        resolution = Resolution()
        means = {key: quantity.mean for key, quantity in quantities(model.joint).items()}
        if table == "model":
            row = rows.iloc[0]
            resolution = Resolution(row["curve_intervals"], row["time_nodes"] or None, layers=tuple(row["layers"] - 1))
        model = replace(model, resolution=resolution, scaled=sampling.scaled())
        vector = sampling.build(means)
        yield SampledModel(name, method, model, vector, means, float(bridge.horizon_years), context.threads)


def _note_unit_of_growth(bridge: Bridge, notes: Notes) -> None:
    """Say how the scatter of the growth is read, where the traffic states no growth whose unit it could take."""
    if bridge.growth_scatters_as_share:
        notes.add(Say.growth_as_share())
    elif bridge.traffic.lorries_per_day:
        notes.add(Say.growth_not_per_day())
    else:
        notes.add(Say.growth_per_year())


def _note_reduced_model(sampled: SampledModel, reduced: LifeModel, typical: float, worst: float, notes: Notes) -> None:
    """Give the relative errors of the reduced model's damage, and its size."""
    errors = Say.reduced_model(method=sampled.method, typical_percent=100 * typical, worst_percent=100 * worst)
    notes.add(errors, sampled.joint, Severity.CHECK if worst <= ROUGH_ERROR else Severity.WARNING)
    resolution = reduced.resolution
    size = Say.reduced_size(
        method=sampled.method,
        cycles=len(reduced.cycles),
        layers=[layer + 1 for layer in resolution.layers or ()],
        moments=resolution.curve_intervals + 1,
        times=Say.some_times(count=resolution.time_nodes) if resolution.time_nodes else Say.every_time_step(),
    )
    notes.add(size, sampled.joint)


@step(
    "model",
    when=lambda case: case.uncertainty,
    reads=["influence", "losses", "cycles", "updates", "gradient_scatter"],
    writes=["model"],
    resources=lambda work: Resources(2 * work.case.life_models, 1000, 2),
)
def model_tables(inputs: SamplingInputs, tables: Tables, context: Context) -> Tables:
    """Find the cheapest settings of the life model that keep its accuracy."""
    bridge, sampling = inputs.bridge, inputs.uncertainty
    results, towards_failure = {}, {}
    if "traffic_growth" in sampling.variables and not bridge.traffic.states_growth():
        _note_unit_of_growth(bridge, context.notes)
    for sampled in sampled_models(bridge, sampling, tables, context, "cycles"):
        rng = np.random.default_rng([sampling.seed, 0])
        u = 1.3 * standard_normals(PILOT_SAMPLES, len(sampled.vector), "latin-hypercube", rng)
        if sampled.joint not in towards_failure:  # the first method is the cheapest
            quick = replace(sampled, model=replace(sampled.model, resolution=Resolution(32, 8)))
            ranks = quick.log_life(sampled.vector.from_normal(u)).argsort().argsort()
            direction = np.linalg.lstsq(u, ranks.mean() - ranks)[0]
            towards_failure[sampled.joint] = direction / (np.linalg.norm(direction) or 1.0)
        # Rare failures lie far out, so a third of the pilot goes there.
        u[::3] = u[::3] / 1.3 + np.outer(rng.uniform(1.0, 5.5, len(u[::3])), towards_failure[sampled.joint])
        pilot = sampled.vector.from_normal(u)
        model, typical, worst = coarsened(sampled.model, pilot, sampled.horizon_years, context.threads)
        _note_reduced_model(sampled, model, typical, worst, context.notes)
        if model.cycles.measured:
            context.notes.add(Say.measured_scatter(), sampled.joint)
        if "joint_position" in sampling.variables and model.joint.statics.systems[-1].own_line:
            context.notes.add(Say.own_influence_line(), sampled.joint)
        settings = {"curve_intervals": model.resolution.curve_intervals, "time_nodes": model.resolution.time_nodes or 0}
        layers = [np.array(model.resolution.layers) + 1] * len(model.phases)
        results[sampled.joint, sampled.method] = {"model": cycles_table(model).assign(**settings, layers=layers)}
    return gathered(results)
