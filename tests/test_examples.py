"""The examples in the public docstrings and in the manual run, and show what they say."""

import doctest
import importlib
import inspect
import json
import re

import pytest
from support import ROOT

MODEL = ("spanlife.thermal", "spanlife.structure", "spanlife.traffic", "spanlife.fatigue")
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in map(importlib.import_module, ("spanlife", "spanlife.cli", "spanlife.uncertainty", *MODEL))
    for name in module.__all__
}


@pytest.mark.parametrize("name", [name for name, value in PUBLIC.items() if callable(value)])
def test_a_public_name_is_documented_and_its_example_holds(name):
    text = inspect.getdoc(value := PUBLIC[name])
    package = name.rpartition(".")[0]
    known = {other.rpartition(".")[2]: each for other, each in PUBLIC.items() if other.rpartition(".")[0] == package}
    example = doctest.DocTestParser().get_doctest(text, known, name, None, 0)
    assert not doctest.DocTestRunner().run(example).failed
    if inspect.isfunction(value):
        assert example.examples and "Returns" in text
        assert all(re.search(rf"\b{parameter}\b", text) for parameter in inspect.signature(value).parameters)


@pytest.mark.parametrize("name", [name for name in PUBLIC if name.startswith(MODEL)])
def test_a_part_of_the_model_states_its_range_and_its_source(name):
    if name.rpartition(".")[2] not in ("Vehicle", "CountedCycles", "RainflowCounter"):  # these only hold data
        text = inspect.getdoc(PUBLIC[name])
        assert [part for part in ("Parameters", "Notes", "References", "Examples") if f"{part}\n---" not in text] == []


def test_the_manuals_hand_check_gives_the_independent_damage():
    """Expected: `data/hand-check.expected.json`, within the 0.5 % that is stated with it."""
    (program,) = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs" / "by-hand.md").read_text(encoding="utf-8"))
    assert not re.search(r"spanlife[\w.]*\._", program) and len(program.splitlines()) <= 36
    exec(program, found := {})
    expected = json.loads((ROOT / "tests" / "data" / "hand-check.expected.json").read_text())["A"]
    assert list(found["damage"].sum(axis=0)) == pytest.approx(expected["damage_of_each_layer"], rel=0.005)
    assert found["life_years"] == pytest.approx(expected["life_years"], rel=0.005)


def test_the_manuals_python_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    outcome = doctest.testfile(
        str(ROOT / "docs" / "python.md"), module_relative=False, optionflags=doctest.NORMALIZE_WHITESPACE
    )
    assert outcome.attempted > 5 and not outcome.failed
