"""The examples in the public docstrings and in the manual run, and show what they say."""

import doctest
import importlib
import inspect
import re

import pytest
from support import ROOT

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in map(importlib.import_module, ("spanlife", "spanlife.cli", "spanlife.fatigue", "spanlife.uncertainty"))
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


def test_the_manuals_python_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    outcome = doctest.testfile(
        str(ROOT / "docs" / "python.md"), module_relative=False, optionflags=doctest.NORMALIZE_WHITESPACE
    )
    assert outcome.attempted > 5 and not outcome.failed
