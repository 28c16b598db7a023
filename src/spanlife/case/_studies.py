"""The one list of studies. Each is imported only when a case asks for it."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from spanlife.runner._step import Study

# By the value of a case's key `study`. The first is the default.
STUDIES = {
    "fatigue": "spanlife.bridge._study:STUDY",
    "reliability": "spanlife.studies.reliability._study:STUDY",
    "first-passage": "spanlife.studies.first_passage._study:STUDY",
    "load-combination": "spanlife.studies.load_combination._study:STUDY",
    "crosswind": "spanlife.studies.crosswind._study:STUDY",
}


def study_named(name: str) -> "Study":
    return resolve_name(STUDIES[name])
