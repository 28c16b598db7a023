import re

import pytest
from support import ROOT

from spanlife import InputError
from spanlife.case._load import load_case
from spanlife.case._reference import case_rows, reference_pages

TEXT = (ROOT / "config" / "cases" / "pariser-strasse.yaml").read_text(encoding="utf-8")


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "case.yaml").write_bytes(text.encode(encoding))
    return load_case(tmp_path / "case.yaml")


def line_of(text, part):
    return text[: text.index(part)].count("\n") + 1


@pytest.mark.parametrize(
    "path", [*sorted((ROOT / "config" / "cases").glob("*.yaml")), ROOT / "config" / "template.yaml"], ids=str
)
def test_shipped_cases_are_valid(path):
    assert load_case(path).format == 1


def test_the_reference_pages_are_current():
    pages = [ROOT / "docs" / "case-file.md", *(ROOT / "docs").glob("keys-*.md")]
    assert {page.name: page.read_text(encoding="utf-8") for page in pages} == reference_pages(), "run `make docs`"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(tmp_path, encoding):
    text = re.sub("#.*", "", TEXT)
    assert load(tmp_path, text.replace("\n", "\r\n"), encoding) == load(tmp_path, TEXT)


def test_scalars_are_what_the_model_needs(tmp_path):
    text = TEXT.replace("1.0e+6", "1e6").replace("samples: 10000", "samples: 1e4").replace("count: 10,", "count: 010,")
    assert load(tmp_path, text) == load(tmp_path, TEXT)
    assert list(load(tmp_path, TEXT.replace("X-XI:", "no:")).joints) == ["no"]


FAULTS = [
    ("surfacing_m: 0.08", "surfaceing_m: 0.08", "section.surfaceing_m", "Did you mean 'surfacing_m'"),
    ("surfacing_m: 0.08", "surfacing_m: 80", "section.surfacing_m", "metres"),
    ("surfacing_m: 0.08", "surfacing_m: 0,08", "section.surfacing_m", "decimal point"),
    ("surfacing_m: 0.08", "surfacing_m: .nan", "section.surfacing_m", "not a number"),
    ("relative_humidity: 0.8", "relative_humidity: 80", "prestress_loss.relative_humidity", "per cent"),
    (
        "count: 10, area_mm2: 531, prestrain: 0.002175",
        "count: 10, area_mm2: 531, prestrain: 2.175",
        "tendons[1].prestrain",
        "per mille",
    ),
    ("depth_m: 0.95", "depth_m: 1.95", "tendons[2].depth_m", "outside the section"),
    ("position_m: 88.4", "position_m: 188.4", "X-XI.position_m", "off the girder"),
    ("concrete: B450", "concrete: B45", "trough.concrete", "Did you mean 'B450'"),
    ("[[-4.95, 0], [4.95, 0], [4.95, 0.337]", "[[4.95, 0], [-4.95, 0], [4.95, 0.337]", "deck.outline_m", "crosses"),
    ("assessed: 2013", "assessed: 1950", "assessed", "before the opening"),
    ("assessed: 2013", "opened: 1961", "opened", "already given on line"),
    ("[25.0, 32.2, 25.0,", "[25,1, 32,2, 25,1,", "girder.spans_m", "decimal comma"),
    ("mix: long-distance", "mix: long", "traffic.mix", "not known"),
    ("mix: long-distance", "mix: [20, 5, 50, 15, 10]", "traffic.mix", "per cent"),
    ("growth_per_year: 15000", "growth_per_year: 0.02", "growth_per_year", "growth_rate"),
    ("format: 1", "format: 2", "format", "newer spanlife"),
    ("lorry_weight.5:", "lorry_weight.6:", "lorry_weight.6", "no such variable"),
    ("gradient: {distribution: normal, std", "gradient: {distribution: normal, cov", "gradient", "mean is zero"),
    ("gradient: {distribution: normal", "gradient: {distribution: lognormal", "gradient", "positive mean"),
    ("normal, std: 0.0001,", "normal, std: 0.1,", "prestrain", "does not fit"),
    ("dwd_reference_year: 5", "files: [nowhere.epw]", "weather.files[1]", "no such file"),
    ("samples: 10000", "samples: 1e12", "uncertainty.samples", "outside"),
]


@pytest.mark.parametrize(("old", "new", "key", "remedy"), FAULTS, ids=[fault[1] for fault in FAULTS])
def test_a_fault_is_named_by_file_line_and_key(tmp_path, old, new, key, remedy):
    with pytest.raises(InputError) as error:
        load(tmp_path, TEXT.replace(old, new, 1))
    assert re.search(rf"case\.yaml, line {line_of(TEXT, old)}: \S*{re.escape(key)}: .*{remedy}", str(error.value))


def test_all_faults_are_told_at_once(tmp_path):
    text = TEXT.replace("position_m: 88.4", "position_m: 188.4").replace("cement_kg_m3", "cement_kg")
    text = text.replace("[4.95, 0.337], [-4.95, 0.337]", "[4.95, 0.4], [-4.95, 0.4]").replace(
        "depth_m: 0.95", "depth_m: 2"
    )
    with pytest.raises(InputError) as error:
        load(tmp_path, text)
    for part in ("off the girder", "Did you mean 'cement_kg_m3'", "overlaps 'deck'", "outside the section"):
        assert part in str(error.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("- a\n- b", "key: value"),
        ("a: [1, 2\nb: 3", "line 2: this is not valid YAML"),
        ("a: " + "[" * 3000, "nested"),
        ("a: &x [*x]", "too large or too deep"),
        ("a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(9)), "aliases"),
        ("a: !!python/object/apply:os.getcwd []", "no meaning"),
    ],
    ids=range(7),
)
def test_files_that_are_no_case(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, text)


def test_defaults_are_marked(tmp_path):
    rows = {key: (value, default) for key, value, default, _ in case_rows(load(tmp_path, TEXT))}
    assert rows["temperature.asphalt.absorptivity"] == ("0.87", True)
    assert rows["prestress_loss.relative_humidity"] == ("0.8", False)
