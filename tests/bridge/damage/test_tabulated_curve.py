"""An S-N curve as a table. The reference is NumPy's interpolation on logarithmic axes."""

import numpy as np
import pytest
from support import Run, hand_check

from spanlife import InputError, assess

TABLE = [[300, 4e3], [120, 2e5], [60, 2e6], [30, 4e8], [15, 1e10], [1, 1e15]]


def tabulated(table=TABLE, **keys):
    case = hand_check()
    case["prestressing_steel"]["sn_curve"] = {"table": table, **keys}
    return case


def damage_of_one_cycle(range_mpa, factor=1.0):
    points_mpa, cycles = np.array(TABLE).T
    return np.exp(-np.interp(-np.log(range_mpa), -np.log(factor * points_mpa), np.log(cycles)))


def test_the_kernel_follows_every_line_also_in_a_sample(tmp_path):
    model = Run(tmp_path, tabulated()).model("A")
    factors = np.array([1.0, 0.5])
    values = {"sn_knee_range": factors * model.joint.sn_curve.knee_range_mpa}
    found = model.each_cycle(np.array([5.0, 100.0]), values)
    for sample, factor in enumerate(factors):
        range_mpa, damage = found.range_mpa[..., sample], found.damage[..., sample]
        within = (range_mpa > factor) & (range_mpa < 300 * factor)
        np.testing.assert_allclose(damage[within], damage_of_one_cycle(range_mpa[within], factor), rtol=1e-6)
    assert range_mpa.min() < 7 and range_mpa.max() > 60  # so all five lines were met


def test_each_row_of_the_sheet_can_be_worked_by_hand_and_the_rows_add_up():
    found = assess(tabulated(), "damage")
    rows = found["sheet"].query("joint == 'A' and stress_high_mpa - stress_low_mpa > 1")
    range_mpa = rows["stress_high_mpa"] - rows["stress_low_mpa"]
    by_formula = rows["cycles"] / rows["knee_cycles"] * (range_mpa / rows["knee_range_mpa"]) ** rows["k1"]
    np.testing.assert_allclose(by_formula, rows["cycles"] * damage_of_one_cycle(range_mpa), rtol=1e-6)
    assert by_formula.sum() == pytest.approx(found["life"]["damage"][0], rel=0.02)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (tabulated(k1=3), "k1: cannot be combined with a table"),
        (tabulated(miner="haibach"), "miner: a table gives the curve below the knee"),
        (tabulated([[1e5, 160], [1e6, 80]]), "A row is"),
        (tabulated([[160, 1e6], [80, 1e5]]), "must have fewer cycles"),
        (tabulated([[160, 1e6], [80, 1.1e6]]), "above 80 MPa the slope k is 0.138"),
    ],
)
def test_a_table_that_cannot_be_meant_is_refused(case, message):
    with pytest.raises(InputError, match=message):
        assess(case, "life")


@pytest.mark.parametrize("last_cycles", [3276.8e6, 3277e6])
def test_rounding_does_not_move_the_knee_and_the_report_names_it(last_cycles):
    """The slopes are 3, 5 and 7."""
    found = assess(tabulated([[240, 1e5], [120, 8e5], [60, 256e5], [30, last_cycles]]), "life")
    assert found["notes"]["text"].str.contains("knee at 120 MPa and 800,000 cycles, with the slope k1 = 3 ").any()
