"""What can go wrong where a structure meets its elements, and what its higher modes would change."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife._base._message import Severity
from spanlife.report._notes import Notes
from spanlife.studies.first_passage._case import FirstPassageCase
from spanlife.studies.first_passage._messages import Say
from spanlife.studies.first_passage._reduction import LinearStructure, Modes, ReductionError
from spanlife.studies.first_passage._structure import modes_limit_rad_s
from spanlife.studies.first_passage._system import Model

_NEGLIGIBLE = 1e-9  # of the greatest displacement in any shape
_LITTLE, _MUCH = 0.01, 0.05  # changes of the peaks; far in the tail, 5 % can double a probability


def check_assembly(case: FirstPassageCase, model: Model, notes: Notes) -> None:
    """Refuse a structure without support, and an element or a response that cannot move and so would seem safe."""
    system, linear = model.system, model.system.linearised
    least = _NEGLIGIBLE * np.abs(linear.shapes).max()
    remedy = "Check its direction_deg, its points and structure.plane."
    for name, strain in zip(case.elements, linear.strains, strict=True):
        if np.abs(strain).max() <= least:
            raise InputError(f"elements.{name}: its ends cannot move apart along its direction. {remedy}")
    # In the order of the state: a node's displacement and speed, and an element's r and q, which start out equal.
    motions = np.concatenate([np.tile(linear.shapes, (1, 2, 1)), np.tile(linear.strains, (1, 2, 1))])
    motions = motions.reshape(-1, len(linear.participation))
    for name, row in zip(case.responses, model.watched[:, : len(motions)], strict=True):
        if np.abs(row @ motions).max() <= least * np.abs(row).max():
            raise InputError(f"responses.{name}: nothing moves along its direction. {remedy}")
    squares, shapes = np.linalg.eigh(linear.stiffness)
    frequencies_rad_s, masses_kg = np.sqrt(np.maximum(squares, 0.0)), (linear.participation @ shapes) ** 2
    loose_kg = masses_kg[frequencies_rad_s < 0.01 * model.load.spacing_rad_s].sum()
    if loose_kg > 1e-4 * masses_kg.sum():
        raise InputError(
            f"elements: nothing holds {loose_kg:.3g} kg against the shaking. Add the missing element, or check the "
            "direction_deg and the stiffness_n_m of those there are."
        )
    main_rad_s = frequencies_rad_s[masses_kg > 0.1 * masses_kg.sum()].tolist()
    if main_rad_s:
        notes.add(Say.main_modes(frequencies_rad_s=main_rad_s))
    if system.modes and system.modes.static:
        static = system.modes.static
        notes.add(
            Say.static_shapes(modes=len(system.modes) - static, limit_rad_s=modes_limit_rad_s(case), shapes=static)
        )
    if modes_limit_rad_s(case) < case.ground_motion.cutoff_rad_s:
        notes.add(Say.modes_below_cutoff())


def report_truncation(
    case: FirstPassageCase, structure: LinearStructure, model: Model, strong: Floats, notes: Notes
) -> None:
    """Integrate strong records again with other modes, and tell how far their peaks move."""
    limit_rad_s = modes_limit_rad_s(case)
    if model.system.modes and model.system.modes.static:
        try:
            change = _departure(model, structure.reduced(3.0 * limit_rad_s), strong)
        except ReductionError:
            notes.add(Say.too_many_modes(limit_rad_s=limit_rad_s))
        else:
            found = {"limit_rad_s": 3.0 * limit_rad_s, "percent": 100 * change}
            if change < _LITTLE:
                notes.add(Say.enough_modes(**found))
            else:
                notes.add(Say.too_few_modes(**found), severity=Severity.WARNING if change < _MUCH else Severity.ALARM)
    if case.structure and case.structure.modes:
        _report_missing_modes(case, structure, model, strong, notes)


def _report_missing_modes(
    case: FirstPassageCase, structure: LinearStructure, model: Model, strong: Floats, notes: Notes
) -> None:
    """Nothing is known of the modes that a table leaves out. Its own highest are the only hint of their effect."""
    squares = structure.stiffness.diagonal()
    highest_rad_s = np.sqrt(squares.max())
    findings = [Say.too_stiff()]
    change = np.inf
    is_lower = squares < squares.max() / 4
    if is_lower.any():
        k, m = (sparse.csc_array(matrix[is_lower][:, is_lower]) for matrix in (structure.stiffness, structure.mass))
        parts = structure.inertia[is_lower], structure.points[..., is_lower], structure.damping_ratios[is_lower]
        if parts[0].any():
            change = _departure(model, LinearStructure(k, m, *parts).reduced(modes_limit_rad_s(case)), strong)
            findings.append(Say.effect_of_upper_modes(percent=100 * change))
    severity = Severity.REMARK if change < _LITTLE else Severity.WARNING
    if highest_rad_s < case.ground_motion.cutoff_rad_s:
        findings.append(Say.load_beyond_table())
        severity = Severity.ALARM
    if severity is not Severity.REMARK:
        findings.append(Say.export_more_modes())
    notes.add(Say.table_ends(highest_rad_s=highest_rad_s, findings=findings), severity=severity)


def _departure(model: Model, modes: Modes, strong: Floats) -> float:
    system = replace(model.system, modes=modes)
    shared = min(system.size, model.system.size)  # responses read nothing from the modes, which end the state
    other = replace(
        model, system=system, watched=np.pad(model.watched[:, :shared], [(0, 0), (0, system.size - shared)])
    )
    return model.departure_from(other.settled(strong)[0], strong)
