"""The first-passage study: each method on the user's system."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife._base._message import Severity
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Study, Tables, step
from spanlife.studies.first_passage import _estimators, _ground, _structure, _structure_checks, _theory
from spanlife.studies.first_passage._building import build_model, build_parts
from spanlife.studies.first_passage._case import FirstPassageCase
from spanlife.studies.first_passage._estimators import Run
from spanlife.studies.first_passage._messages import Say
from spanlife.studies.first_passage._system import Model, System

_BARRIERS, _PILOT, _LEAST_HITS = 100, 200, 25
_UNBIASED = ("monte-carlo", "spectral-importance", "directional", "subset")


@step(
    "first_passage",
    stage="stochastic",
    writes=["first_passage", "marginal_tails", "response_spectra", "ground_spectrum", "modes"],
    resources=lambda work: Resources(110, 1000, 8),
    figures=["spanlife.studies.first_passage._page:FIGURES"],
    check=lambda case, context: build_model(case, context.folder, context.notes),
)
def first_passage_tables(case: FirstPassageCase, earlier: Tables, context: Context) -> Tables:
    notes = context.notes
    model, structure, ground = build_parts(case, context.folder, notes)
    model = replace(model, threads=context.threads)
    barriers_m = np.array(
        [np.round(r.highest_barrier_m * np.arange(1, _BARRIERS + 1) / _BARRIERS, 12) for r in case.responses.values()]
    )
    strong = 1.5 * model.load.draw(64, np.random.default_rng([case.seed, 0]))
    try:
        model = _settled(model, strong, notes)
        if structure:
            _structure_checks.report_truncation(case, structure, model, strong, notes)
        runs = dict(_runs(case, model, barriers_m, notes))
        plain = runs.get("monte-carlo") or _estimators.weighted_sampling(
            model, barriers_m, 2000, np.random.default_rng([case.seed, 1])
        )
    except FloatingPointError as error:
        raise InputError(f"elements: {error}, as the time step is unstable. {Say.steadying()}") from None
    rows = {"response": np.repeat(list(case.responses), _BARRIERS), "barrier_m": barriers_m.ravel()}
    passage = pd.concat(_curve(method, run, rows) for method, run in runs.items())
    _compare(passage[passage["method"].isin(_UNBIASED) & passage["trusted"]], notes)
    duration_s = model.load.period_s * (1 + model.both_periods)
    if case.ground_motion.record:
        assert plain.spectrum
        _ground.report_scatter(ground, dict(zip(case.responses, plain.spectrum.value, strict=True)), notes)
    return {
        "first_passage": passage.assign(duration_s=duration_s),
        "ground_spectrum": ground,
        "modes": _structure.mode_table(case, model.system.modes),
        **_beside_theory(case, model, plain, barriers_m, rows, duration_s, notes),
    }


def _settled(model: Model, strong: Floats, notes: Notes) -> Model:
    model, change = model.settled(strong)
    if not np.isfinite(change):
        notes.add(Say.unstable(substeps=model.substeps, remedy=Say.steadying()))
    else:
        template = Say.converged if change < 0.01 else Say.not_converged
        notes.add(template(substeps=model.substeps, percent=100 * change))
    return model


def _runs(case: FirstPassageCase, model: Model, barriers_m: Floats, notes: Notes) -> Iterator[tuple[str, Run]]:
    shape = _estimators.pilot_shape(model, _PILOT, np.random.default_rng([case.seed, 2]))
    if shape.max() and shape[max(shape.argmax() - 1, 0) : shape.argmax() + 2].sum() > 0.7 * shape.sum():
        notes.add(Say.coarse_lines())
    if shape[-max(len(shape) // 10, 1) :].max() > 0.1:
        notes.add(Say.strong_at_cutoff())
    for method in dict.fromkeys(case.methods):
        rng = np.random.default_rng([case.seed, 3, *method.encode()])
        if method in ("monte-carlo", "random-phases"):
            run = _estimators.weighted_sampling(model, barriers_m, case.samples, rng, method == "monte-carlo")
        elif method == "subset":
            run = _estimators.subset(model, barriers_m, case.subset_samples, rng)
        else:
            is_rays = method == "directional"
            chosen = np.argsort(np.argsort(-shape)) < (len(shape) if is_rays else case.importance.lines or len(shape))
            stated_strength = (case.directional if is_rays else case.importance).strength
            strength = _estimators.tuned_strength(shape * chosen) if stated_strength is None else stated_strength
            ratios = 1.0 + strength * shape * chosen
            scatter = _estimators.weight_cov(ratios)
            severity = Severity.CHECK if scatter < 10 else Severity.WARNING
            notes.add(Say.weights(method=method, strength=strength, cov=scatter), severity=severity)
            if is_rays:
                run = _estimators.directional(
                    model, barriers_m, case.directional.directions, rng, ratios, case.directional.step
                )
            else:
                run = _estimators.weighted_sampling(model, barriers_m, case.importance.samples, rng, chosen, ratios)
            if not chosen.all():
                notes.add(Say.thin_tails(method=method, lines=chosen.sum()))
            run = run._replace(calls=run.calls + _PILOT)
        yield method, run


def _curve(method: str, run: Run, rows: dict[str, np.ndarray]) -> pd.DataFrame:
    """Tabulate a run's probabilities. A barrier that no sample reached gets the error of one plain hit."""
    probability, error, hits = (values.ravel() for values in (run.passage.value, run.passage.error, run.passage.hits))
    probability, error = np.minimum(probability, 1.0), np.where(error > 0.0, error, 1.0 / run.passage.count)
    trusted = hits >= _LEAST_HITS
    gain = np.where(trusted & (probability < 0.5), probability * (1.0 - probability) / run.calls / error**2, np.nan)
    estimates = {"probability": probability, "standard_error": error, "trusted": trusted}
    return pd.DataFrame({"method": method, **rows, **estimates, "model_calls": run.calls, "gain": gain})


def _compare(trusted: pd.DataFrame, notes: Notes) -> None:
    for (a, first), (b, second) in combinations(trusted.groupby("method", sort=False), 2):
        both = first.merge(second, on=["response", "barrier_m"])
        gap = (both["probability_x"] - both["probability_y"]).abs() - 0.03 * both["probability_x"]
        apart = gap > 4.0 * np.hypot(both["standard_error_x"], both["standard_error_y"])
        if apart.any():
            row = both[apart].iloc[0]
            notes.add(Say.methods_differ(first=a, second=b, response=row["response"], barrier_m=row["barrier_m"]))


def _is_elastic_oscillator(system: System) -> bool:
    if system.modes or len(system.elements) != 1:
        return False
    (spring,) = system.elements
    is_held = None in spring.ends and min(spring.damping_kg_s, spring.stiffness_n_m) > 0
    is_elastic = not spring.plastic_m and np.isinf(spring.series_n_m)
    return is_held and is_elastic and spring.direction_rad == system.shaking_rad


def _beside_theory(
    case: FirstPassageCase,
    model: Model,
    plain: Run,
    barriers_m: Floats,
    rows: dict[str, np.ndarray],
    duration_s: float,
    notes: Notes,
) -> Tables:
    assert plain.marginal and plain.spectrum
    rate = np.array(
        [_theory.gaussian_rate(model.load, *pair) for pair in zip(plain.spectrum.value, barriers_m, strict=True)]
    )
    exact = np.full(rate.shape, np.nan)
    intensity = case.ground_motion.white_noise_m2_s3
    system = model.system
    if intensity and _is_elastic_oscillator(system) and all(r.direction_deg is None for r in case.responses.values()):
        exact, rate = _theory.exact_tail(system.masses_kg[0], system.elements[0], intensity, barriers_m)
        notes.add(Say.ideal_white_noise())
    else:
        notes.add(Say.gaussian_response())
    tails = {
        "share_above": plain.marginal.value,
        "standard_error": plain.marginal.error,
        "exact_share_above": exact,
        "rice_probability": -np.expm1(-rate * duration_s * (1 + case.two_sided)),
    }
    spectra = {
        "response": np.repeat(list(case.responses), len(model.load)),
        "frequency_rad_s": np.tile(model.load.frequencies_rad_s, len(barriers_m)),
        "density_m2_s": plain.spectrum.value.ravel(),
        "standard_error": plain.spectrum.error.ravel(),
    }
    return {
        "marginal_tails": pd.DataFrame(rows | {name: values.ravel() for name, values in tails.items()}),
        "response_spectra": pd.DataFrame(spectra),
    }


_PAGE = "spanlife.studies.first_passage._page:first_passage_findings"
STUDY = Study(FirstPassageCase, [first_passage_tables], _PAGE, "first_passage")
