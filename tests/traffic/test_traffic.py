import numpy as np
import pytest
from support import Run, hand_check

from spanlife.bridge.traffic._keys import Traffic
from spanlife.structure._beam import Beam, InfluenceLine
from spanlife.traffic._vehicles import FLM3, FLM3_WITH_SECOND, FLM4, crossing_knm, extremes
from spanlife.traffic._volume import EN_MIXES, GUIDELINE_MIXES


def test_load_models_have_the_totals_of_en_1991_2():
    assert [sum(v.axle_loads_kn) for v in (*FLM4, FLM3)] == [200, 310, 490, 390, 450, 480]
    assert {
        sum(mix) for mix in [*EN_MIXES.values(), *(m for history in GUIDELINE_MIXES.values() for m in history)]
    } == {100}


def test_flm3_on_one_span_by_hand():
    """An inner axle at midspan of 20 m: ordinates 4.4, 5, 2 and 1.4."""
    assert extremes(FLM3, Beam((20.0,)).influence_line(10.0))[:2] == pytest.approx((0.0, 120 * 12.8))


@pytest.mark.parametrize("seed", range(5))
def test_extremes_meet_a_fine_search(seed):
    rng = np.random.default_rng(seed)
    line = InfluenceLine(np.cumsum(rng.uniform(1, 15, 12)), np.r_[0, rng.normal(0, 2, 10), 0])
    front_m = np.arange(-60, 220, 0.01)
    for direction in (1, -1):
        moment = crossing_knm(FLM4[seed], line, front_m, direction)
        assert extremes(FLM4[seed], line, direction)[:2] == pytest.approx((moment.min(), moment.max()), abs=2.0)
    front_m = front_m[::10]
    first, apart = crossing_knm(FLM3, line, front_m), np.abs(front_m[:, None] - front_m) > 39.999
    both = first[:, None] + 0.3 * first * apart
    assert extremes(FLM3_WITH_SECOND, line)[:2] == pytest.approx((both.min(), both.max()), abs=25.0)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (5e5, [5e5, 5e5, 5e5]),
        ({"at_opening": 1e5, "growth_per_year": -4000}, [1e5, 4e4, 0]),
        ({"at_opening": 1e5, "growth_rate": 0.02}, [1e5, 1e5 * 1.02**15, 1e5 * 1.02**60]),
        ({"table": [[1970, 1e5], [1980, 3e5]]}, [1e5, 2e5, 3e5]),
        ({"table": [[1970, 1e5], [1980, 3e5]], "stepped": True}, [1e5, 1e5, 3e5]),
        ("guideline-long-distance", [5e5, 1e6, 2.5e6]),  # Table 2.4
    ],
)
def test_volumes(given, expected):
    volume = Traffic(lorries_per_year=given).build_volume(1960)
    np.testing.assert_allclose(volume.at(np.array([0.0, 15, 60])), expected)


@pytest.mark.parametrize(
    ("lanes", "multiple", "warning"),
    [
        ([(1.0, "+x")], 1.0, ""),
        ([(0.5, "+x"), (0.5, "-x")], 2.0, ""),
        ([(0.9, "+x"), (0.1, "+x")], 1.1, ""),
        ([(0.45, "+x"), (0.05, "+x"), (0.45, "-x"), (0.05, "-x")], 2.2, ""),
        ([(0.7, "+x"), (0.3, "-x")], 2.0, "towards -x gets only 60 %"),
    ],
)
def test_the_codes_lorries_are_those_of_one_slow_lane(tmp_path, lanes, multiple, warning):
    """EN 1991-2, 4.6.1 (3) and Table 4.5, and the guideline's 600,000 from 2010."""
    case = hand_check(monitoring={})
    case["traffic"]["lorries_per_year"] = "guideline-medium-distance"
    case["traffic"]["lanes"] = [{"share": share, "direction": direction} for share, direction in lanes]
    run = Run(tmp_path, case, "ladder")
    assert run["traffic"]["lorries_per_year"].iloc[-1] == pytest.approx(multiple * 600_000)
    assert f"FLM3, {multiple * 500_000:,.0f} lorries a year" in run.notes("assumption")
    assert ("list them under traffic.lanes" in run.notes("assumption")) == (multiple == 1.0)
    assert warning in run.notes("warning") and ("guideline" in run.notes("warning")) == bool(warning)


def test_guideline_mix_follows_the_calendar():
    mix = Traffic(mix="guideline-long-distance", lorries_per_year=1).build_mix(1960, 45)
    assert list(mix.from_service_years) == [0, 10, 30]
    np.testing.assert_allclose(
        mix.shares[mix.period(np.array([9.9, 10.0]))], [[0.3, 0.2, 0, 0.25, 0.25], [0.2, 0.1, 0.2, 0.3, 0.2]]
    )


def test_transverse_factors_by_sign(tmp_path):
    case = hand_check()
    case["traffic"] |= {
        "model": [{"axle_loads_kn": [100]}],
        "mix": None,
        "transverse_factor": {"sagging": 1.2, "hogging": 0.5},
    }
    run = Run(tmp_path, case, "influence")
    ordinate_m, row = run["influence"]["ordinate_m"], run["lorry_moments"].iloc[0]
    assert (row["least_knm"], row["greatest_knm"]) == pytest.approx((50 * ordinate_m.min(), 120 * ordinate_m.max()))
