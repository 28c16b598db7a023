"""Synthetic readings of the first surveyed width."""

from collections.abc import Iterator

from spanlife.bridge.evidence._synthetic import Generation, Record
from spanlife.bridge.evidence.survey._keys import Survey


def records(survey: Survey | None, given: Generation) -> Iterator[Record]:
    if survey and survey.width_m:
        left_m, _, right_m, _ = given.bridge.section.parts[next(iter(survey.width_m))].shape().bounds
        true_m = given.truth.width_factor * (right_m - left_m)
        yield "width_m", {"width_m": true_m + 0.025 * given.rng.standard_normal(6)}
