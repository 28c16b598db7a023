"""Each law's search finds a fault of release 2 when that is put back. So no law holds only because it cannot fail."""

import numpy as np
import pytest
from law_search import search
from law_trials import LAWS

from spanlife._fast.life._samples import Samples
from spanlife.bridge import _idle_keys, _inputs
from spanlife.bridge._messages import Say
from spanlife.bridge.evidence import _weighing
from spanlife.bridge.evidence._tested_layers import all_layers
from spanlife.bridge.evidence.prestress import _remaining
from spanlife.bridge.evidence.prestress import _update as _prestress_tests
from spanlife.bridge.evidence.steel_tests import _update
from spanlife.bridge.traffic._keys import Growth
from spanlife.case._base import Idle
from spanlife.traffic._volume import Volume


def one_row_grows_backwards(monkeypatch):
    def build(growth, opened):
        years, lorries = np.array(growth.table or growth.in_year or (opened, growth.at_opening), float, ndmin=2).T
        per_year = growth.growth_per_year or growth.growth_rate or 0.0
        return Volume(years - opened, lorries, growth.stepped, per_year, growth.growth_rate is not None)

    monkeypatch.setattr(Growth, "build", build)


def measurements_keep_the_derived_prestrain(monkeypatch):
    def changed(part, changes):
        layers = all_layers(part.bridge) if hasattr(part, "bridge") else {}
        return sound(part, [*(([*layer.key, "prestrain"], each.prestrain) for layer, each in layers.items()), *changes])

    sound = _inputs.changed
    monkeypatch.setattr(_inputs, "changed", changed)


def a_tested_area_replaces_all_within_a_fifth(monkeypatch):
    def layers_of_area(bridge, tested_mm2, notes):
        return [layer for layer, each in all_layers(bridge).items() if abs(each.area_mm2 / tested_mm2 - 1.0) < 0.2]

    monkeypatch.setattr(_update, "layers_of_area", layers_of_area)


def a_cut_tendon_sets_the_losses_of_all_joints(monkeypatch):
    def replace_losses(readings, scales, errors, update):
        _prestress_tests._replace_losses_of_bridge(scales, errors, update)

    monkeypatch.setattr(_prestress_tests, "_replace_losses_of_joints", replace_losses)


def a_decompression_moment_takes_the_moments_as_known(monkeypatch):
    monkeypatch.setattr(_remaining, "_SEEN_KINDS", ("loss_scale", "prestrain"))


def a_stated_force_scatters_with_the_steel(monkeypatch):
    def prestrains(samples):
        return samples._shared_draw("prestrain", [layer.prestrain for layer in samples._joint.tendons], 1e-9)

    monkeypatch.setattr(Samples, "_prestrains", prestrains)


def the_girder_is_called_idle_beside_a_code_check(monkeypatch):
    def girder(case):
        if all(joint.influence_line and joint.moment_per_kelvin_knm for joint in case.joints.values()):
            is_needed = any(phase.props for phase in case.phases) or (case.monitoring and case.monitoring.load_test)
            if not is_needed:
                yield Idle(("girder",), Say.all_own_statics())

    monkeypatch.setattr(_idle_keys, "_girder", girder)


def readings_are_linearised_at_the_prior_means(monkeypatch):
    def weighed(vector, measurement, errors, deviations, held):
        return _weighing.weighed(vector, measurement.slopes, errors, deviations, held)

    monkeypatch.setattr(_weighing, "_weighed", weighed)


FAULTS = [
    ("1", one_row_grows_backwards),
    ("2", measurements_keep_the_derived_prestrain),
    ("3-confirming", a_tested_area_replaces_all_within_a_fifth),
    ("3-other-joint", a_cut_tendon_sets_the_losses_of_all_joints),
    ("4", a_decompression_moment_takes_the_moments_as_known),
    ("4", readings_are_linearised_at_the_prior_means),
    ("5", a_stated_force_scatters_with_the_steel),
    ("6", one_row_grows_backwards),
    ("7", the_girder_is_called_idle_beside_a_code_check),
    ("all-methods", measurements_keep_the_derived_prestrain),
]


def test_each_law_has_an_old_fault():
    assert {law for law, _ in FAULTS} == set(LAWS)


@pytest.mark.longest
@pytest.mark.parametrize(("law", "put_back"), FAULTS)
def test_the_search_finds_an_old_fault(law, put_back, monkeypatch):
    put_back(monkeypatch)
    with pytest.raises(AssertionError):
        search(LAWS[law], 250, shrinks=False)
