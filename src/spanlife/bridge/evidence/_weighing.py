"""Readings are combined with the case by a Bayesian update, or replace its values. They may also contradict it."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats
from spanlife._base._message import Message
from spanlife.bridge.evidence._case_update import CaseUpdate
from spanlife.bridge.evidence._measurements import Measurement, direct
from spanlife.bridge.evidence._messages import Say
from spanlife.bridge.evidence._readings import Estimate, from_readings
from spanlife.bridge.evidence._restating import FACTORS, OF_ONE_JOINT, in_order_of_moving, is_movable, new_mean
from spanlife.bridge.evidence._shared_keys import Combined, Weighed
from spanlife.bridge.reliability._variable_words import in_words
from spanlife.uncertainty._statistics import Z_95
from spanlife.uncertainty._updating import CONTRADICTING, Posterior, settled, spread, weighed
from spanlife.uncertainty._variables import Variable
from spanlife.uncertainty._vector import RandomVector

_GREATEST_COV = 1.5  # that a case may state


class Readings(NamedTuple):
    subject: Message  # as in "the readings of ..."
    measurement: Measurement
    specimens: Sequence[Floats]  # of each reading, less what the case's means give


def is_weighed(
    update: CaseUpdate, how: Weighed, subject: Message, variable: Message | str, surprise: float | None
) -> bool:
    """Decide whether readings get a Bayesian update, and note if they contradict the case.

    `surprise` is how many standard deviations they lie from it, or None if it declares no scatter of `variable`.
    """
    if surprise is None:
        if how.combine == "bayes":
            raise ValueError(f"'combine: bayes' needs a scatter of {variable} under uncertainty.variables")
        if how.combine is None and getattr(how, "prior_samples", None):
            update.notes.add(Say.no_prior_for_samples(variable=variable))
        elif how.combine is None and update.inputs.uncertainty:
            update.notes.add(Say.no_prior(variable=variable))
        return False
    weighs = how.combine != "replace"
    if surprise > CONTRADICTING:
        update.contradictions.append((subject, "weighed" if weighs else "alone", surprise))
    return weighs != (subject in update.the_other_way)


def _posterior(
    update: CaseUpdate, how: Weighed, readings: Readings, vector: RandomVector | None, held: Collection[str] = ()
) -> Posterior | None:
    """Update these variables with the readings. Return None if the readings replace the case's values."""
    measurement, posterior = readings.measurement.seen_in(readings.specimens), None
    stds = {name: spread(variable) for name, variable in vector.variables.items()} if vector else {}
    if vector and measurement.is_weighed_with([name for name, std in stds.items() if std]):
        if isinstance(how, Combined) and how.prior_samples:
            prior = [
                abs(row[name]) * stds[name] for row, name in zip(measurement.slopes, measurement.variables, strict=True)
            ]
            measurement = replace(measurement, scatter=np.sqrt(how.prior_samples) * np.array(prior), shared=0.0)
        counts, means = np.array([(len(values), values.mean()) for values in readings.specimens]).T
        posterior = _weighed(vector, measurement, measurement.errors(counts), means, held)
    surprise = posterior.surprise if posterior else None
    return posterior if is_weighed(update, how, readings.subject, measurement.variables[0], surprise) else None


def _weighed(
    vector: RandomVector, measurement: Measurement, errors: Floats, deviations: Floats, held: Collection[str]
) -> Posterior:
    """Update with readings that are not linear in the standard normal variables, such as a lognormal width."""
    at_means = weighed(vector, measurement.slopes, errors, deviations, held)
    if measurement.reads == "linearised":
        return at_means
    linearised = partial(measurement.linearised, vector.variables)
    slopes, deviations, has_settled = settled(vector, linearised, errors, deviations, held)
    if not has_settled:
        raise ValueError("the readings are too far from the case for a Bayesian update")
    posterior = weighed(vector, slopes, errors, deviations, held)
    shift = linearised(dict(zip(vector.variables, posterior.moves, strict=True)))[1]
    return posterior._replace(shift=shift, std_before=at_means.std_before, surprise=at_means.surprise)


def estimate_of(
    update: CaseUpdate, how: Weighed, variable: str, values: Floats, mean: float, scale: float = 1.0
) -> Estimate:
    """Estimate one value from readings of itself. The variable's scatter is in units of `scale`."""
    declared = update.declared().get(variable)
    alone = RandomVector({variable: declared.build(mean / scale)}) if declared else None
    subject = Say.the_variable(name=in_words(variable))
    readings = Readings(subject, direct(variable, mean / scale), [(values - mean) / scale])
    posterior = _posterior(update, how, readings, alone)
    if posterior is None:
        return from_readings(values) if len(values) > 1 else Estimate(values[0], np.nan, np.nan)
    after = posterior.variables[variable]
    assert after.std is not None and alone
    variance_left = (spread(after) / spread(alone.variables[variable])) ** 2
    update.direct_readings.append((variable, float(posterior.moves[0]), variance_left))
    return Estimate.of(scale * after.mean, scale * after.std, np.inf, std=scale * after.std)._replace(
        alone=values.mean()
    )


def held_variables(vector: RandomVector) -> set[str]:
    """Name the variables that no key of the case stands for. They keep their mean and scatter."""
    return {name for name in vector.variables if not is_movable(name)}


def weigh(update: CaseUpdate, how: Weighed, readings: Readings, joints: Sequence[str] = ()) -> Posterior | None:
    """Update the variables that the readings depend on. Return None if the readings replace the case's values.

    Readings at some `joints` alone move the values of those joints and of the whole bridge. One scatter serves all
    joints, so that of a joint's own values then stays. The readings' slopes refer to the first of the joints.
    """
    sampling, joints = update.inputs.uncertainty, joints or list(update.bridge.joints)
    vector = sampling.build(update.means(joints[0])) if sampling else None
    posterior = _posterior(update, how, readings, vector, held_variables(vector) if vector else ())
    if posterior is None:
        return None
    assert vector
    _restate(update, vector, posterior, joints)
    return posterior


def move_correlated_variables(update: CaseUpdate) -> None:
    """After readings of some variables themselves, move and narrow the other variables that are correlated with them.

    That needs readings which stand for the whole bridge. Of any others, `CaseUpdate` warns.
    """
    sampling = update.inputs.uncertainty
    times_read = Counter(name for name, _, _ in update.direct_readings)
    correlated = {name for row in sampling.correlations for name in row[:2]} if sampling else set()
    readings = [
        (name, move, variance_left)
        for name, move, variance_left in update.direct_readings
        if name in correlated and times_read[name] == 1 and update.is_replaced(name) and variance_left < 1.0
    ]
    if not (sampling and readings):
        return
    vector = sampling.build(update.means())
    # In standard deviations: the error and the value of a reading that alone would move a variable just so.
    slopes = [{name: 1.0 / spread(vector.variables[name])} for name, _, _ in readings]
    errors = np.diag([left / (1.0 - left) for _, _, left in readings])
    deviations = np.array([move / (1.0 - left) for _, move, left in readings])
    posterior = weighed(vector, slopes, errors, deviations, held_variables(vector))
    others = {name: variable for name, variable in posterior.variables.items() if name not in times_read}
    _restate(update, vector, posterior._replace(variables=others), list(update.bridge.joints))
    update.with_correlations.update(name for name, _, _ in readings)


def _restate(update: CaseUpdate, vector: RandomVector, posterior: Posterior, joints: Sequence[str]) -> None:
    """Enter the variables' new means, scatters and correlations into the case."""
    sampling = update.inputs.uncertainty
    assert sampling
    kept = () if set(joints) == set(update.bridge.joints) else OF_ONE_JOINT
    for name in in_order_of_moving(posterior.variables):
        before = vector.variables[name]
        after = posterior.variables[name]
        scales = name in sampling.scaled()
        update.set_all(new_mean(update.bridge, name, before.mean, after.mean, joints, scales=scales))
        if name not in kept:
            # A moment may come out near zero, where a cov says little. Only several joints need one.
            as_cov = scales and (len(joints) > 1 or not name.endswith("_moment"))
            update.declare(name, _stated_scatter(name, after, as_cov=as_cov))
    update.set(["uncertainty", "correlations"], _correlations(vector, posterior.correlations, kept))


def _stated_scatter(name: str, variable: Variable, *, as_cov: bool) -> dict[str, str | float]:
    unit, std = max(variable.mean, 0.01) if name in FACTORS else 1.0, variable.std or 0.0
    size = {"cov": min(std / abs(variable.mean), _GREATEST_COV)} if as_cov else {"std": std / unit}
    ends = {key: end / unit for key, end in (("lower", variable.lower), ("upper", variable.upper)) if np.isfinite(end)}
    return {"distribution": variable.distribution, **size, **ends}


def _correlations(
    prior: RandomVector, found: Mapping[tuple[str, str], float], kept: Collection[str]
) -> list[list[str | float]]:
    """List the correlations after the readings. Variables that keep their scatter keep their correlations too."""
    if kept:
        mixed = {pair: value for pair, value in found.items() if not set(pair) & set(kept)}
        mixed |= {pair: value for pair, value in prior.correlations.items() if set(pair) & set(kept)}
        try:
            found = RandomVector(prior.variables, mixed).correlations
        except ValueError:  # the old and the new ones contradict one another
            found = prior.correlations
    return [[*pair, value] for pair, value in found.items()]


def ratio(posterior: Posterior, reading: int, specimens: Floats) -> Estimate:
    """Return the factor on the case's value after a Bayesian update with the reading of a logarithm."""
    value, std = float(np.exp(posterior.shift[reading])), posterior.std[reading]
    return Estimate(
        value, value * np.exp(-Z_95 * std), value * np.exp(Z_95 * std), value * std, np.exp(specimens.mean())
    )


def log_ratios(values: Floats, expected: float) -> Floats:
    """Turn specimens into deviations of a logarithm, whose mean is that of their own mean."""
    return np.log(values.mean() / expected) + values / values.mean() - 1.0
