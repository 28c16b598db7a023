"""`spanlife.assess`, as a researcher uses it."""

import tempfile

import numpy as np
import pytest
from support import ROOT, hand_check, shipped

from spanlife import InputError, assess

CASES = ROOT / "config" / "cases"


def test_it_leaves_files_only_in_a_folder_that_it_is_given(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    found = assess(CASES / "resistance-and-load.yaml")
    assert not list(tmp_path.iterdir())
    kept = assess(str(CASES / "resistance-and-load.yaml"), results="kept")
    assert kept.summary == found.summary and set(kept) == set(found)
    assert "<img" in (tmp_path / "kept" / "resistance-and-load" / "report.html").read_text(encoding="utf-8")


def test_a_dict_may_hold_arrays_and_paths_and_is_left_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(CASES)
    changes = {"extends": CASES / "hand-check.yaml", "girder": {"spans_m": np.array(hand_check()["girder"]["spans_m"])}}
    lives = [assess(case, "life")["life"] for case in (changes, {"extends": "hand-check.yaml"}, "hand-check.yaml")]
    assert lives[0].equals(lives[2]) and lives[1].equals(lives[2])
    assert set(changes) == {"extends", "girder"} and isinstance(changes["girder"]["spans_m"], np.ndarray)


def test_a_notebook_shows_the_reports_first_page(tmp_path):
    found = assess(hand_check(title="<b>A</b>"), results=tmp_path)
    shown, report = found._repr_html_(), (tmp_path / "case" / "report.html").read_text(encoding="utf-8")
    assert shown[shown.index("</h2>") + 5 : shown.rindex("</div>")] in report
    assert "&lt;b&gt;A" in shown and found.summary["answer"][0] in repr(found)


def test_a_run_that_stops_early_claims_no_more_than_it_has():
    case = hand_check(uncertainty={"variables": {"prestrain": {"distribution": "normal", "cov": 0.04}}})
    assert "stopped before the reliability" in " ".join(assess(case, "damage").summary["answer"])
    early = assess(case, "traffic")
    assert "no answer yet" in early.summary["answer"][0] and "life" not in early
    with pytest.raises(KeyError, match="no table 'life'"):
        early["life"]
    assert set(assess(case, "weather")) == {"inputs", "notes"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([hand_check(horizon=5)], "case: horizon: unknown key. Did you mean 'horizon_years'"),
        ([hand_check(opened=float("nan"))], "opened: this is not a number"),
        ([hand_check(sweep={"opened": [1968, 1969]})], "assess computes one case"),
        ([hand_check(), "damag"], "Did you mean 'damage'"),
        ([shipped("resistance-and-load") | {"limit_state": "log(-r)"}], "limit_state"),
        (["missing.yaml"], "missing.yaml"),
        ([None], "neither a case file nor a dict"),
        ([CASES], "neither a case file nor a dict"),
        ([hand_check(), "damage", CASES / "hand-check.yaml"], "cannot write results here"),
    ],
)
def test_bad_input_raises_an_input_error(arguments, message):
    with pytest.raises(InputError, match=message):
        assess(*arguments)
