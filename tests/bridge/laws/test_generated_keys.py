"""A new key or variable must join the generator of bridges, or be listed here with the reason why it cannot."""

import random
from fnmatch import fnmatchcase

from law_answers import Draft
from law_bridges import Dice, bridge, verification
from law_evidence import Campaign
from law_variables import KINDS, kind_of, uncertainty

from spanlife.bridge.case._case import FatigueCase
from spanlife.case._base import Block, DataFile
from spanlife.case._load import inner_blocks

_WEATHER = "a temperature field takes seconds, and reaches the laws only as the gradients, which are generated"
_OTHER_METHOD = "the laws are tried by the spectrum method; the other methods share its resolved bridge and life model"
_SETTING = "it steers the estimators or the planning of measurements, and describes no bridge"
NOT_GENERATED = {
    "study": "it has one value here",
    "title": "a label",
    "extends": "it is resolved before a case is validated",
    "sweep": "it is resolved before a case is validated",
    **dict.fromkeys(
        (
            *(f"temperature.{key}*" for key in ("weather", "concrete", "asphalt", "ranges", "sensors_m")),
            *(f"temperature.{key}" for key in ("ground_albedo", "ground_shadow", "wind_factor", "soffit_wind_share")),
            *(
                f"temperature.{key}"
                for key in ("convection_factor", "sunshine_factor", "mesh_size_m", "steps_per_hour")
            ),
            *("phases.weather*", "monitoring.sensors*", "combination*"),
        ),
        _WEATHER,
    ),
    **dict.fromkeys(("traffic.history*", "monitoring.strain*"), _OTHER_METHOD),
    **dict.fromkeys(
        (
            *(f"uncertainty.{key}" for key in ("samples", "seed", "design", "correlating", "*target_index", "budget")),
            *(f"uncertainty.{key}*" for key in ("sensitivity", "campaigns", "decision")),
        ),
        _SETTING,
    ),
    "verification.gradients": "`site` takes the cycles of the step `damage`, whose damage the laws compare",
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
    for _ in range(100):
        case = bridge(dice)
        case["verification"] = verification(dice, case)
        if any(key.startswith(("uncertainty", "monitoring")) for key in missing):
            case["uncertainty"] = uncertainty(dice, case)
            case["monitoring"] = Campaign(dice, case).monitoring
        missing -= set(written_keys(Draft(case).case))
        if not missing:
            return
    raise AssertionError(f"generate these in tests/bridge/laws, or list them in NOT_GENERATED: {sorted(missing)}")


def test_every_kind_of_variable_is_generated():
    means = Draft(bridge(Dice(lambda greatest: 0))).means("A")
    assert {kind_of(name) for name in means} == set(KINDS)
