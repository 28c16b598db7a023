"""Cases that extend a shipped case whose name has a form in each release. `data/releases` holds both forms."""

import shutil

import pytest
from support import ROOT, idle_warnings, write_case

from spanlife import InputError
from spanlife.case._load import load_case
from spanlife.case._variants import with_bases
from spanlife.case._yaml import read_document

SHIPPED = ROOT / "config" / "cases"
RELEASES = ROOT / "tests" / "data" / "releases"
CHANGED = sorted(path.name for path in (SHIPPED / "release-1").glob("*.yaml"))


def heir(folder, base, **keys):
    return load_case(write_case(folder, {"extends": str(base), "title": "Mine"} | keys))


def settings(case):
    return case.model_dump(exclude={"extends"})


def of_forms(case):
    return [text for text in idle_warnings(case, None) if "release 1" in text]


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("bridge-friction.yaml", {"elements": {"bearing": {"knee_m": 0.015}}}),
        ("bridge-friction.yaml", {"masses_kg": {"deck": 2.5e6}}),
        ("bridge-friction.yaml", {"responses": {"pier head": None}}),
        ("bridge-friction.yaml", {"responses": {"deck": {"mass": "deck", "highest_barrier_m": 0.3}}}),
        ("bridge-friction.yaml", {"sweep": {"elements.bearing.knee_m": [0.01, 0.015]}}),
        ("bridge-bearings.yaml", {"elements": {"bearing": {"stiffness_n_m": 4e6}}}),
        ("bridge-bearings.yaml", {"responses": {"deck on pier": {"highest_barrier_m": 0.5}}}),
        ("pariser-strasse.yaml", {"uncertainty": {"campaigns": {"cores": {"cost": 12}}}}),
        ("pariser-strasse-monitored.yaml", {"monitoring": {"prestress": {"creep": {"relative_humidity": 0.6}}}}),
    ],
)
def test_keys_of_release_1_get_its_form_and_a_warning(tmp_path, name, keys):
    case = heir(tmp_path, SHIPPED / name, **keys)
    assert settings(case) == settings(heir(tmp_path, RELEASES / "1" / "shipped" / name, **keys))
    (warning,) = of_forms(case)
    assert "only as release 1 shipped it" in warning and f"case.yaml end in release-1/{name}" in warning


def test_the_warning_names_the_key_that_the_present_form_refuses(tmp_path):
    (warning,) = of_forms(heir(tmp_path, SHIPPED / "pariser-strasse.yaml", assessed=2061, horizon_years=150))
    assert warning.endswith("such as uncertainty.decision.until.") and "several times the damage" in warning


def test_keys_of_release_2_get_its_form_and_no_warning(tmp_path):
    case = heir(tmp_path, SHIPPED / "bridge-friction.yaml", elements={"inner device": {"knee_m": 0.015}})
    assert [element.knee_m for element in case.elements.values()] == [0.015, 0.019]
    assert not of_forms(case)


def test_keys_that_fit_two_models_get_the_present_one_and_a_warning(tmp_path):
    case = heir(tmp_path, SHIPPED / "bridge-friction.yaml", samples=400)
    assert list(case.elements) == ["inner device", "outer device"]
    assert "fits both forms" in of_forms(case)[0]


@pytest.mark.parametrize("name", CHANGED)
def test_the_folder_of_a_release_names_one_form(tmp_path, name):
    first, second = (heir(tmp_path, SHIPPED / folder / name) for folder in ("release-1", "release-2"))
    assert settings(first) == settings(heir(tmp_path, RELEASES / "1" / "shipped" / name))
    assert settings(second) == settings(heir(tmp_path, SHIPPED / name)) != settings(first)
    assert not of_forms(first) and not of_forms(second)


def test_the_folder_of_release_2_refuses_the_keys_of_release_1(tmp_path):
    with pytest.raises(InputError, match=r"elements\.bearing"):
        heir(tmp_path, SHIPPED / "release-2" / "bridge-friction.yaml", elements={"bearing": {"knee_m": 0.015}})


@pytest.mark.parametrize("element", ["bearing", "inner device"])
def test_a_slip_is_told_for_the_form_that_the_case_was_written_for(tmp_path, element):
    with pytest.raises(InputError, match="Did you mean 'knee_m'") as refusal:
        heir(tmp_path, SHIPPED / "bridge-friction.yaml", elements={element: {"kne_m": 0.015}})
    assert "is missing" not in str(refusal.value)


def test_a_users_own_file_of_that_name_has_one_form(tmp_path):
    shutil.copy(RELEASES / "1" / "shipped" / "bridge-friction.yaml", tmp_path)
    assert not of_forms(heir(tmp_path, "bridge-friction.yaml", masses_kg={"deck": 2.5e6}))


def test_a_document_lists_every_base_case_that_was_read(tmp_path):
    write_case(tmp_path, {"extends": str(SHIPPED / "bridge-bearings.yaml")}, "middle")
    document = with_bases(read_document(write_case(tmp_path, {"extends": "middle.yaml"})))
    names = "bridge-bearings.yaml", "bridge-friction.yaml"
    shipped = [folder / name for folder in (SHIPPED, SHIPPED / "release-1") for name in names]
    assert list(document.bases) == [tmp_path / "middle.yaml", *shipped]
