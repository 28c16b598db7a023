"""`spanlife.load`. The reference is what `assess` returned, or the files as pandas reads them."""

import pydoc
import shutil

import pandas as pd
import pytest
from support import ROOT, hand_check

import spanlife
from spanlife import InputError, assess, load

RELEASES = ROOT / "tests" / "data" / "releases"


@pytest.mark.parametrize("until", ["stress", "damage"])
def test_it_returns_what_assess_returned_even_from_a_moved_folder(tmp_path, until):
    case = hand_check(site={"latitude_deg": 50, "longitude_deg": 7, "axis_azimuth_deg": 0})  # which has no effect
    found = assess(case, until, results=tmp_path / "results")
    loaded = load(shutil.move(tmp_path / "results" / "case", tmp_path / "moved"))
    assert set(loaded) == set(found)
    for name in set(found) - {"notes"}:
        pd.testing.assert_frame_equal(loaded[name], found[name])
    assert sorted(loaded["notes"].astype(str).to_numpy().tolist()) == sorted(
        found["notes"].astype(str).to_numpy().tolist()
    )
    assert loaded.summary["answer"] == found.summary["answer"]
    assert sorted(loaded.summary["warnings"]) == sorted(found.summary["warnings"]) != []


@pytest.mark.parametrize("folder", sorted(RELEASES.glob("*/results/*")), ids=lambda path: "-".join(path.parts[-3::2]))
def test_results_of_earlier_releases_open_whole_and_name_their_version(folder):
    with pytest.warns(UserWarning, match="computed by spanlife 0.1.0"):
        loaded = load(folder)
    for file in folder.glob("*.parquet"):
        pd.testing.assert_frame_equal(loaded[file.stem], pd.read_parquet(file))
    assert len(loaded["notes"]) == sum(len(pd.read_parquet(file)) for file in folder.glob("notes/**/*.parquet"))
    assert loaded.summary["answer"][0] in repr(loaded) and "may differ" in repr(loaded)


def test_tables_without_their_warnings_say_so(tmp_path):
    assess(hand_check(), "life", results=tmp_path)
    shutil.copy(tmp_path / "case" / "life.parquet", tmp_path)
    with pytest.warns(UserWarning, match="the warnings are not known"):
        assert "life" in load(tmp_path)


def test_an_empty_a_mixed_and_a_damaged_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="no result tables"):
        load(tmp_path)
    assess(hand_check(), "damage", results=tmp_path / "one")
    assess(hand_check(horizon_years=80), "damage", results=tmp_path / "other")
    (tmp_path / "other" / "case" / "summary.json").write_text("[")
    with pytest.raises(InputError, match=r"summary\.json: this file is damaged"):
        load(tmp_path / "other" / "case")
    shutil.copy(tmp_path / "other" / "case" / "life.parquet", tmp_path / "one" / "case")
    with pytest.raises(InputError, match="do not belong together"):
        load(tmp_path / "one" / "case")


@pytest.mark.parametrize("name", ["", "thermal", "structure", "traffic", "fatigue", "uncertainty"])
def test_dir_and_help_show_the_public_names(name):
    package = getattr(spanlife, name) if name else spanlife
    public, text = set(package.__all__) - {"__version__"}, pydoc.render_doc(package, renderer=pydoc.plaintext)
    assert public and public <= set(dir(package))
    assert [each for each in public if f"    {each}(" not in text and f"class {each}(" not in text] == []
