"""Which rows of a logger's text file are samples. The expected values are those that were written."""

import numpy as np
import pandas as pd
import pytest
from logger_files import CATMAN, LAYOUTS, START_S, STRAIN, TOA5, lines_of, read, stamp, written

from spanlife import InputError
from spanlife.formats.loggers import _lines
from spanlife.formats.loggers._files import Clock
from spanlife.formats.loggers._order import TimeOrder

GOOD = STRAIN.tolist()
TIMED = [layout for layout in LAYOUTS if layout != "one column"]


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_file_cut_at_any_byte_gives_its_whole_rows_or_is_refused(tmp_path, layout):
    rng = np.random.default_rng(list(LAYOUTS).index(layout))
    # Of three rows, a last one with no line end is never trusted. Of ten it may be; long rows would only cost time.
    values = np.round(rng.normal(850, 20, 10 if layout in ("seconds", "numbered", "one column") else 3), 2).tolist()
    values = [int(value) for value in values] if layout == "numbered" else values
    ending, header_lines = "\r\n" if layout in ("toa5", "german") else "\n", LAYOUTS[layout][0].count("\n")
    data, answered = "".join(line + ending for line in lines_of(layout, values)).encode(), 0
    for size in range(len(data) + 1):
        (tmp_path / "f").write_bytes(data[:size])
        ended = len(data[:size].replace(b"\r\n", b"\n").replace(b"\r", b"\n").split(b"\n")) - 1 - header_lines
        is_within_a_line = size and data[size - 1] not in b"\r\n"
        try:
            found = read(tmp_path / "f", decimal="," if layout in ("catman", "german") else ".")
        except InputError:
            assert ended < 1, size
            continue
        answered += 1
        if len(found.values) > ended:  # only the line end may be missing
            assert data[size] in b"\r\n" and found.values == values[: ended + 1], size
        else:
            assert found.values == values[:ended], size
            assert (f"line {ended + header_lines + 1}: the last line" in found.told) == bool(is_within_a_line), size
    assert answered > 15


def test_a_whole_last_line_needs_no_line_end(tmp_path):
    (tmp_path / "f").write_text("t,S1\n" + "\n".join(f"{t},{v:.2f}" for t, v in enumerate(STRAIN)))
    assert read(tmp_path / "f") == (GOOD, [], [""], "")


def test_a_cut_value_as_long_as_the_others_is_found_by_its_size(tmp_path):
    (tmp_path / "f").write_text("S1\n" + "\n".join(map(str, [*range(990, 1000), 100])))
    assert read(tmp_path / "f").values == list(range(990, 1000))


@pytest.mark.parametrize(("encoding", "tail"), [("utf-8", b"\x00" * 5000), ("utf-16", b"6")])
def test_what_a_power_cut_leaves_at_the_end(tmp_path, encoding, tail):
    (tmp_path / "f").write_bytes(("\n".join(lines_of("seconds")) + "\n40,7,8").encode(encoding) + tail)
    found = read(tmp_path / "f")
    assert found.values == GOOD and "line 42: the last line" in found.told


def test_a_cut_line_among_whole_ones(tmp_path):
    lines = lines_of("time of day")
    found = read(written(tmp_path, [*lines[:21], lines[21][:10], *lines[22:]]))
    assert found.values == GOOD[:20] + GOOD[21:] and "line 22: the row is cut short" in found.told


def test_a_channel_that_ends_early_leaves_the_others_whole(tmp_path):
    lines = lines_of("time of day")
    assert read(written(tmp_path, lines[:21] + [line.removesuffix(";7.5") for line in lines[21:]])).values == GOOD


@pytest.mark.parametrize(
    ("layout", "label"), [("toa5", "Total"), ("seconds", ""), ("numbered", "Gauge factor"), ("time of day", "Sum")]
)
def test_settings_and_totals_are_left_out_and_named(tmp_path, layout, label):
    lines, top = lines_of(layout), LAYOUTS[layout][0].count("\n")
    separator = ";" if ";" in lines[-1] else ","
    row = label + f"{separator}2.1" * lines[-1].count(separator)
    found = read(written(tmp_path, [*lines[:top], row, row, *lines[top:20], row, *lines[20:], row]))
    assert found.values == GOOD and f"lines {top + 1} to {top + 2}, 23 and {len(lines) + 4}: the row is" in found.told


@pytest.mark.parametrize(
    ("header", "row", "total"),
    [
        ("S2;S1", "7;{}", "Std;9"),
        ("Site;S1", "A;{}", "Total;851"),
        ("S1;Note", "{};", "851;Mean"),
        ("Note;S1", ";{}", "All;9"),
    ],
)
def test_a_total_in_a_table_with_no_times(tmp_path, header, row, total):
    found = read(written(tmp_path, [header, *map(row.format, GOOD), total]))
    assert found.values == GOOD and "line 42" in found.told


def test_a_remark_beside_a_sample_is_no_label(tmp_path):
    lines = ["Note;S1", *(f"{'Lorry' * (t == 9)};{v}" for t, v in enumerate(GOOD))]
    assert read(written(tmp_path, lines))[::3] == (GOOD, "")


def test_units_below_settings(tmp_path):
    lines = lines_of("numbered")
    assert read(written(tmp_path, [lines[0], "Rate;1", *lines[1:]]))[::2] == (GOOD, ["µm/m"])


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("layout", TIMED)
def test_rows_that_were_collected_twice_count_once(tmp_path, layout, timed):
    seconds, top = [*range(30), *range(10, 35), 34, *range(35, 40)], LAYOUTS[layout][0].count("\n")
    path = written(tmp_path, lines_of(layout, STRAIN[seconds], seconds))
    clock = Clock(START_S, 1.0, TimeOrder("record")) if timed else None
    found = read(path, clock=clock, time_zone="UTC", units={"t": "s"})
    assert found.values == GOOD and found.seconds == list(range(40 * timed))
    assert f"lines {top + 31} to {top + 50} and {top + 56}: earlier rows are repeated" in found.told


@pytest.mark.parametrize("layout", ["toa5", "german", "time of day"])
def test_where_the_pieces_end_changes_nothing(tmp_path, monkeypatch, layout):
    seconds = [*range(30), *range(5, 40)]
    path = written(tmp_path, [*lines_of(layout, STRAIN[seconds], seconds), "Total"])
    whole = read(path)
    monkeypatch.setattr(_lines, "_PIECE_CHARACTERS", 330)
    pieces = read(path)
    assert len(pieces.units) > 1 and pieces.values == GOOD and pieces.told == whole.told


@pytest.mark.parametrize("layout", ["toa5", "seconds", "numbered", "numpy"])
def test_files_that_were_joined_with_their_headers(tmp_path, layout):
    second = lines_of(layout, STRAIN[15:], range(15, 40))
    assert read(written(tmp_path, lines_of(layout, STRAIN[:20]) + second)).values == GOOD


def test_many_samples_to_a_stamp_are_no_repeats(tmp_path):
    values = [1.0, 2.0, 1.0, 1.0] * 10
    assert read(written(tmp_path, lines_of("german", values, [t // 4 for t in range(40)])))[::3] == (values, "")


def test_a_first_column_that_rises_and_falls_is_no_clock(tmp_path):
    force = [*range(30), *range(28, 24, -1)]
    found = read(written(tmp_path, ["F;S1", *(f"{f};{2 * f}" for f in force)]))
    assert found.values == [2 * f for f in force]


def test_a_temperature_called_t_is_no_clock(tmp_path):
    assert read(written(tmp_path, ["T,S1", *(f"{v / 40},{v}" for v in GOOD)]))[::3] == (GOOD, "")


@pytest.mark.parametrize(
    ("times", "told"),
    [
        (
            pd.date_range("2024-10-27", periods=40, freq="3min", tz="UTC").tz_convert("Europe/Berlin"),
            "line 22: the log",
        ),
        (pd.date_range("2024-05-31", periods=40, freq="s")[::-1], ""),
    ],
    ids=["summer time ends", "newest first"],
)
def test_a_count_needs_only_the_order(tmp_path, times, told):
    found = read(written(tmp_path, ["time,S1", *(f"{t:%F %T},{v}" for t, v in zip(times, GOOD, strict=True))]))
    assert found.values == GOOD and told in found.told and bool(told) == bool(found.told)


@pytest.mark.parametrize("form", ["%m/%d/%Y %H:%M", "%d/%m/%Y %H:%M", "%Y-%d-%m %H:%M", "%H:%M:%S", "%M:%S.0"])
def test_a_count_needs_no_order_of_dates(tmp_path, form):
    times = pd.date_range("2024-03-04", periods=40, freq="250min")
    lines = ["time,S1", *(f"{t.strftime(form)},{v}" for t, v in zip(times, GOOD, strict=True))]
    assert read(written(tmp_path, lines))[::3] == (GOOD, "")


def test_a_clock_that_was_set_back_while_the_records_run_on(tmp_path):
    lines = [*TOA5.splitlines(), *(f'"{stamp(n - 3 * (n > 19))}",{n},7,{v}' for n, v in enumerate(GOOD))]
    found = read(written(tmp_path, lines))
    assert found.values == GOOD and "line 25: the logger's clock was set back" in found.told


@pytest.mark.parametrize(
    "code",
    ["-2147483648", "2147483647", "2147483648", "4294967295", "-2.147484E+09", "65535", "7999", "-15998", '"INF"'],
)
def test_campbells_codes(tmp_path, code):
    """The CR3000 manual, table 115, lists them by data type. One here is the sum of two."""
    found = read(written(tmp_path, lines_of("toa5", [*GOOD[:9], code, *GOOD[10:]])))
    np.testing.assert_equal(found.values, [*GOOD[:9], np.nan, *GOOD[10:]])
    assert found.told == "f, line 14: the channel S1 is missing or invalid. That is 1 samples in 1 gaps."


@pytest.mark.parametrize("word", ["+OVER", "BURNOUT", "1.#QNAN", "-nan", "+++++++", "9.9E+37"])
def test_words_for_a_missing_reading(tmp_path, word):
    assert np.isnan(read(written(tmp_path, lines_of("seconds", [*GOOD[:9], word]))).values[-1])


@pytest.mark.parametrize("formula", ["a + a", "a + b", "b - a", "(a + b) / 2", "0.21 * a", "3 * a + b"])
def test_what_catman_computes_from_an_overflow_is_a_gap(tmp_path, formula):
    a = np.where(np.arange(40) // 5 == 3, -1e6, STRAIN)
    computed = np.round(eval(formula, {"a": a, "b": STRAIN[::-1]}), 2)
    rows = [f"{t}\t{a[t]}\t{computed[t]}\t" for t in range(40)]
    found = read(written(tmp_path, CATMAN.splitlines() + rows))
    np.testing.assert_equal(found.values, np.where(a == -1e6, np.nan, computed))
    assert "lines 24 to 28: the channel S1 is missing" in found.told


def test_a_great_force_beside_a_dead_channel_is_no_code(tmp_path):
    force_n = np.round(np.geomspace(10, 2.1e6, 40), 1)
    rows = [f"{t}\t-1000000\t{-force}\t" for t, force in enumerate(force_n)]
    assert read(written(tmp_path, CATMAN.splitlines() + rows)).values == list(-force_n)


@pytest.mark.parametrize("at", [0, 1023, 1024, 5999])
def test_a_lone_value_is_named_though_the_level_drifts_further(tmp_path, at):
    values = np.round(np.resize(STRAIN, 6000) + np.linspace(0, 600, 6000), 2)
    assert read(written(tmp_path, lines_of("one column", values))).told == ""
    values[at] -= 500
    found = read(written(tmp_path, lines_of("one column", values)))
    assert found.values == list(values) and f"line {at + 2}: the channel S1 lies far outside" in found.told


def test_one_heavy_lorry_is_no_lone_value(tmp_path):
    values = np.resize(STRAIN, 3000) + 900 * np.exp(-(((np.arange(3000) - 1500) / 8) ** 2))
    assert read(written(tmp_path, lines_of("one column", np.round(values, 2)))).told == ""


@pytest.mark.parametrize(
    ("top", "row", "channel"),
    [
        (["# t S1 S2"], "{t} {v} 7", "S1"),
        (["# Bridge 7", "#t S1 S2", "# s um/m um/m"], "{t} {v} 7", "S1"),
        (["% t S1"], "{t}\t{v}", "S1"),
        (["# t, S1, S2"], "{t} {v} 7", "S1"),
        (["# t S1 S2"], "{t},{v},7", "S1"),
        (["# S1"], "{v}", "S1"),
        (["# S1 S2"], "{t} {v} 7", "S1"),
        (["# t | Mod1/ai0:1 |"], "{t} {v} 7", "2"),
        (["t;S;S"], "{t};7;{v}", "3"),
        (["0,1,2"], "{t},{v},7", "1"),
        (["101;102"], "{v};7", "101"),
        ([], "{t} {v} 7", "2"),
        ([], "{t}, {v}", "2"),
        ([], "2024-05-31 10:00:{t:02d},{v}", "2"),
        ([], "{v}", "1"),
    ],
)
def test_headers_that_are_comments_or_missing(tmp_path, top, row, channel):
    lines = top + [row.format(t=t, v=v) for t, v in enumerate(GOOD)]
    assert read(written(tmp_path, lines), channel).values == GOOD
