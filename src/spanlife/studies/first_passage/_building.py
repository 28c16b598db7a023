"""From the keys of a case to the model that is integrated."""

from pathlib import Path

import numpy as np
import pandas as pd

from spanlife._base._errors import InputError
from spanlife.report._notes import Notes
from spanlife.studies.first_passage._case import FirstPassageCase
from spanlife.studies.first_passage._ground import ground_spectrum
from spanlife.studies.first_passage._reduction import LinearStructure, Modes, ReductionError
from spanlife.studies.first_passage._structure import modes_limit_rad_s, read_structure
from spanlife.studies.first_passage._structure_checks import check_assembly
from spanlife.studies.first_passage._system import Element, Model, System
from spanlife.uncertainty._spectral import Harmonics


def build_model(case: FirstPassageCase, folder: Path = Path(), notes: Notes | None = None) -> Model:
    return build_parts(case, folder, notes or Notes())[0]


def build_parts(
    case: FirstPassageCase, folder: Path, notes: Notes
) -> tuple[Model, LinearStructure | None, pd.DataFrame]:
    """Return the model, with the whole structure and the ground's spectrum that it is made from."""
    motion, ground = case.ground_motion, ground_spectrum(case, folder, notes)
    load = Harmonics.of(lambda _: ground["density_m2_s3"].to_numpy(), motion.cutoff_rad_s, motion.lines)
    structure = read_structure(case, folder, notes)
    try:
        model = _assemble(case, load, structure.reduced(modes_limit_rad_s(case)) if structure else None)
    except ReductionError as error:
        raise InputError(f"structure: {error}") from None
    if model.system.fastest_rad_s() > 1000 * motion.cutoff_rad_s:
        raise InputError(
            "elements: the system is over 1000 times as fast as the load. Check the units of masses (kg) and "
            "stiffnesses (N/m)."
        )
    if structure:
        check_assembly(case, model, notes)
    return model, structure, ground


def _assemble(case: FirstPassageCase, load: Harmonics, modes: Modes | None) -> Model:
    nodes = [*case.masses_kg, *case.points_in_use()]
    names = list(case.elements)
    elements = []
    for e in case.elements.values():
        first, second = (None if end == "ground" else nodes.index(end) for end in e.between)
        direction_rad = None if e.kind == "friction" else np.radians(e.direction_deg)
        law = (e.knee_m or 1.0, e.second_stiffness_n_m, e.plastic_m or 0.0, e.residual_share)
        series_n_m = e.series_stiffness_n_m or np.inf
        elements.append(Element((first, second), e.stiffness_n_m, e.damping_kg_s, direction_rad, *law, series_n_m))
    system, watched = (
        System(list(case.masses_kg.values()), elements, np.radians(case.ground_motion.direction_deg), modes),
        [],
    )
    for response in case.responses.values():
        along_rad = None if response.direction_deg is None else np.radians(response.direction_deg)
        if node := response.mass or response.point:
            watched.append(system.displacement(nodes.index(node), along_rad))
        else:
            read = system.deformation if response.element else system.series_deformation
            watched.append(read(names.index(response.element or response.series_spring or ""), along_rad))
    return Model(
        system, load, np.array(watched), 2, case.convention == "B", case.window == "both-periods", case.two_sided
    )
