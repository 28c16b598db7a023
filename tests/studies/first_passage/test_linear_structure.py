"""A linear structure with devices between its points. The references are closed forms, and SciPy's integrator on all
degrees of freedom. The structures are invented."""

import runpy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from plain_oscillators import plain_structure_peaks
from scipy import io, linalg, sparse
from support import ROOT, study_case, write_case

from spanlife import InputError, assess
from spanlife.case._load import load_case
from spanlife.cli import main
from spanlife.report._notes import ALARM, WARNING, Notes
from spanlife.studies.first_passage import _reduction
from spanlife.studies.first_passage._building import build_model, build_parts
from spanlife.studies.first_passage._reduction import LinearStructure, ReductionError

BRIDGE = ROOT / "config" / "cases" / "bridge-model"
ASSEMBLE = runpy.run_path(str(BRIDGE / "assemble.py"))
DEVICE = {"kind": "friction", "stiffness_n_m": 4e5, "knee_m": 0.004, "plastic_m": 0.006, "residual_share": 0.1}
MATRICES = {"stiffness": "k.mtx", "mass": "m.mtx", "dofs": "dofs.csv"}
MODES = {"modes": "modes.csv", "shapes": "shapes.csv"}


def chain(springs_n_m):
    """The stiffness of masses in a row, the first of which is tied to the ground."""
    strains = np.eye(len(springs_n_m)) - np.eye(len(springs_n_m), k=-1)
    return strains.T @ np.diag(springs_n_m) @ strains


def frame(folder, files=MATRICES, modes=8, kg=1.0, structure=None, **changes):
    """Write four storeys whose x and y are coupled, as matrices and as modes. Return the case's path, K and M."""
    k = np.kron(chain([4e6, 3e6, 2e6, 3e7]), [[1.0, 0.2], [0.2, 0.6]])
    m = np.diag(np.repeat([3e3, 2e3, 2e3, 1e3], 2))
    for name, matrix in (("k", k), ("m", m)):
        io.mmwrite(folder / f"{name}.mtx", sparse.coo_array(matrix / kg))
    nodes = np.repeat([10, 20, 30, 40], 2)
    pd.DataFrame({"node": nodes, "direction": ["ux", "uy"] * 4}).to_csv(folder / "dofs.csv", index=False)
    squares, shapes = linalg.eigh(k, m, subset_by_index=(0, modes - 1))
    shapes /= np.abs(shapes).max(axis=0)  # so that the modal masses are not 1
    masses = np.diag(shapes.T @ m @ shapes)
    listed = {"mode": np.arange(modes) + 1, "frequency_hz": np.sqrt(squares) / 2 / np.pi, "modal_mass": masses / kg}
    listed |= {f"participation_{axis}": shapes.T @ m @ np.tile(np.eye(2)[i], 4) / masses for i, axis in enumerate("xy")}
    pd.DataFrame(listed).to_csv(folder / "modes.csv", index=False)
    lines = {"mode": np.tile(listed["mode"], 4), "node": np.repeat(nodes[::2], modes)}
    pd.DataFrame(lines | {"ux": shapes[::2].ravel(), "uy": shapes[1::2].ravel()}).to_csv(
        folder / "shapes.csv", index=False
    )
    keys = {"unit_system": "N-m-kg", "total_mass_kg": 8e3, "damping_ratio": 0.03, "points": {"low": 10, "top": 40}}
    case = {
        "format": 1,
        "study": "first-passage",
        "ground_motion": {"white_noise_m2_s3": 0.3, "cutoff_rad_s": 40, "lines": 8, "direction_deg": 25},
        "structure": files | keys | (structure or {}),
        "elements": {"brace": DEVICE | {"between": ["low", "top"], "damping_kg_s": 500}},
        "responses": {
            "top": {"point": "top", "highest_barrier_m": 0.1},
            "across": {"element": "brace", "direction_deg": 115, "highest_barrier_m": 0.1},
        },
        "methods": ["monte-carlo"],
        "samples": 100,
    }
    return write_case(folder, case | changes), k, m


def peaks(path, count=4, substeps=40):
    model = replace(build_model(load_case(path), path.parent), substeps=substeps)
    coefficients = model.load.draw(count, np.random.default_rng(1))
    return model(coefficients).peaks_m, model.load, coefficients


def notes_of(path, rank=None):
    notes = assess(path, until="stochastic")["notes"]
    return " ".join(notes["text"][(notes["rank"] == rank) | (rank is None)])


def test_a_frame_with_a_planar_device_and_a_tuned_mass_meets_scipy(tmp_path):
    tie = {"kind": "bilinear", "between": ["top", "damper"], "stiffness_n_m": 5e4, "direction_deg": 25}
    tie |= {"knee_m": 0.01, "second_stiffness_n_m": 9e4, "damping_kg_s": 800}
    elements = {"brace": DEVICE | {"between": ["low", "top"], "damping_kg_s": 500}, "tie": tie}
    path, k, m = frame(tmp_path, structure={"modes_up_to_rad_s": 1000}, masses_kg={"damper": 300}, elements=elements)
    found, load, coefficients = peaks(path, 1, 200)
    k, m = linalg.block_diag(k, np.zeros((2, 2))), linalg.block_diag(m, 300 * np.eye(2))
    dofs = [(node, axis) for node in ("low", 20, 30, "top", "damper") for axis in "xy"]
    expected = plain_structure_peaks(load_case(path), k, m, dofs, load, coefficients[0], 1e-7)
    assert found[0, 0] > 3 * DEVICE["plastic_m"]
    np.testing.assert_allclose(found[0], expected, rtol=3e-4)  # the peaks are sought at 4000 times


@pytest.mark.parametrize("records", [1, pytest.param(4, marks=pytest.mark.slow)])
def test_the_reduced_bridge_meets_scipy_on_all_its_degrees_of_freedom(tmp_path, records):
    # The quick run has a fifth of the lines, and so of the duration.
    case = study_case(tmp_path, "bridge-friction", ground_motion={"lines": 10 if records == 1 else 50})
    model = build_model(case, tmp_path)
    coefficients = 2.0 * model.load.draw(records, np.random.default_rng(3))
    found = model.settled(coefficients)[0](coefficients).peaks_m
    k, m = (io.mmread(BRIDGE / f"{name}.mtx").toarray() for name in ("stiffness", "mass"))
    names = {node: name for name, node in case.structure.points.items()}
    dofs = [(names.get(node, node), way.lstrip("u")) for node, way in pd.read_csv(BRIDGE / "dofs.csv").to_numpy()]
    expected = [plain_structure_peaks(case, k, m, dofs, model.load, row, 1e-6, "Radau") for row in coefficients]
    assert found[:, 1].max() > 0.02  # the device slides
    np.testing.assert_allclose(found, expected, rtol=0.006)  # twice what the substeps are settled to


def test_the_bridges_files_are_what_its_script_writes_and_meet_beam_theory(tmp_path):
    ASSEMBLE["write"](tmp_path)
    for name in ("stiffness.mtx", "mass.mtx"):
        np.testing.assert_allclose(io.mmread(tmp_path / name).toarray(), io.mmread(BRIDGE / name).toarray(), atol=1e-3)
    assert (tmp_path / "dofs.csv").read_text() == (BRIDGE / "dofs.csv").read_text()
    modes = build_model(study_case(tmp_path, "bridge-friction"), tmp_path).system.modes
    free_beam_rad_s = np.array([0.0, 4.73004, 10.99561]) ** 2 * np.sqrt(34e9 * 100 / 35e3) / 150**2  # symmetric ones
    np.testing.assert_allclose(modes.frequencies_rad_s[:3], free_beam_rad_s, rtol=1e-4)
    assert modes.participation[0] ** 2 == pytest.approx(75 * 35e3)
    flexibility = (modes.shapes[-1, 1, 1:] ** 2 / modes.frequencies_rad_s[1:] ** 2).sum()
    assert flexibility == pytest.approx(10**3 / (3 * 34e9 * 2 * 4**3 / 12), rel=1e-4)


def test_a_structure_alone_meets_its_transfer_function(tmp_path):
    motion = {"white_noise_m2_s3": np.pi, "cutoff_rad_s": 40, "lines": 100}
    responses = {"top": {"point": "top", "highest_barrier_m": 1}}
    keys = {"damping_ratio": 0.1, "modes_up_to_rad_s": 1000}
    path, k, m = frame(tmp_path, structure=keys, elements={}, responses=responses, ground_motion=motion)
    model = replace(build_model(load_case(path), tmp_path), substeps=32)
    c = 0.2 * m @ linalg.sqrtm(linalg.solve(m, k)).real
    gains = [linalg.solve(k + 1j * w * c - w**2 * m, m @ np.tile([1, 0], 4))[6] for w in model.load.frequencies_rad_s]
    found = model.load.periodogram(model(model.load.draw(1, np.random.default_rng(0), False)).samples_m)
    np.testing.assert_allclose(found[0, 0, :-1], np.abs(gains[:-1]) ** 2, rtol=1e-3)


def test_modes_matrices_and_unit_systems_give_the_same_peaks(tmp_path):
    expected = peaks(frame(tmp_path)[0])[0]
    for files in (MATRICES, MODES):  # a slinch is 175.1268 kg, and a slug 14.5939 kg
        for system, kg in (("N-m-kg", 1), ("N-mm-t", 1e3), ("lbf-in", 175.1268), ("kip-ft", 14593.9)):
            found = peaks(frame(tmp_path, files, kg=kg, structure={"unit_system": system})[0])[0]
            np.testing.assert_allclose(found, expected, rtol=1e-4)


def test_abaqus_columns_with_supports_and_y_upwards_give_the_same_peaks(tmp_path):
    path, k, m = frame(tmp_path)
    expected, labels = peaks(path)[0], [f"{node},{way}" for node in (10, 20, 30, 40) for way in (1, 3)]
    for name, matrix, support in (("k", k, ["5,1, 5,1, 1.0e+36", "5,3, 5,3, 1.0e+36"]), ("m", m, [])):
        lines = [
            f"{labels[i]}, {labels[j]}, {matrix[i, j]:.15e}" for i, j in zip(*np.tril(matrix).nonzero(), strict=True)
        ]
        (tmp_path / f"{name}.txt").write_text("\n".join(support + lines))
    path = frame(tmp_path, {"stiffness": "k.txt", "mass": "m.txt"}, structure={"plane": "xz"})[0]
    np.testing.assert_allclose(peaks(path)[0], expected, rtol=1e-6)


def test_each_mode_keeps_its_own_damping(tmp_path):
    path = frame(tmp_path, MODES, structure={"damping_ratio": None, "modes_up_to_rad_s": 1000})[0]
    ratios = np.arange(1, 9) / 100
    pd.read_csv(tmp_path / "modes.csv").assign(damping_ratio=ratios)[::-1].to_csv(tmp_path / "modes.csv", index=False)
    np.testing.assert_allclose(build_model(load_case(path), tmp_path).system.modes.damping_ratios, ratios)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("dense_rows", [0, 600])
def test_a_reduction_keeps_the_lower_modes_and_all_static_displacements(seed, dense_rows, monkeypatch):
    monkeypatch.setattr(_reduction, "_DENSE_ROWS", dense_rows)
    rng = np.random.default_rng(seed)
    # Two equal parts give each mode twice, and some rows have no mass.
    k = np.kron(np.eye(2), chain(10 ** rng.uniform(6, 9, 30)))
    m = np.diag(np.tile(10 ** rng.uniform(2, 4, 30) * (rng.random(30) < 0.7), 2))
    points, inertia = np.eye(60)[rng.choice(60, 4, replace=False)], m.sum(axis=1)
    exact_rad_s = linalg.eigvalsh(m, k)[::-1][:12] ** -0.5
    limit_rad_s = exact_rad_s[2 * seed] * 0.99
    whole = LinearStructure(sparse.csc_array(k), sparse.csc_array(m), inertia, points.reshape(2, 2, 60), np.zeros(60))
    modes = whole.reduced(limit_rad_s)
    np.testing.assert_allclose(modes.frequencies_rad_s[: -modes.static], exact_rad_s[: 2 * seed], rtol=1e-6)
    assert modes.frequencies_rad_s.max() <= 3 * limit_rad_s
    shapes, expected = np.vstack([modes.shapes.reshape(4, -1), modes.participation]), np.vstack([points, inertia])
    found, expected = shapes / modes.frequencies_rad_s**2 @ shapes.T, expected @ linalg.solve(k, expected.T)
    scale = np.sqrt(np.outer(np.diag(expected), np.diag(expected)))
    np.testing.assert_allclose(found / scale, expected / scale, atol=1e-4)  # the shift is 1e-4 of the limit's square


@pytest.mark.parametrize(
    ("k", "m", "message"),
    [
        ([[1, 0], [0, 0]], [[1, 0], [0, 0]], "neither stiffness nor mass"),
        ([[1, 2], [2, 1]], [[1, 0], [0, 1]], "or a negative stiffness"),
        ([[1, -1.005], [-1.005, 1]], [[1, 0], [0, 1]], "a mode has a negative stiffness"),
        ([[1, 0], [0, 1]], [[1, 2], [2, 1]], "negative mass"),
    ],
)
def test_an_impossible_structure_is_refused(k, m, message):
    k, m = (sparse.csc_array(np.array(matrix, float)) for matrix in (k, m))
    with pytest.raises(ReductionError, match=message):
        LinearStructure(k, m, np.ones(2), np.eye(2)[None], np.zeros(2)).reduced(10.0)


def test_truncation_is_reported_and_its_figure_is_the_true_error(tmp_path):
    assert "Raise" not in notes_of(frame(tmp_path)[0]).replace("Raise cutoff", "")
    exact = peaks(frame(tmp_path, structure={"modes_up_to_rad_s": 1000})[0], 64)[0]
    path = frame(tmp_path, structure={"modes_up_to_rad_s": 17})[0]
    error = (np.quantile(np.abs(peaks(path, 64)[0] - exact), 0.75, axis=0) / exact.mean(axis=0)).max()
    text = notes_of(path)
    stated = float(text.partition("Modes up to 51 rad/s")[2].partition("at most ")[2].split()[0]) / 100
    assert stated == pytest.approx(error, rel=0.5)  # from other, stronger records
    assert "Raise structure.modes_up_to_rad_s" in text and "is below the cutoff" in notes_of(path, ALARM)


def test_a_short_table_of_modes_is_reported(tmp_path):
    alarms = notes_of(frame(tmp_path, MODES, modes=2)[0], ALARM)
    assert "The load reaches further than the table" in alarms and "The remaining mass causes no load" in alarms
    assert "The modes above half that frequency move" in notes_of(frame(tmp_path, MODES, modes=4)[0], WARNING)
    assert not notes_of(frame(tmp_path, MODES)[0], ALARM)


def test_shapes_that_do_not_fit_their_modes_are_found(tmp_path):
    path, notes = frame(tmp_path, MODES)[0], Notes()
    shapes = pd.read_csv(tmp_path / "shapes.csv")
    for changed, message in (
        (shapes * [1, 1, 0.02, 0.02], "give 0.02 at low and 0.02 at top"),
        (shapes.rename(columns={"uy": "y"}), "only one of participation_y and uy"),
    ):
        changed.to_csv(tmp_path / "shapes.csv", index=False)
        with pytest.raises(InputError, match=message):
            build_model(load_case(path), tmp_path)
    (shapes * [1, 1, 0.3, 0.3]).to_csv(tmp_path / "shapes.csv", index=False)
    build_model(load_case(path), tmp_path, notes)
    assert any("give 0.3 at low" in str(note.message) for note in notes if note.severity == "alarm")


def test_a_device_that_yields_too_abruptly_for_any_step_is_reported(tmp_path):
    abrupt = DEVICE | {"between": ["low", "top"], "plastic_m": 0.004 + 1e-9}
    with pytest.raises(InputError, match="the time step is unstable"):
        assess(frame(tmp_path, elements={"brace": abrupt})[0], until="stochastic")


def test_the_substeps_are_stable_for_a_very_stiff_device(tmp_path):
    stiff = {"kind": "linear", "between": ["low", "top"], "stiffness_n_m": 1e10}
    model = build_model(load_case(frame(tmp_path, elements={"brace": stiff})[0]), tmp_path)
    coefficients = model.load.draw(8, np.random.default_rng(0))
    settled, change = model.settled(coefficients)
    assert change < 0.003
    with pytest.raises(FloatingPointError):
        replace(settled, substeps=settled.substeps // 4)(coefficients)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"structure": {"unit_system": "kN-m-t"}}, "% of total_mass_kg. Check unit_system"),
        ({"structure": {"total_mass_kg": 3125}}, "% of total_mass_kg"),
        ({"ground_motion": {"direction_deg": 0}}, "move 0 kg along the shaking"),
        ({"structure": {"points": {"inner head": 999}}}, "points.inner head: .* node 999 does not move"),
        ({"structure": {"points": {"inner head": 11}}}, "inner device: its ends cannot move apart"),
        ({"structure": {"dofs": None}}, "structure.dofs: is missing"),
        ({"structure": {"mass": None}}, "structure.mass: is missing"),
        ({"structure": {"damping_ratio": 5}}, "not per cent"),
        ({"structure": {"points": {"ground": 3}}}, "Rename it"),
        ({"elements": {"inner device": {"direction_deg": 0}}}, "inner device: its ends cannot move apart"),
        ({"elements": {"inner device": {"between": ["inner haed", "deck end"]}}}, "Did you mean 'inner head'"),
        ({"elements": {f"{name} device": {"stiffness_n_m": 3} for name in ("inner", "outer")}}, "nothing holds 2.6"),
        ({"responses": {"inner pier head": {"direction_deg": 0}}}, "inner pier head: nothing moves"),
        ({"responses": {"inner pier head": {"point": None, "mass": "inner head"}}}, "Write point"),
        ({"structure": None}, "masses_kg: is missing"),
    ],
)
def test_a_careless_case_is_refused(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        build_model(study_case(tmp_path, "bridge-bearings", **changes), tmp_path)


def test_check_finds_swapped_matrices_and_a_short_table_of_rows(tmp_path, capsys):
    assert main(["check", str(frame(tmp_path, MATRICES | {"stiffness": "m.mtx", "mass": "k.mtx"})[0])]) != 0
    assert "total_mass_kg" in capsys.readouterr().err
    path = frame(tmp_path)[0]
    pd.read_csv(tmp_path / "dofs.csv")[:-1].to_csv(tmp_path / "dofs.csv", index=False)
    with pytest.raises(InputError, match="its 8 rows are not the 7"):
        build_parts(load_case(path), tmp_path, Notes())
