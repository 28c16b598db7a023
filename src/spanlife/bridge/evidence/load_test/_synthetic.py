"""A synthetic load test."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from spanlife.bridge.evidence._synthetic import Generation, Record
from spanlife.bridge.evidence.load_test._keys import LoadTest
from spanlife.bridge.evidence.load_test._update import standing_test


def records(test: LoadTest | None, given: Generation) -> Iterator[Record]:
    truth, designed = given.truth, given.designed
    girder = designed.build_girder(designed.phase_in(test.year), 0.0) if test and test.vehicle else None
    if test and girder:
        spans_m = np.array(girder.spans_m)
        places_m = np.sort(np.concatenate([girder.supports_m[:-1] + share * spans_m for share in (0.25, 0.5, 0.75)]))
        front_m, at_m = (grid.ravel() for grid in np.meshgrid(places_m + 3.0, places_m))
        is_near = np.abs(front_m - at_m) < 30.0
        front_m, at_m = front_m[is_near], at_m[is_near]
        props = tuple((position_m, flexibility / truth.prop_factor) for position_m, flexibility in girder.props)
        true_girder = replace(girder, stiffness_factors=(truth.stiffness_factor,) * len(spans_m), props=props)
        true_mm = standing_test(designed, test, front_m, at_m, 0.0).predicted_mm(true_girder)
        deflection_mm = true_mm + 0.02 * given.rng.standard_normal(len(at_m))
        yield "deflections", {"front_axle_m": front_m, "position_m": at_m, "deflection_mm": deflection_mm}
    at_centre = np.repeat([20.0, -12.0], 4)
    in_lane = given.noisy(truth.transverse_factor * at_centre, 0.02)
    sign = np.repeat(["sagging", "hogging"], 4)
    yield "load_test_strains", {"lane": 1, "sign": sign, "in_lane": in_lane, "at_centre": at_centre}
