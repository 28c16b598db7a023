"""A new key or variable must join the generator of bridges, or be listed here with the reason why it cannot."""

import random
from collections import Counter
from fnmatch import fnmatchcase

import numpy as np
from law_answers import Draft
from law_bridges import Dice, bridge, verification
from law_evidence import Campaign
from law_records import with_records
from law_rewordings import curves_as_tables
from law_variables import KINDS, kind_of, uncertainty

from spanlife.bridge._case import FatigueCase
from spanlife.case._base import Block, DataFile
from spanlife.case._load import inner_blocks

_SETTING = "it steers the estimators or the planning of measurements, and describes no bridge"
_OF_RECORDS = ("temperature", "phases.weather", "traffic.history", "monitoring.sensors", "monitoring.strain")
NOT_GENERATED = {
    "study": "it has one value here",
    "title": "a label",
    "extends": "it is resolved before a case is validated",
    "sweep": "it is resolved before a case is validated",
    "*.dwd_reference_year": "it names a weather file, and the field of a whole year takes too long",
    "traffic.history.records": "a file of lorries, which takes the place of all keys that could meet it",
    "traffic.history.replay": "it needs such a file, and is crossed with lanes and phases in test_replay.py",
    "combination*": "it gives a factor on loads, and no damage",
    **dict.fromkeys(
        (
            *(f"uncertainty.{key}" for key in ("samples", "seed", "design", "correlating", "*target_index", "budget")),
            *(f"uncertainty.{key}*" for key in ("sensitivity", "campaigns", "decision")),
        ),
        _SETTING,
    ),
    "traffic.lorries_per_day.growth_per_year": "it is always refused",
    "monitoring.ladder*": "it changes the ladder's first rungs alone",
    "monitoring.synthetic*": "the generator makes its own readings",
    "monitoring.counts.direction": "it chooses a column of a BASt file",
    "monitoring.prestress.shrinkage.loaded_at_days": "a shrinkage specimen carries no load",
    "joints.section.*": "the girder's section has the same keys, and one function generates both",
}


def known_keys(model, parent=""):
    """The options of a data file say how it is read, and are tested with the readers."""
    for field, info in model.model_fields.items():
        yield parent + field
        for inner in inner_blocks(info.annotation):
            if not issubclass(inner, DataFile):
                yield from known_keys(inner, f"{parent}{field}.")


def written_keys(value, parent=""):
    if isinstance(value, Block):
        for field in value.model_fields_set:
            yield parent + field
            yield from written_keys(getattr(value, field), f"{parent}{field}.")
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from written_keys(item, parent)


class LoadedDice(Dice):
    """These take the rare choices often, so that few bridges show all keys."""

    def chance(self, share=0.3):
        return super().chance(max(share, 0.55))


def test_every_key_is_generated_or_listed():
    known = set(known_keys(FatigueCase))
    assert [pattern for pattern in NOT_GENERATED if not any(fnmatchcase(key, pattern) for key in known)] == []
    missing = {key for key in known if not any(fnmatchcase(key, pattern) for pattern in NOT_GENERATED)}
    source = random.Random(1)
    dice = LoadedDice(lambda greatest: source.randint(0, greatest))
    for _ in range(200):
        case = bridge(dice)
        if any(key.startswith(("uncertainty", "monitoring")) and not key.startswith(_OF_RECORDS) for key in missing):
            case["uncertainty"] = uncertainty(dice, case)
            case["monitoring"] = Campaign(dice, case).monitoring
        case = with_records(dice, case) if dice.chance() else case
        case["verification"] = verification(dice, case)
        missing -= set(written_keys(Draft(case).case))
        if any(key.endswith("sn_curve.table") for key in missing):
            curves_as_tables(case)
            missing -= set(written_keys(Draft(case).case))
        if not missing:
            return
    raise AssertionError(f"generate these in tests/bridge/laws, or list them in NOT_GENERATED: {sorted(missing)}")


def test_every_kind_of_variable_is_generated():
    means = Draft(bridge(Dice(lambda greatest: 0))).means("A")
    assert {kind_of(name) for name in means} == set(KINDS)


def test_the_generated_joints_sag_and_hog_and_many_of_them_open():
    """A closed joint is linear, and would hide most faults. Its ranges stay far below 25 MPa."""
    source, found = random.Random(1), Counter()
    for _ in range(40):
        answer = Draft(bridge(Dice(lambda greatest: source.randint(0, greatest))))
        range_mpa = answer.model("A").phases[0].each_cycle(np.array([14.0])).range_mpa.max()
        found[answer.bridge.joints["A"].permanent_knm > 0.0, bool(range_mpa > 25.0)] += 1
    assert len(found) == 4
    assert found[True, True] + found[False, True] >= 8
