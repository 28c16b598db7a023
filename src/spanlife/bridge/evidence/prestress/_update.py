"""Specimens of creep and shrinkage, cut tendons and decompression moments update the prestress."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.bridge._bridge import Bridge
from spanlife.bridge.evidence._case_update import CaseUpdate
from spanlife.bridge.evidence._readings import Estimate, weighted
from spanlife.bridge.evidence._weighing import Readings, held_variables, weigh
from spanlife.bridge.evidence.prestress import _specimens
from spanlife.bridge.evidence.prestress._keys import PrestressReading, PrestressReadings, Specimen
from spanlife.bridge.evidence.prestress._messages import Say
from spanlife.bridge.evidence.prestress._remaining import PrestressModel, PrestressProbe
from spanlife.formats.tables._table import Column
from spanlife.structure._b3 import B3
from spanlife.uncertainty._updating import Posterior, Slopes, settled, spread

AGE, COMPLIANCE = Column("age_days", "days", ("age",)), Column("compliance_per_tpa")
SHRINKAGE, WATER = Column("shrinkage_um_m", "um/m", ("shrinkage",)), Column("water_lost", "share")


def specimen_model(bridge: Bridge, specimen: Specimen) -> B3:
    model = bridge.build_loss_model()
    assert model and isinstance(model.concrete, B3)
    return replace(
        model.concrete, notional_size_m=specimen.notional_size_m, relative_humidity=specimen.relative_humidity
    )


def prestress(measured: PrestressReadings, update: CaseUpdate) -> None:
    if measured.shrinkage:
        _shrinkage(measured.shrinkage, update)
    if measured.creep:
        loss = update.bridge.prestress_loss
        table = update.read(measured.creep.readings, "creep", [AGE, COMPLIANCE], 4)
        loaded_days = measured.creep.loaded_at_days or loss.stressed_at_days
        model = replace(specimen_model(update.bridge, measured.creep), creep_factor=1.0)
        days = table.within(AGE, loaded_days, 40_000)
        compliance = 1e-6 * table.within(COMPLIANCE, 10, 1000)
        estimate, fitted = _specimens.creep_factor(model, days, compliance, loaded_days)
        update.record("Factor on B3's creep, p2", loss.creep_factor, estimate, len(table))
        update.set(["prestress_loss", "creep_factor"], estimate.value)
        before = model.compliance_per_mpa(days, loaded_days)
        for series, values in {"before": before, "fitted": fitted, "readings": compliance}.items():
            update.plot("creep", series, days, 1e6 * values)
    if measured.creep or measured.shrinkage:
        update.notes.add(Say.scatter_stays())
    if measured.readings:
        _weigh_prestress(measured, update)


def _shrinkage(specimen: Specimen, update: CaseUpdate) -> None:
    loss = update.bridge.prestress_loss
    table = update.read(specimen.readings, "shrinkage", [AGE, SHRINKAGE])
    before = specimen_model(update.bridge, specimen)
    model = replace(before, shrinkage_factor=1.0)
    days = table.within(AGE, model.drying_from_days + 1e-3, 40_000)
    shrinkage = 1e-6 * np.abs(table.within(SHRINKAGE, -3000, 3000))
    if table.has(WATER):
        estimate = _specimens.half_time_factor(replace(model, half_time_factor=1.0), days, table.within(WATER, 0, 1))
        update.record("Factor on B3's half-time of shrinkage", loss.half_time_factor, estimate, len(table))
        update.set(["prestress_loss", "half_time_factor"], estimate.value)
        model = replace(model, half_time_factor=estimate.value)
    else:
        update.notes.add(Say.no_water())
    estimate, fitted = _specimens.shrinkage_factor(model, days, shrinkage)
    update.record("Factor on B3's shrinkage, p6", loss.shrinkage_factor, estimate, len(table))
    update.set(["prestress_loss", "shrinkage_factor"], estimate.value)
    for series, values in {"before": before.shrinkage(days), "fitted": fitted, "readings": shrinkage}.items():
        update.plot("shrinkage", series, days, 1e6 * values)


def _value(reading: PrestressReading) -> float:
    return reading.released_strain or reading.decompression_moment_knm or 0.0


def _probe(reading: PrestressReading, update: CaseUpdate) -> PrestressProbe:
    joint, years = update.joint(reading.joint, reading.year), float(reading.year - update.bridge.opened)
    if reading.released_strain:
        return PrestressProbe(joint, years, reading.layer - 1)
    return PrestressProbe(joint, years, opens_bottom=_value(reading) >= 0.0)


def _scale_of(reading: PrestressReading, probe: PrestressProbe, update: CaseUpdate) -> float:
    """Return the factor on the losses that fits one reading."""
    scale = probe.loss_scale_for(_value(reading))
    if reading.released_strain:
        stress_mpa = probe.joint.tendon_modulus_mpa * reading.released_strain
        initial_mpa = probe.joint.tendon_modulus_mpa * probe.joint.tendons[reading.layer - 1].prestrain
        observation = Say.cut_tendon(
            stress_mpa=stress_mpa, percent=100 * stress_mpa / initial_mpa, initial_mpa=initial_mpa
        )
    else:
        observation = Say.joint_opened(moment_knm=reading.decompression_moment_knm)
    percents = {"percent": 100 * scale * probe.loss, "model_percent": 100 * probe.loss}
    update.notes.add(Say.loss(observation=observation, **percents), reading.joint)
    return scale


def _weigh_prestress(measured: PrestressReadings, update: CaseUpdate) -> None:
    update.source(measured)
    update.taken["cut-tendon"] = len(measured.readings)
    probes = [_probe(reading, update) for reading in measured.readings]
    scales = np.array([_scale_of(*pair, update) for pair in zip(measured.readings, probes, strict=True)])
    errors = np.array([reading.scatter / probe.loss for reading, probe in zip(measured.readings, probes, strict=True)])
    joints = list(dict.fromkeys(reading.joint for reading in measured.readings))
    unread = [name for name in update.bridge.joints if name not in joints]
    if measured.holds_for == "all-joints":
        joints, unread = joints + unread, []
    posterior = weigh(update, measured, _linear_readings(measured.readings, probes, update), joints)
    if posterior:
        _record_weighed(measured.readings, probes[0], posterior, weighted(scales, errors).value, update)
        kept = Say.own_prestress_and_moments()
    elif measured.holds_for == "all-joints" or (len(joints) == 1 and ("loss_scale" in update.declared() or not unread)):
        _replace_losses_of_bridge(scales, errors, update)
        kept = Say.own_initial_prestress()
    else:
        _replace_losses_of_joints(measured.readings, scales, errors, update)
        kept = Say.prestress_and_losses()
    if unread and measured.holds_for is None:
        update.notes.add(Say.unread_joints(joints=unread, kept=kept))


def _linear_readings(
    readings: Sequence[PrestressReading], probes: Sequence[PrestressProbe], update: CaseUpdate
) -> Readings:
    """Linearise the readings at the variables' updated values, which may be far from the case's means."""
    sampling, scatter = update.inputs.uncertainty, np.array([reading.scatter for reading in readings])
    observed = np.array([_value(each) / probe.per_prestress for each, probe in zip(readings, probes, strict=True)])
    vectors = [sampling.build(update.means(reading.joint)) for reading in readings] if sampling else []
    variables = [vector.variables for vector in vectors] or [{}] * len(readings)
    model = PrestressModel(probes, variables, sampling.scaled() if sampling else frozenset(), scatter)
    measurement, predicted = model.linearised({})
    if not measurement.is_weighed_with([name for name, variable in variables[0].items() if spread(variable)]):
        return Readings(Say.subject(), measurement, list((observed - predicted)[:, None]))

    def linearised(moves: Mapping[str, float]) -> tuple[Slopes, Floats]:
        there, predicted = model.linearised(moves)
        return there.slopes, predicted

    # The life model cuts off a negative factor, and would show no slope there.
    least = [-0.95 / spread(v) if name == "loss_scale" and spread(v) else -np.inf for name, v in variables[0].items()]
    held, errors = held_variables(vectors[0]), measurement.errors(1.0)
    slopes, deviations, has_settled = settled(vectors[0], linearised, errors, observed, held, least)
    if not has_settled:
        update.notes.add(Say.no_convergence())
    return Readings(Say.subject(), replace(measurement, slopes=slopes), list(deviations[:, None]))


def _record_weighed(
    readings: Sequence[PrestressReading],
    before: PrestressProbe,
    posterior: Posterior,
    scale_alone: float,
    update: CaseUpdate,
) -> None:
    """Record what the model predicts for the first reading, before and after."""
    first, std = readings[0], posterior.std[0]
    change = _probe(first, update).at_mean - before.at_mean
    if first.released_strain:
        quantity, unit = f"Prestress left in {first.year}, over the case's initial one", 1.0
        prior, value = 1.0 - before.loss, 1.0 - before.loss + change / before.per_prestress
        alone = 1.0 - before.loss * scale_alone
    else:
        quantity = f"Decompression moment of {first.joint} in {first.year}, kNm"
        unit = abs(before.per_prestress)
        prior, value, alone = before.at_mean, before.at_mean + change, _value(first)
    estimate = Estimate.of(value, unit * std, np.inf, std=unit * std)._replace(alone=alone)
    update.record(quantity, prior, estimate, len(readings), unit * posterior.std_before[0])


def _replace_losses_of_bridge(scales: Floats, errors: Floats, update: CaseUpdate) -> None:
    factor = weighted(scales, errors)
    update.record("Factor on the losses", 1.0, factor, len(scales), update.prior_std("loss_scale", 1.0))
    update.set(["prestress_loss", "scale"], update.bridge.prestress_loss.scale * factor.value)
    update.scatter("loss_scale", "normal", std=factor.std / max(factor.value, 0.1))


def _replace_losses_of_joints(
    readings: Sequence[PrestressReading], scales: Floats, errors: Floats, update: CaseUpdate
) -> None:
    """Give each joint the losses that its own readings show."""
    read_at = np.array([reading.joint for reading in readings])
    for name in dict.fromkeys(read_at.tolist()):
        is_here = read_at == name
        factor = weighted(scales[is_here], errors[is_here])
        if factor.value < 0.0:
            update.notes.add(Say.negative_loss(), name)
            continue
        update.record(f"Factor on the losses of {name}", 1.0, factor, int(is_here.sum()))
        update.set(["joints", name, "loss_factor"], update.bridge.joints[name].loss_factor * factor.value)
        update.scatter("loss_scale", "normal", std=factor.std / max(factor.value, 0.1))
