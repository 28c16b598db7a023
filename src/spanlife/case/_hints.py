"""What to offer for a name that is not known."""

import difflib
import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from spanlife.case._yaml import Fault, Place

_UNIT = re.compile(r"(_(m|mm|mm2|m2|cm|cm2|kn|knm|mn|mnm|mpa|k|kg|s|s3|deg|years?|days?|h|km))+$")
# Words that users bring, and the word that the keys have for the same thing.
_SYNONYMS = {
    word: own
    for own, words in {
        "lorries": "trucks truck lkw hgv",
        "permanent": "dead",
        "rebar": "reinforcement bars bewehrung",
        "tendons": "cables spannglieder",
        "surfacing": "asphalt pavement belag",
        "count": "number",
        "opened": "built baujahr",
        "position": "station chainage",
        "modulus": "youngs",
        "proof": "yield",
        "secondary": "parasitic hyperstatic",
    }.items()
    for word in words.split()
}


def _stem(name: str) -> str:
    """Drop a name's unit, and put our words for its synonyms."""
    return "_".join(_SYNONYMS.get(word, word) for word in _UNIT.sub("", name.casefold()).split("_"))


def nearest(name: str, known: Sequence[str]) -> str:
    """Offer the known name that is near in spelling or meaning, or else all of them. A like unit is not enough."""
    stem = _stem(name)

    def likeness(other: str) -> tuple[float, float]:
        spelling = difflib.SequenceMatcher(None, stem, _stem(other)).ratio()
        is_part = set(stem.split("_")) <= set(_stem(other).split("_")) or stem == 2 * other
        return max(spelling, 0.75 * is_part), difflib.SequenceMatcher(None, name, other).ratio()

    best = max(known, key=likeness, default=None)
    return f"Did you mean '{best}'?" if best and likeness(best)[0] >= 0.75 else f"Use one of: {', '.join(known)}."


def unknown_names(place: Place, names: Iterable[str], known: Collection[str], what: str) -> Iterator[Fault]:
    for name in (name for name in names if name not in known):
        remedy = nearest(name, list(known)) if known else "Add it there."
        yield Fault(place, f"'{name}' is not among the {what}. {remedy}")
