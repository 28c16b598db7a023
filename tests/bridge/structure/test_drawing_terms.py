"""A bridge in the terms of its drawings gives what it gives in the model's own terms."""

import json
import re

import jsonschema
import numpy as np
import pytest
import shapely
import yaml
from plain_model import PlainSection, plain_damage
from support import ROOT, Run, hand_check, shipped, write_case

from spanlife import InputError
from spanlife._fast.life._stress import stresses
from spanlife.bridge.structure._section_keys import Section
from spanlife.case._hints import nearest
from spanlife.case._load import load_case
from spanlife.case._schema import schema_text
from spanlife.cli import main

T_BEAMS = {"concrete": "B450", "height_m": 2.2, "deck_width_m": 14, "deck_thickness_m": 0.3}
T_BEAMS |= {"web_thickness_m": 0.8, "web_spacing_m": 7.2}


def t_beam(**changes):
    return yaml.safe_load((ROOT / "tests" / "data" / "slips" / "base.yaml").read_text(encoding="utf-8")) | changes


def damages(run):
    return run["damage"].query("service_years == 100")["damage"].to_numpy()


def test_a_joint_in_old_and_new_terms_has_the_same_damage(tmp_path):
    """The stresses that the old prestrains give come from the plain model."""
    old, new = t_beam(), t_beam(concretes={"B450": "B450"}, section={"t_beams": T_BEAMS})
    old["traffic"]["lorries_per_year"] = 365 * 6200
    old["concretes"]["B450"]["hardening_s"] = 0.25
    old["prestressing_steel"]["tensile_strength_mpa"] = 1570
    old["joints"]["KF1"]["rebar"][0]["area_mm2"] = 64 * np.pi
    lower_mpa, upper_mpa = (
        PlainSection(old | {"prestress_loss": {"table": [[0, 0]]}}, "KF1").tendon_stresses(0, 0).tolist()
    )
    new["prestressing_steel"] = {"grade": "st145/160", "sn_curve": "coupler-din-en1992-2"}
    new["traffic"] |= {"lorries_per_day": 6200}
    del new["traffic"]["lorries_per_year"]
    new["joints"]["KF1"] |= {
        "permanent_moment_knm": {"self weight": 5200, "surfacing": 1000, "settlement": -200},
        "tendons": [
            {"height_m": 0.35, "count": 8, "area_mm2": 1320, "force_kn": 1.32 * lower_mpa},
            {"height_m": 1.65, "count": 12, "area_mm2": 1320, "stress_mpa": upper_mpa},
        ],
        "rebar": [{"height_m": 0.05, "count": 8, "diameter_mm": 16}],
    }
    expected, run = Run(tmp_path, old), Run(tmp_path, new, "damage")
    np.testing.assert_allclose(damages(run), damages(expected), rtol=1e-4)
    assert "'St 145/160' stands for modulus_mpa = 205000, proof_strength_mpa = 1420" in run.notes("assumption")
    assert "characteristic curve" in run.notes("assumption") and "a mean value" in run.notes("assumption")


@pytest.mark.parametrize("permanent_knm", [6000, 11_000])  # closed, and open
def test_a_stated_stress_is_met_beside_a_prestrain(tmp_path, permanent_knm):
    case = t_beam(prestress_loss={"table": [[0, 0]]})
    case["concretes"]["B450"]["hardening_s"] = 0.25
    joint = case["joints"]["KF1"]
    joint["permanent_moment_knm"], joint["tendons"][0] = permanent_knm, {"depth_m": 1.85, "count": 8, "area_mm2": 1320}
    joint["tendons"][0]["stress_mpa"] = 800
    joint["tendons"][0]["prestrain"] = load_case(write_case(tmp_path, case)).joints["KF1"].tendons[0].prestrain
    assert PlainSection(case, "KF1").tendon_stresses(0, 0)[0] == pytest.approx(800, abs=0.02)


@pytest.mark.parametrize(
    ("shape", "area_m2", "webs", "cells"),
    [
        ({"t_beams": T_BEAMS}, 14 * 0.3 + 2 * 0.8 * 1.9, 2, 0),
        ({"t_beams": T_BEAMS | {"edge_thickness_m": 0.2, "webs": 3, "web_spacing_m": 4}}, 4.2 - 0.26 + 3 * 1.52, 3, 0),
        ({"slab": {"concrete": "B450", "height_m": 0.8, "deck_width_m": 10}}, 8.0, 1, 0),
        (
            {
                "slab": {
                    "concrete": "B450",
                    "height_m": 1,
                    "deck_width_m": 10,
                    "soffit_width_m": 6,
                    "edge_thickness_m": 0.2,
                }
            },
            8.4,
            1,
            0,
        ),
        (
            {"box": T_BEAMS | {"web_spacing_m": None, "box_width_m": 8, "bottom_thickness_m": 0.2, "cells": 2}},
            4.2 + 8 * 0.2 + 3 * 0.8 * 1.7,
            3,
            2,
        ),
    ],
)
def test_sections_from_dimensions_by_hand(shape, area_m2, webs, cells):
    section = Section(**{kind: {key: v for key, v in given.items() if v} for kind, given in shape.items()})
    whole = section.whole()
    assert not list(section.faults()) and isinstance(whole, shapely.Polygon)
    assert (whole.area, whole.centroid.x) == pytest.approx((area_m2, 0.0), abs=1e-6)
    assert (section.web_count(), len(whole.interiors)) == (webs, cells)


def test_a_local_loss_leaves_the_secondary_moment_alone(tmp_path):
    """14 % in the girder and 20 % at the coupler. The other way raises the secondary moment to make up for it."""
    local, other = t_beam(prestress_loss={"table": [[0, 0.14]]}), t_beam(prestress_loss={"table": [[0, 0.20]]})
    local["joints"]["KF1"]["local_loss"] = 1 - 0.80 / 0.86
    other["joints"]["KF1"]["secondary_moment_knm"] = 7500 * 0.86 / 0.80
    found = Run(tmp_path, local).life()["damage_at_assessment"]
    assert (
        found == pytest.approx(Run(tmp_path, other).life()["damage_at_assessment"], rel=1e-6) and round(found, 1) == 4.4
    )


def test_a_joints_own_section_takes_its_stresses_and_leaves_the_girder(tmp_path):
    haunch = T_BEAMS | {"height_m": 2.6}
    own, whole = t_beam(), t_beam(section={"t_beams": haunch})
    own["joints"]["KF1"]["section"] = {"t_beams": haunch}
    whole["joints"]["KF1"]["moment_per_kelvin_knm"] = Run(tmp_path, t_beam(), "stress").joint().per_kelvin_knm()
    np.testing.assert_allclose(damages(Run(tmp_path, own)), damages(Run(tmp_path, whole)), rtol=1e-6)


@pytest.mark.parametrize("normal_kn", [-3000, 1500])
def test_a_normal_force_meets_the_plain_model(tmp_path, normal_kn):
    case, added_knm = t_beam(prestress_loss={"table": [[0, 0.1]]}), np.array([-5000.0, 4000.0])
    case["concretes"]["B450"]["hardening_s"], case["joints"]["KF1"]["normal_force_kn"] = 0.25, normal_kn
    found = stresses(Run(tmp_path, case, "stress").joint(), np.array([50.0]), added_knm).tendon_mpa[0]
    np.testing.assert_allclose(found, [PlainSection(case, "KF1").tendon_stresses(50, m) for m in added_knm], atol=0.02)


def test_each_layer_meets_the_plain_model_on_its_own_curve(tmp_path):
    case = hand_check(temperature={"gradients": [[5, 1.0]]}, prestress_loss={"table": [[0, 0.1], [50, 0.2]]})
    case["traffic"] |= {"model": [{"axle_loads_kn": [200, 280], "axle_gaps_m": [4.0]}], "mix": [1.0]}
    weak, expected = {"knee_range_mpa": 25, "knee_cycles": 2e6, "k1": 4, "k2": 6}, plain_damage(case, "A")
    expected[1] = plain_damage(case | {"prestressing_steel": case["prestressing_steel"] | {"sn_curve": weak}}, "A")[1]
    case["joints"]["A"]["tendons"][1]["sn_curve"] = weak
    case["uncertainty"] = {"samples": 16, "variables": {"sn_knee_range": {"distribution": "normal", "cov": 1e-6}}}
    run = Run(tmp_path, case, "samples")
    np.testing.assert_allclose(damages(run), expected, rtol=0.01)
    assert run.life()["layer"] == 2 and run["samples"]["damage"].median() == pytest.approx(expected[1], rel=0.02)


def layer(**keys):
    case = t_beam()
    case["joints"]["KF1"]["tendons"] = [{"count": 20, "area_mm2": 1320} | keys]
    return case


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (layer(height_m=0.4), r"tendons\[1\]: give exactly one of prestrain, force_kn, stress_mpa"),
        (layer(height_m=0.4, depth_m=1.8, force_kn=900), "height_m: give exactly one of depth_m, height_m"),
        (layer(height_m=2.4, force_kn=900), "height_m: 2.4 m is outside the section"),
        (layer(height_m=0.4, force_kn=18_000), "force_kn: .* Give the force of one tendon"),
        (layer(height_m=0.4, force_kn=1.05), "Give it in kN"),
        (
            layer(height_m=2.1, force_kn=100) | {"section": {"t_beams": T_BEAMS | {"deck_width_m": 7}}},
            "more than its deck",
        ),
        (layer(height_m=0.4, force_kn=900, sn_curve={"knee_range_mpa": 120, "k1": 3}), "sn_curve.k2: is missing"),
        (t_beam(concretes={"B450": "B500"}), "'B500' is not known. Give the values themselves, or one of: B300"),
        (t_beam(prestressing_steel={"sn_curve": "steel-duct"}), "modulus_mpa: is missing. Add it, or give 'grade'"),
        (t_beam(section={"surfacing_m": 0.1}), "give exactly one of parts, box, t_beams, slab"),
        (t_beam(section={"t_beams": T_BEAMS | {"concrete": "B45"}}), "t_beams.concrete: 'B45' is not among"),
        (t_beam(traffic={"mix": "local"}), "give exactly one of lorries_per_year, lorries_per_day"),
        (t_beam(traffic={"mix": "local", "lorries_per_day": 2e6}), "the number of a year"),
        (
            t_beam(traffic={"mix": "local", "lorries_per_day": {"at_opening": 900, "growth_per_year": 20}}),
            "Use growth_rate",
        ),
    ],
)
def test_new_keys_that_do_not_fit_are_refused(tmp_path, case, message):
    with pytest.raises(InputError, match=message):
        load_case(write_case(tmp_path, case))


@pytest.mark.parametrize(
    ("written", "offered"),
    [("diameter_mm", None), ("width_m", None), ("dept", "depth_m"), ("area_cm2", "area_mm2"), ("number", "count")],
)
def test_a_hint_is_near_in_spelling_or_meaning(written, offered):
    hint = nearest(written, ["depth_m", "count", "area_mm2", "prestrain"])
    assert hint == f"Did you mean '{offered}'?" if offered else hint.startswith("Use one of")


def test_the_schema_is_current_and_tells_good_cases_from_bad(tmp_path):
    assert (ROOT / "docs" / "case.schema.json").read_text(encoding="utf-8") == schema_text(), "run `make docs`"
    for section in ("box", "t-beams", "slab"):
        assert main(["init", str(tmp_path / section), "--section", section]) == 0
    named = re.search(r"\$schema=(\S+)", (tmp_path / "box" / "bridge.yaml").read_text(encoding="utf-8"))[1]
    schema = json.loads((tmp_path / "box" / named).read_text(encoding="utf-8"))
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for path in (*ROOT.glob("config/cases/*.yaml"), *tmp_path.glob("*/bridge.yaml")):
        validator.validate(json.loads(json.dumps(yaml.safe_load(path.read_bytes()), default=str)))
    for bad in (hand_check(horizon=5), hand_check(opened=68), shipped("four-loads") | {"girder": {}}):
        assert not validator.is_valid(bad)
