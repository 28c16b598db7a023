"""What can go wrong where a structure meets its elements, and what its higher modes would change."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife.report._notes import Notes
from spanlife.studies.first_passage._case import FirstPassageCase
from spanlife.studies.first_passage._reduction import LinearStructure, Modes, ReductionError
from spanlife.studies.first_passage._structure import modes_limit_rad_s
from spanlife.studies.first_passage._system import Model

_NEGLIGIBLE = 1e-9  # of the greatest displacement in any shape
_LITTLE, _MUCH = 0.01, 0.05  # changes of the peaks; far in the tail, 5 % can double a probability


def check_assembly(case: FirstPassageCase, model: Model, notes: Notes) -> None:
    """Refuse what points where nothing moves, since it would seem safe, and a structure that nothing holds."""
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
    if (loose_kg := masses_kg[frequencies_rad_s < 0.01 * model.load.spacing_rad_s].sum()) > 1e-4 * masses_kg.sum():
        raise InputError(
            f"elements: nothing holds {loose_kg:.3g} kg against the shaking. Add the missing element, or check the "
            "direction_deg and the stiffness_n_m of those there are."
        )
    if heavy := [f"{w:.3g}" for w in frequencies_rad_s[masses_kg > 0.1 * masses_kg.sum()]]:
        notes.check(f"With each element at its stiffest, the modes at {', '.join(heavy)} rad/s move the most mass.")
    if system.modes and system.modes.static:
        notes.assume(
            f"The structure has {len(system.modes) - system.modes.static} modes up to {modes_limit_rad_s(case):.4g} "
            f"rad/s. Higher ones act through {system.modes.static} static shapes."
        )
    if modes_limit_rad_s(case) < case.ground_motion.cutoff_rad_s:
        notes.alarm("structure.modes_up_to_rad_s is below the cutoff, so resonances may be lost. Raise or remove it.")


def report_truncation(
    case: FirstPassageCase, structure: LinearStructure, model: Model, strong: Floats, notes: Notes
) -> None:
    """Integrate strong records again with other modes, and tell how far their peaks move."""
    limit_rad_s = modes_limit_rad_s(case)
    if model.system.modes and model.system.modes.static:
        try:
            change = _departure(model, structure.reduced(3.0 * limit_rad_s), strong)
        except ReductionError:
            notes.warn(f"The modes above {limit_rad_s:.4g} rad/s are too many to try. Their effect is not known.")
        else:
            text = f"Modes up to {3.0 * limit_rad_s:.4g} rad/s {_moving(change)}"
            tell = notes.check if change < _LITTLE else notes.warn if change < _MUCH else notes.alarm
            tell(text + " Raise structure.modes_up_to_rad_s." * (change >= _LITTLE))
    if case.structure and case.structure.modes:
        _report_missing_modes(case, structure, model, strong, notes)


def _report_missing_modes(
    case: FirstPassageCase, structure: LinearStructure, model: Model, strong: Floats, notes: Notes
) -> None:
    """Nothing is known of the modes that a table leaves out. Its own highest are the only hint of their effect."""
    squares = structure.stiffness.diagonal()
    highest_rad_s = np.sqrt(squares.max())
    text = (
        f"The table of modes ends at {highest_rad_s:.4g} rad/s. If the structure has higher ones, their flexibility is "
        "missing, so its points are too stiff."
    )
    remedy, change = " Export more modes, or the matrices.", np.inf
    if (is_lower := squares < squares.max() / 4).any():
        k, m = (sparse.csc_array(matrix[is_lower][:, is_lower]) for matrix in (structure.stiffness, structure.mass))
        parts = structure.inertia[is_lower], structure.points[..., is_lower], structure.damping_ratios[is_lower]
        if parts[0].any():
            change = _departure(model, LinearStructure(k, m, *parts).reduced(modes_limit_rad_s(case)), strong)
            text += f" Those above half that frequency {_moving(change)}"
    if highest_rad_s < case.ground_motion.cutoff_rad_s:
        notes.alarm(f"{text} The load reaches further than the table.{remedy}")
    else:
        (notes.remark if change < _LITTLE else notes.warn)(text + remedy * (change >= _LITTLE))


def _moving(change: float) -> str:
    return f"move three in four peaks of strong records by at most {100 * change:.2f} %."


def _departure(model: Model, modes: Modes, strong: Floats) -> float:
    system = replace(model.system, modes=modes)
    shared = min(system.size, model.system.size)  # responses read nothing from the modes, which end the state
    other = replace(
        model, system=system, watched=np.pad(model.watched[:, :shared], [(0, 0), (0, system.size - shared)])
    )
    return model.departure_from(other.settled(strong)[0], strong)
