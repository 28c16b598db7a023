"""No key is accepted and then ignored: changing it changes a result, or draws a refusal or a note.

`key_cases.py` holds the cases, and says how to cover a new key.
"""

import json
import re
import shutil
from fnmatch import fnmatchcase
from functools import cache
from typing import Literal, NamedTuple, get_args, get_origin

import pandas as pd
import pytest
from key_cases import CHANGES, CONTEXTS, EXEMPT, SPOKEN_AS
from key_files import write_files

from spanlife import InputError
from spanlife._base._message import Message
from spanlife.case._base import Block, DataFile
from spanlife.case._case import Case
from spanlife.case._load import _validated, inner_blocks
from spanlife.case._studies import STUDIES, study_named
from spanlife.case._yaml import Document, dotted
from spanlife.runner._job import SavedTables, remove, run_job
from spanlife.runner._planning import write_plan
from spanlife.studies.crosswind._screening import SCREENING_TABLES

# Tables and columns that repeat the input, or only hand it on.
ECHO_TABLES = {"section", "steel", "joint_sections", "elevation", "axles", "updates", "calibration", "model"}
ECHO_COLUMNS = {
    *("opened", "assessed", "horizon_years", "miner_limit", "lane_share", "target", "target_index", "cost", "budget"),
    *("target_per_passage", "repetitions", "pulse_mean", "beta", "barrier_m", "mean", "substitute"),
    *("vehicle_speed_km_h", "wind_angle_deg"),
}
BOUND = re.compile("is outside|is not a|is not known|should ")  # the refusal of a value, not of a key
# Long work that no key's effect depends on.
SHORTCUTS = [
    ("spanlife.bridge.evidence.strain._synthetic._STRAIN_DAYS", 1),
    ("spanlife.bridge.evidence.strain._synthetic._STRAIN_HZ", 2),
    ("spanlife.bridge.reliability._over_time._MOST_CALLS", 20_000),
    ("spanlife.studies.crosswind._estimators.under_other_laws", lambda *_: ()),
    ("spanlife.studies.crosswind._study.screening_tables", lambda *_: dict.fromkeys(SCREENING_TABLES, pd.DataFrame())),
]


class Steps:
    """A case's plan in a folder, to be run one step at a time."""

    def __init__(self, case, folder, until):
        self.folder = folder / "results" / "case"
        self.plan = write_plan(case, folder / "case.yaml", self.folder)
        names = [name for name in self.plan.steps if not re.match("parameter_studies|figures|paper|report", name)]
        self.names = names[: names.index(until) + 1] if until in names else names

    def settings(self, name):
        return (self.folder / "settings" / f"{name}.json").read_bytes()

    def outputs(self, name):
        planned = self.plan.steps[name]
        return {output: [self.folder / path for path in planned.paths(output)] for output in planned.writes}

    def run(self, name):
        """The step's tables, each read when it is used. The index of the simulated lorries stands for them."""
        for block in self.plan.steps[name].blocks:
            run_job(self.plan, self.folder, name, block, 1, lambda label, state: None)
        outputs = self.outputs(name)
        if "streams" in outputs:
            outputs["streams"] = [folder / "index.parquet" for folder in outputs["streams"]]
        return SavedTables(outputs)

    def take(self, name, other):
        """Copy a step's outputs from another folder."""
        for source in (path for paths in other.outputs(name).values() for path in paths):
            remove(target := self.folder / source.relative_to(other.folder))
            target.parent.mkdir(parents=True, exist_ok=True)
            (shutil.copytree if source.is_dir() else shutil.copy)(source, target)


class Key(NamedTuple):
    name: str  # the same for all joints, layers and so on, as in "fatigue:joints.tendons.count"
    place: tuple
    value: object
    annotation: object
    is_in_use: bool  # it has a value, and the case's other keys leave room for it


def key_name(parent, model, field):
    """The options of a file are one set of keys, wherever the file is named."""
    return f"file:{field}" if issubclass(model, DataFile) else f"{parent}{'' if parent[-1] == ':' else '.'}{field}"


def model_keys(model, parent):
    for field, info in model.model_fields.items():
        yield (name := key_name(parent, model, field))
        for inner in inner_blocks(info.annotation):
            yield from model_keys(inner, name)


def blocks_in(value, place):
    if isinstance(value, Block):
        yield place, value
    elif isinstance(value, dict | list):
        for part, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from blocks_in(item, (*place, part))


def case_keys(block, parent, place=(), has_room=True):
    for field, info in type(block).model_fields.items():
        name, value = key_name(parent, type(block), field), getattr(block, field)
        is_in_use = has_room and not is_absent(value) and field not in block.unused()
        yield Key(name, (*place, field), value, info.annotation, is_in_use)
        for inner_place, inner in blocks_in(value, (*place, field)):
            yield from case_keys(inner, name, inner_place, is_in_use)


def is_exempt(name):
    return any(fnmatchcase(name, pattern) for pattern in EXEMPT)


def is_absent(value):
    return value is None or value in ([], {})


@cache
def keys_of(name):
    """All keys of a context's case, and those that it walks."""
    context = CONTEXTS[name]
    study, patterns = context.case.get("study", "fatigue"), context.keys.split()
    keys = list(case_keys(study_named(study).case(**context.case).resolved(), f"{study}:"))

    def is_walked(key):
        matching = [p for p in patterns if fnmatchcase(dotted(key.place), p.removeprefix("-"))]
        return matching and not any(p.startswith("-") for p in matching) and not is_exempt(key.name)

    return keys, [key for key in keys if is_walked(key)]


def plain(value):
    """As it is written in a case."""
    if isinstance(value, Block):
        return value.model_dump(exclude_unset=True)
    if isinstance(value, dict):
        return {part: plain(item) for part, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value


@cache
def given_values():
    """By key, the first value that any context gives it."""
    keys = [key for name in CONTEXTS for key in keys_of(name)[0] if not is_absent(key.value)]
    return {key.name: plain(key.value) for key in reversed(keys)}


def listed_change(name):
    ends = [end for end in CHANGES if re.search(rf"[.:]{re.escape(end)}$", name)]
    return CHANGES[max(ends, key=len)] if ends else None


def choices(annotation):
    inner = get_args(annotation)
    return list(inner) if get_origin(annotation) is Literal else [c for each in inner for c in choices(each)]


def by_rule(value, annotation):
    """Other values of the same kind. Of a list or a mapping, the last item is changed, or else the order."""
    match value:
        case bool():
            return [not value]
        case int():
            return [value + 1, value - 1]
        case float():
            return [1.05 * value, 0.95 * value] if value else [0.1]
        case str():
            return [choice for choice in choices(annotation) if choice != value]
        case dict():
            *_, last = value
            return [value | {last: other} for other in by_rule(value[last], annotation)]
        case [*rest, last]:
            reordered = [[last, *rest]] if rest and isinstance(last, float) else []
            return [[*rest, other] for other in by_rule(last, annotation)] + reordered
    return []


def other_values(key, data, folder):
    value, change = plain(key.value), listed_change(key.name)
    if key.name == "file:invalid":  # a number that the file holds
        lines = (folder / at(data, key.place[:-1])["file"]).read_text(encoding="utf-8").splitlines()
        return [[float(cell) for cell in lines[len(lines) // 2].split(",") if re.fullmatch(r"-?[\d.]+", cell)]]
    if (listed := change(value) if callable(change) else change) is not None:
        return [listed, *by_rule(value, key.annotation)] if value else [listed]
    return [given_values()[key.name]] if is_absent(value) else by_rule(value, key.annotation)


def at(data, place):
    for part in place:
        data = data[part]
    return data


def with_value(data, case, place, value):
    changed = inner = json.loads(json.dumps(data))  # unlike a copy, this parts blocks that the case shares
    for part in place[:-1]:
        case = getattr(case, part) if isinstance(case, Block) else case[part]
        outer, inner = inner, inner[part] if isinstance(inner, list) else inner.setdefault(str(part), plain(case))
    before, inner[place[-1]] = inner.get(place[-1]), value
    if place[-1] == "share" and isinstance(place[-2], int):  # shares must still add up to one
        outer[place[-2] - 1]["share"] += before - value
    return changed


def numbers(table, case):
    drawn = set(case.uncertainty.variables) if getattr(case, "uncertainty", None) else set()
    return table.drop(columns=list(ECHO_COLUMNS | drawn), errors="ignore").select_dtypes("number")


def differs(table, before):
    try:
        pd.testing.assert_frame_equal(table, before, check_dtype=False, rtol=1e-7, atol=1e-30)
    except AssertionError:
        return True
    return False


class Walk:
    """A context's case, run once, against which each change is judged."""

    def __init__(self, context, files, folder):
        self.data, self.until = context.case, context.until
        first, self.folder = (shutil.copytree(files, folder / name) for name in ("base", "changed"))
        self.case = _validated(Document(first / "case.yaml", self.data))
        self.base = Steps(self.case, first, self.until)
        self.tables = {name: dict(self.base.run(name)) for name in self.base.names}
        self.notes = {text for tables in self.tables.values() for text in tables["notes"]["text"]}
        self.as_base = set()  # the steps whose outputs in `folder` are those of the base

    def rerun(self, steps):
        """Run the steps whose inputs are not those of the base. Yields the tables of each, and the base's."""
        moved = set()
        for name in steps.names:
            planned, before = steps.plan.steps[name], self.tables.get(name, {})
            is_same = before and planned.reads == self.base.plan.steps[name].reads and moved.isdisjoint(planned.after)
            if is_same and steps.settings(name) == self.base.settings(name):
                if name not in self.as_base:
                    steps.take(name, self.base)
                    self.as_base.add(name)
                continue
            self.as_base.discard(name)
            yield (tables := steps.run(name)), before
            # Generated records are files, not tables, and are taken to differ.
            if not all(
                key in tables and tables[key].equals(before.get(key)) for key in set(planned.writes) - {"notes"}
            ):
                moved.add(name)

    def fault(self, key):
        """What is wrong with the first change of the key that makes a valid case, or None."""
        word, refusal = key.place[-1], "there is no rule to change it by; add one to CHANGES"
        for value in other_values(key, self.data, self.folder):
            case = None
            try:
                case = _validated(
                    Document(self.folder / "case.yaml", with_value(self.data, self.case, key.place, value))
                )
                return self._fault_of(key, case)
            except InputError as error:
                refusal = str(error).replace(str(self.folder), "")
            if key.name.startswith("file:") and word != "file" and (case or re.search(r"\.(csv|xlsx|zip)\b", refusal)):
                return None  # the file is read in another way
            if case and word in refusal:
                return None  # a stage refuses it
            is_named = any(text in refusal for text in (word, f" {dotted(key.place[:-1])}: ", "has no effect"))
            if is_named and not BOUND.search(refusal) and not (key.is_in_use and key.value):
                return None  # the case has no room for the key
        return f"no valid change: {refusal}"

    def _fault_of(self, key, case):
        name, notes, steps = dotted(key.place), set(), Steps(case, self.folder, self.until)
        messages = json.loads(steps.settings("report"))["settings"]["idle_messages"]
        idle = [str(Message.from_data(data)).partition(" has no effect")[0] for data in messages]
        is_idle = any(f"{name}.".startswith(f"{other}.") or other.startswith(f"{name}.") for other in idle)
        for tables, before in self.rerun(steps):
            for table in sorted(set(tables) - ECHO_TABLES - {"notes"}):
                if differs(numbers(tables[table], case), numbers(before.get(table, pd.DataFrame()), case)):
                    return f"it is said to have no effect, but changes {table}" if is_idle else None
            notes |= set(tables["notes"]["text"]) - self.notes
        word = SPOKEN_AS.get(key.place[-1], key.place[-1])
        return None if is_idle or any(word in text for text in notes) else "it is accepted and then ignored"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    write_files(folder := tmp_path_factory.mktemp("files"))
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("name", CONTEXTS)
def test_each_key_acts_or_is_refused_or_is_noted(name, files, tmp_path, monkeypatch):
    for shortcut in SHORTCUTS:
        monkeypatch.setattr(*shortcut)
    walk = Walk(CONTEXTS[name], files, tmp_path)
    keys = [key for key in keys_of(name)[1] if not any(blocks_in(key.value, ()))]  # a block is changed key by key
    assert keys
    faults = {dotted(key.place): fault for key in keys if (fault := walk.fault(key))}
    assert not faults, "\n".join(f"{key}: {fault}" for key, fault in faults.items())


def test_every_key_is_walked_or_exempt():
    """A key must be walked where it is given: beside its rival, it would pass by being refused."""
    walked = set()
    for name in CONTEXTS:
        every, chosen = keys_of(name)
        places = [key.place for key in chosen if key.is_in_use or listed_change(key.name) is not None]
        walked |= {key.name for key in every if any(place[: len(key.place)] == key.place for place in places)}
    known = {name for study in STUDIES for name in model_keys(study_named(study).case, f"{study}:")}
    missing = sorted(name for name in known - walked if not is_exempt(name))
    assert not missing, "give these in key_cases.py:\n" + "\n".join(missing)
    assert all(any(fnmatchcase(name, pattern) for name in known) for pattern in EXEMPT)


@pytest.mark.parametrize(
    ("name", "key"), [("lanes", "traffic.lanes[1].speed_km_h"), ("counts in years.csv", "monitoring.counts.direction")]
)
def test_the_walk_finds_a_key_that_is_ignored_in_silence(name, key, files, tmp_path, monkeypatch):
    monkeypatch.setattr(Case, "idle_messages", lambda *_: [])
    ignored = next(each for each in keys_of(name)[1] if dotted(each.place) == key)
    assert Walk(CONTEXTS[name], files, tmp_path).fault(ignored) == "it is accepted and then ignored"
