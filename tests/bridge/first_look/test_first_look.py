"""The first look: its numbers against the plain model, its warnings against slips, and the tutorial."""

import re
import shlex

import numpy as np
import pytest
import yaml
from plain_model import PlainSection, beam_moment
from support import ROOT, Run, hand_check, spanlife, write_case

from spanlife.cli import main
from spanlife.runner._check import preview_case
from spanlife.structure._beam import Beam

SLIPS = ROOT / "tests" / "data" / "slips"
OF_THE_WEATHER = ("A typical year", "With the uncertainty of the thermal keys")


def warnings(path):
    return [text for text in preview_case(path).report.notes_of("warning") if not text.startswith(OF_THE_WEATHER)]


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ("secondary-left-out", "Was secondary_moment_knm left out"),
        ("sign-of-permanent", "Is its sign wrong"),
        ("mnm-for-knm", "Are they in MNm"),
        ("whole-prestress-as-secondary", "the whole load case of the prestress"),
        ("moments-of-one-web", "Are the moments those of the whole section"),
        ("sign-of-kelvin", "Is the sign wrong"),
        ("lorries-a-day", "give it as traffic.lorries_per_day"),
        ("factor-of-one-web", "the whole section needs 1.5"),
    ],
)
def test_a_slip_draws_a_warning_that_names_it(slip, words):
    assert words in " ".join(warnings(SLIPS / f"{slip}.yaml"))


@pytest.mark.parametrize(
    "path",
    [
        SLIPS / "base.yaml",
        SLIPS / "local-loss-right.yaml",
        *ROOT.glob("config/cases/[hp]*.yaml"),
        "box",
        "t-beams",
        "slab",
    ],
    ids=lambda path: getattr(path, "stem", path),
)
def test_a_sound_case_draws_none(tmp_path, path):
    if isinstance(path, str):
        main(["init", str(tmp_path), "--section", path])
    assert warnings(tmp_path / "bridge.yaml" if isinstance(path, str) else path) == []


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda line: {"influence_line": (line * [1, -1]).tolist()}, "Is the sign wrong"),
        (lambda line: {"influence_line": (line * [1, 0.5]).tolist()}, "of the whole section"),
        (lambda line: {"moment_per_kelvin_knm": 0.5}, "Is it in this unit"),
        (
            lambda line: {"tendons": [{"depth_m": 1.6, "count": 12, "area_mm2": 1120, "stress_mpa": 400}]},
            "stressed to 2",
        ),
        (lambda line: {"tendons": [{"depth_m": 0.8, "count": 60, "area_mm2": 1900, "stress_mpa": 900}]}, "presses"),
    ],
)
def test_other_slips(tmp_path, change, words):
    case, line = hand_check(), Beam(tuple(hand_check()["girder"]["spans_m"])).influence_line(37.6)
    case["joints"]["A"] |= change(np.c_[line.position_m, line.ordinate_m][::8])
    assert words in " ".join(warnings(write_case(tmp_path, case)))


def test_the_moment_of_an_even_load_meets_the_tables():
    """Three equal spans: 0.080, -0.100 and 0.025 w L²."""
    found = Beam((10.0,) * 3).even_load_moment_m2(np.array([4.0, 10.0, 15.0]))
    np.testing.assert_allclose(found, [8.0, -10.0, 2.5], atol=1e-3)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return Run(tmp_path_factory.mktemp("look"), hand_check(), "damage")


def test_the_numbers_meet_the_plain_model(run):
    case, look = hand_check(), run["first_look"].set_index("time").loc["horizon"]
    plain, joint = PlainSection(case, "A"), case["joints"]["A"]
    depth_m, area_m2 = np.array([(t["depth_m"], 1e-6 * t["count"] * t["area_mm2"]) for t in joint["tendons"]]).T
    forces_kn, centroid_m = 1e3 * area_m2 * plain.tendon_stresses(100, 0), np.average(plain.z, weights=plain.area)
    base_knm = joint["permanent_moment_knm"] + joint["secondary_moment_knm"] * (1 - plain.loss(100))
    curvature_kpa_m = (base_knm - forces_kn @ (depth_m - centroid_m)) / (plain.area @ (plain.z - centroid_m) ** 2)
    edges_mpa = 1e-3 * (
        curvature_kpa_m * (np.array([0, plain.height]) - centroid_m) - forces_kn.sum() / plain.area.sum()
    )
    assert (look["prestress_kn"], look["base_moment_knm"]) == pytest.approx((forces_kn.sum(), base_knm), rel=1e-4)
    assert [look["top_stress_mpa"], look["bottom_stress_mpa"]] == pytest.approx(edges_mpa, abs=0.005)

    # Two layers' strains give the plane, and so the strain at an edge.
    prestrain = joint["tendons"][0]["prestrain"] * (1 - plain.loss(100))
    for side, edge_m in (("sagging", plain.height), ("hogging", 0.0)):
        strains = plain.tendon_stresses(100, look[f"decompression_{side}_knm"] - base_knm) / 195_000 - prestrain
        assert abs(np.polyval(np.polyfit(depth_m, strains, 1), edge_m)) < 1e-7
    per_kelvin_knm = beam_moment(case["girder"]["spans_m"], 37.6, None, plain.stiffness_knm2() * 1e-5 / plain.height)
    assert look["opening_gradient_k"] == pytest.approx(
        (look["decompression_sagging_knm"] - base_knm) / per_kelvin_knm, rel=1e-3
    )


def test_the_life_falls_from_closed_to_that_of_a_cracked_section(run):
    curve, look = run["base_moment"], run["first_look"].iloc[0]
    assert curve.query("is_entered")["life_years"].item() == pytest.approx(run.life()["life_years"], rel=0.005)
    assert curve["life_years"].iloc[0] > 1000 * curve["life_years"].iloc[-1]
    # The curve nears the limit from above, as what is left of the prestress matters ever less.
    assert look["open_life_years"] < curve["life_years"].min() * 1.1 < 1.3 * look["open_life_years"]


def test_the_open_life_by_hand(tmp_path):
    """One layer in a cracked deck: the range is M / (A z), with z from the elastic neutral axis."""
    case = hand_check(
        girder={"spans_m": [30]}, section={"slab": {"concrete": "C35", "height_m": 1.2, "deck_width_m": 5}}
    )
    case["concretes"]["C35"] |= {"hardening_s": 0, "modulus_mpa": 32_500}
    tendons = [{"depth_m": 1.0, "count": 10, "area_mm2": 1000, "stress_mpa": 900}]
    case["joints"]["A"] = {"position_m": 15, "permanent_moment_knm": 5000, "tendons": tendons}
    case["traffic"] = {"model": [{"axle_loads_kn": [100]}], "lorries_per_year": 100_000}
    ratio = 6 * 0.01 / 5
    range_mpa = 0.75 / (0.01 * (1 - (np.sqrt(ratio**2 + 2 * ratio) - ratio) / 3))
    look = preview_case(write_case(tmp_path, case)).tables["first_look"]
    assert look["open_life_years"].iloc[0] == pytest.approx(10 * (80 / range_mpa) ** 5, rel=0.02)


def test_check_prints_and_draws_without_the_weathers_field(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("spanlife._fast.heat._field.FieldModel.run", None)
    assert (
        main(["check", str(ROOT / "config" / "cases" / "pariser-strasse.yaml"), "--output", str(tmp_path / "a.html")])
        == 0
    )
    printed, page = capsys.readouterr().out, (tmp_path / "a.html").read_text(encoding="utf-8")
    for words in (
        "Prestress force",
        "Stress at the bottom",
        "Decompression moment of the top",
        "Gradient at",
        "fully open",
    ):
        assert words in printed and words in page
    assert re.findall(r'<img alt="(\w+)"', page) == ["Elevation", "Section"]
    assert main(["check", str(SLIPS / "base.yaml"), "--output", str(SLIPS / "base.yaml")]) == 2


def test_the_tutorial_leads_to_a_report(tmp_path):
    text = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    case = "".join(re.findall(r"```yaml\n(.*?)```", text, re.DOTALL))
    (tmp_path / "valley.yaml").write_text(case, encoding="utf-8")
    commands = [shlex.split(line)[1:] for line in re.findall(r"^spanlife .*", text, re.MULTILINE)]
    runs = [spanlife(tmp_path, *command) for command in commands]
    assert len(runs) == 2 and all(done.returncode == 0 for done in runs) and yaml.safe_load(case)
    shown = " ".join(" ".join(done.stdout for done in runs).split())
    for line in "".join(re.findall(r"```text\n(.*?)```", text, re.DOTALL)).splitlines():
        assert " ".join(line.split()) in shown
    assert "Life against base moment" in (tmp_path / "results" / "valley" / "report.html").read_text(encoding="utf-8")
