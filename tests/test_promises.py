"""What users may rely on. `data/format-1` is only ever added to.

It holds a case and tables of release 1. `later/` has cases with the keys added since, and their tables' first rows.
"""

import importlib
import inspect
import pkgutil
import shutil
from dataclasses import fields, is_dataclass

import pandas as pd
import pytest
from support import ROOT

import spanlife as package
from spanlife.case._load import inner_blocks, load_case
from spanlife.case._studies import STUDIES, study_named
from spanlife.cli._main import STAGES, _parser, main
from spanlife.formats._parquet import read_result

KEPT = ROOT / "tests" / "data" / "format-1"


def python_names():
    for name in [
        "spanlife",
        *(m.name for m in pkgutil.walk_packages(package.__path__, "spanlife.") if "._" not in m.name),
    ]:
        for public in (module := importlib.import_module(name)).__all__:
            found, label = getattr(module, public), f"{name}.{public}"
            members = (
                {f"{label}.{n}": m for n, m in vars(found).items() if n[0] != "_"} if inspect.isclass(found) else {}
            )
            yield from (f"{label}.{field.name}" for field in (fields(found) if is_dataclass(found) else ()))
            for own, member in {label: found, **members}.items():
                yield own
                if inspect.isfunction(member) or (inspect.isclass(member) and not issubclass(member, Exception)):
                    for place, p in enumerate(inspect.signature(member).parameters.values()):
                        where = "" if p.kind is p.KEYWORD_ONLY else f" at {place}"
                        yield f"{own}({p.name}{where}{' optional' * (p.default is not p.empty)})"


def case_keys(model, path):
    own = list(model.model_fields)
    yield f"{path}: {' '.join(own)}"
    for name in own:
        for inner in inner_blocks(model.model_fields[name].annotation):
            yield from case_keys(inner, f"{path}.{name}")


def interface():
    commands = next(action for action in _parser()._actions if action.choices).choices
    flags = [
        f"spanlife {name}: {' '.join(flag for action in own._actions for flag in action.option_strings)}"
        for name, own in commands.items()
    ]
    keys = [line for study in STUDIES for line in case_keys(study_named(study).case, study)]
    return [*dict.fromkeys(python_names()), *flags, f"targets: {' '.join(STAGES)}", *keys]


def single(lines):
    return {(line.partition(": ")[0], word) for line in lines for word in line.partition(": ")[2].split() or [""]}


def test_the_interface_is_the_promised_one():
    promised, offered = single((KEPT / "interface.txt").read_text(encoding="utf-8").splitlines()), single(interface())
    assert not promised - offered, "these are promised to users"
    assert not offered - promised, "add these to interface.txt, if users need them for good"


def test_tables_of_format_1_open_whole(tmp_path):
    for path in KEPT.glob("*.parquet"):
        pd.testing.assert_frame_equal(read_result(path), pd.read_parquet(path))
    assert main(["export", str(KEPT), "--output", str(tmp_path)]) == 0
    assert len(list(tmp_path.glob("*.csv"))) == len(list(KEPT.glob("*.parquet"))) >= 5


def test_a_case_of_format_1_gives_the_same_columns_and_life(tmp_path):
    shutil.copy(KEPT / "case.yaml", tmp_path)
    package.assess(tmp_path / "case.yaml", results=tmp_path / "results")
    for path in KEPT.glob("*.parquet"):
        assert set(read_result(path)) <= set(read_result(tmp_path / "results" / "case" / path.name))
    old, new = (read_result(folder / "life.parquet")["life_years"] for folder in (KEPT, tmp_path / "results" / "case"))
    assert list(new) == pytest.approx(list(old), rel=0.01)


LATER = sorted((KEPT / "later").iterdir())
ANSWERS = {"life": "damage", "combination": "psi", "modes": "frequency_rad_s", "crosswind": "failure_probability"}
CORRECTED_BY = {"bridge": 0.133 / 0.138}  # docs/upgrading.md: a cut tendon far from the model's prestress


@pytest.mark.parametrize("folder", LATER, ids=lambda folder: folder.name)
def test_cases_and_tables_with_later_keys_open_whole(folder, tmp_path):
    assert load_case(folder / "case.yaml").title
    assert main(["export", str(folder), "--output", str(tmp_path)]) == 0
    for path in folder.glob("*.parquet"):
        pd.testing.assert_frame_equal(read_result(path), pd.read_parquet(path))
        assert list(pd.read_csv(tmp_path / f"{path.stem}.csv")) == list(read_result(path))


@pytest.mark.slow
@pytest.mark.parametrize("folder", LATER, ids=lambda folder: folder.name)
def test_cases_with_later_keys_give_the_same_columns_and_answers(folder):
    found = package.assess(folder / "case.yaml")
    kept = {path.stem: read_result(path) for path in folder.glob("*.parquet")}
    assert {name: lost for name, table in kept.items() if (lost := set(table) - set(found[name]))} == {}
    ((name, column),) = (item for item in ANSWERS.items() if item[0] in kept)
    expected = kept[name][column].iloc[0] * CORRECTED_BY.get(folder.name, 1.0)
    assert found[name][column].iloc[0] == pytest.approx(expected, rel=0.01)
