from collections import Counter

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
import rainflow
from pylife.stress import rainflow as pylife
from support import real_file

from spanlife.cli import main
from spanlife.fatigue import RainflowCounter, count_cycles

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
# The second test series of the rainflow package (MIT).
SECOND = [-1.5, 1, -3, 10, -1, 3, -8, 4, -2, 6, -1, -4, -8, 2, 1, -5, 0, 2.5, -4, 1, 0, 2, -0.5]


def with_plateaus(seed, size=400):
    rng = np.random.default_rng(seed)
    steps = rng.integers(-4, 5, size) if seed % 2 else np.cumsum(rng.integers(-2, 3, size))
    return np.repeat(steps, rng.integers(1, 4, size)).astype(float)


SIGNALS = [
    ASTM,
    SECOND,
    *map(with_plateaus, range(20)),
    with_plateaus(20, 9000),
    np.random.default_rng(0).normal(size=9000),
]
each_signal = pytest.mark.parametrize("signal", SIGNALS, ids=range(len(SIGNALS)))


def rows(cycles):
    return list(zip(cycles.range, cycles.mean, cycles.count, cycles.start_index, cycles.end_index, strict=True))


def tally(cycles):
    total = Counter()
    for size, mean, count, _, _ in rows(cycles):
        total[size, mean] += count
    return total


def test_the_example_of_astm_e1049():
    """Its Figure 6 and the table beside it."""
    histogram = count_cycles(ASTM).range_histogram(np.arange(0.5, 10))
    assert list(histogram) == [0, 0, 0.5, 1.5, 0, 0.5, 0, 1, 0.5]


@each_signal
def test_astm_meets_the_rainflow_package(signal):
    expected = list(rainflow.extract_cycles(signal))
    assert [row[:3] for row in rows(count_cycles(signal))] == [row[:3] for row in expected]
    if signal[0] != signal[1]:
        assert rows(count_cycles(signal)) == expected


@each_signal
def test_four_point_meets_pylife(signal):
    detector = pylife.FourPointDetector(recorder=pylife.LoopValueRecorder()).process(np.array(signal, float))
    found = count_cycles(signal, method="four-point")
    whole = found.count == 1
    np.testing.assert_array_equal(
        [found.start[whole], found.end[whole]], [detector.recorder.values_from, detector.recorder.values_to]
    )
    np.testing.assert_array_equal([*found.start[~whole], found.end[-1]], detector.residuals)
    assert tally(found) == tally(count_cycles(signal))


@each_signal
def test_repetition_is_what_one_more_pass_adds(signal):
    twice, thrice = (tally(count_cycles(np.tile(signal, passes))) for passes in (2, 3))
    assert tally(count_cycles(signal, residue="repeat")) == thrice - twice


@each_signal
def test_the_gate_is_a_hysteresis_filter(signal):
    gate, kept, direction = 2.5, [], 0
    low = high = signal[0]
    for value in signal:
        low, high = min(low, value), max(high, value)
        if direction <= 0 and value - low >= gate:
            kept, direction, high = [*kept, low], 1, value
        elif direction >= 0 and high - value >= gate:
            kept, direction, low = [*kept, high], -1, value
    kept.append(high if direction > 0 else low)
    assert tally(count_cycles(signal, gate=gate)) == tally(count_cycles(kept))


@pytest.mark.parametrize("options", [{}, {"method": "four-point", "gate": 2}, {"residue": "repeat"}], ids=str)
def test_cutting_anywhere_changes_nothing(options):
    signal = with_plateaus(1, 40)
    signal[[0, 20, 21, 22, 50, -1]] = np.nan
    whole = count_cycles(signal, **options)
    for cuts in [*([i, i] for i in range(len(signal) + 1)), range(len(signal))]:
        counter = RainflowCounter(**options)
        pieces = [*map(counter.add, np.split(signal, cuts)), counter.finish()]
        assert [row for piece in pieces for row in rows(piece)] == rows(whole)
        assert (sum(piece.gaps for piece in pieces), sum(piece.missing_samples for piece in pieces)) == (4, 6)


@pytest.mark.parametrize(
    ("signal", "half", "repeat"),
    [
        ([], [], []),
        ([3], [], []),
        ([3, 3, 3], [], []),
        ([np.nan], [], []),
        ([1, 4], [0.5], [1]),
        ([1, 2, 2, 4], [0.5], [1]),
    ],
)
def test_the_shortest_signals(signal, half, repeat):
    assert list(count_cycles(signal).count) == half
    assert list(count_cycles(signal, residue="repeat").count) == repeat


def test_a_gap_beside_a_peak_loses_nothing():
    found = count_cycles(pd.Series([0, 5, 1, 9, np.nan, 0, 4, 0], index=np.arange(8) / 3))
    assert (found.range.max(), found.gaps, found.missing_samples) == (9, 1, 1)


def test_damage_and_matrix():
    found = count_cycles(ASTM)
    assert found.damage(5, 1e3, 3, np.inf) == pytest.approx((0.5 * 6**3 + 8**3 + 0.5 * 9**3) / 5**3 / 1e3)
    matrix = found.from_to_matrix(np.arange(-4.5, 6))
    assert (matrix.sum(), matrix[-1 + 4, 3 + 4], matrix[5 + 4, 0]) == (4, 1, 0.5)
    with pytest.raises(ValueError, match="widen"):
        found.range_histogram([0, 8])


def test_the_command(tmp_path, capsys):
    lines = [f"{i};{value},0" for i, value in enumerate([*ASTM[:4], -9999, *ASTM[4:]])]
    (tmp_path / "log.csv").write_text("\n".join(["t;Dehnung [µm/m]", *lines]), encoding="cp1252")
    command = ["count", str(tmp_path / "log.csv"), "--output", str(tmp_path / "out.parquet"), "--channel"]
    assert main([*command, "dehnung"]) == 0
    assert pd.read_parquet(tmp_path / "out.parquet").to_numpy().tolist() == [
        list(row[:3]) for row in rainflow.extract_cycles(ASTM)
    ]
    assert pq.read_metadata(tmp_path / "out.parquet").metadata[b"spanlife.unit"].decode() == "µm/m"
    assert "1 samples in 1 gaps" in capsys.readouterr().out
    assert main([*command, "strain"]) == 2
    assert "Name one of: t, Dehnung" in capsys.readouterr().err
    assert len(pd.read_parquet(tmp_path / "out.parquet")) == 7


def test_real_catman_file(tmp_path):
    path = real_file("monitoring/MD_2025_05_06_09_08_25.txt")
    assert main(["count", str(path), "--channel", "DMS_1 CH=4", "--output", str(tmp_path / "c.parquet")]) == 0
    found = pd.read_parquet(tmp_path / "c.parquet")
    assert (found["count"].sum(), found["range"].max()) == pytest.approx((4862.5, 21.889), abs=5e-4)
    assert found["count"] @ found["range"] ** 3 == pytest.approx(17_550.5, abs=0.05)


@pytest.mark.parametrize("seed", range(5))
def test_smooth_stretches_with_plateaus_and_gaps_meet_the_rainflow_package(seed):
    rng = np.random.default_rng(seed)
    signal = np.round(np.sin(np.cumsum(rng.uniform(0.0, 0.08, 6000))), 3)
    signal[rng.integers(6000, size=40)] = rng.choice([np.nan, np.inf, -np.inf], 40)
    found = count_cycles(signal)
    expected = [(size, count) for size, _, count, _, _ in rainflow.extract_cycles(signal[np.isfinite(signal)])]
    assert sorted(zip(found.range, found.count, strict=True)) == sorted(expected)
