"""The lettering of a bridge's figures, in the report and for a paper, for plain inputs and for crowded ones."""

import re
from pkgutil import resolve_name

import pandas as pd
import pytest
from figure_faults import faults, lettering
from support import gradient_example, hand_check, shipped, write_case

from spanlife import assess
from spanlife.bridge._study import STEPS
from spanlife.bridge.paper._figures import paper_figures
from spanlife.bridge.reliability._variable_words import _WORDS
from spanlife.formats._parquet import read_result
from spanlife.report._figures import drawn
from spanlife.runner._check import preview_case

DRAWINGS = [drawing for step in STEPS for name in step.figures for drawing in resolve_name(name)]
LONG = "Coupling joint between the eleventh and the twelfth stage, northern carriageway"
KEY = re.compile("|".join(key for key in _WORDS if key != "gradient"))  # that one is also a word


def lettered(drawings, tables):
    """Map each figure's name to its faults and its words."""
    found = {}
    for drawing in drawings:
        for name, _, plotted in drawn(drawing, tables):
            figure, boxes = lettering(drawing, plotted)
            words = " ".join([drawing.title, drawing.caption, *(text.get_text() for text in boxes)])
            found[name] = faults(figure, boxes), " ".join(words.split())
    return found


def all_faults(figures):
    return {name: found for name, (found, _) in figures.items() if found}


@pytest.fixture(scope="module")
def figures(tmp_path_factory):
    """Every figure of the example with 20 variables, of which five are one group and one has the longest name."""
    folder, case = tmp_path_factory.mktemp("figures"), gradient_example()
    case["concretes"][LONG] = case["concretes"].pop("B450")
    case["section"]["parts"]["trough"]["concrete"] = LONG
    variables = shipped("pariser-strasse")["uncertainty"]["variables"]
    variables[f"concrete_strength.{LONG}"] = variables.pop("concrete_strength.B450")
    correlations = [[f"lorry_weight.{n}", f"lorry_weight.{n + 1}", 0.3] for n in range(1, 5)]
    case["uncertainty"] = {"samples": 256, "variables": variables, "correlations": correlations}
    case["uncertainty"]["sensitivity"] = {"samples": 256}
    path = write_case(folder, case)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("spanlife.bridge.reliability._over_time._MOST_CALLS", 20_000)  # no text depends on the accuracy
        tables = dict(assess(path))
    assess(path, "parameter_studies", folder)
    tables["parameter_studies"] = read_result(folder / "case" / "studies" / "parameter_studies.parquet")
    chosen, tables = paper_figures(DRAWINGS, tables)
    return lettered(dict.fromkeys([*DRAWINGS, *chosen.values()]), tables)


@pytest.mark.slow
def test_no_text_is_cut_off_or_lies_over_another_or_over_data(figures):
    assert len(figures) >= 24
    assert all_faults(figures) == {}


@pytest.mark.slow
def test_figures_and_captions_name_variables_in_words(figures):
    assert {name: KEY.findall(words) for name, (_, words) in figures.items() if KEY.search(words)} == {}
    for name in ("one-at-a-time", "alone", "screening", "sobol-indices", "sobol-convergence", "value-of-measuring"):
        assert "initial prestress" in figures[f"{name}-1-X-XI"][1]


@pytest.mark.parametrize(("joints", "spans"), [(2, 3), (6, 3), (30, 24)])
def test_an_elevation_names_all_its_joints_and_spans(joints, spans):
    rows = [("support", "", 32.25 * n) for n in range(spans + 1)]
    rows += [("joint", f"{LONG[:70]} no. {n}", 0.5 + n) for n in range(joints)]
    rows += [("prop", "1978", 20.0), ("prop", "1990", 21.0)]
    places = pd.DataFrame(rows, columns=["kind", "name", "position_m"])
    found, words = lettered(DRAWINGS, {"elevation": places})["elevation"]
    assert found == []
    assert all(f"no. {n}" in words for n in range(joints)) and words.count("32.25 m") == spans


def test_a_section_names_each_of_many_close_layers(tmp_path):
    case = hand_check()
    layer = {"count": 1, "area_mm2": 840, "prestrain": 0.0044}
    case["joints"]["A"]["tendons"] = [layer | {"depth_m": 1.65 - 0.02 * n} for n in range(16)]
    found, words = lettered(DRAWINGS, preview_case(write_case(tmp_path, case)).tables)["section-1-A"]
    assert found == []
    assert "tendons 16: 1 × 840 mm², 0.55 m up" in words  # the section is 1.90 m deep
