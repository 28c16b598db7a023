"""TDMS and Parquet logger files. The expected values are those that were written, npTDMS's writer serving for NI's."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from logger_files import START, START_S, STRAIN, read, waveform, write_tdms
from nptdms import ChannelObject, TdmsWriter

from spanlife import InputError
from spanlife.formats.loggers import _parquet
from spanlife.formats.loggers._files import Clock

GOOD, CLOCK = STRAIN.tolist(), Clock()
STAMPS = pd.date_range(START, periods=40, freq="s")


@pytest.mark.parametrize("layout", ["waveform", "stamps"])
def test_a_tdms_file_cut_at_any_byte_gives_its_whole_samples_or_is_refused(tmp_path, layout):
    values, seconds = np.random.default_rng(3).normal(850, 20, 8), [0, 1, 2, 3, 14_400, 14_401, 14_402, 14_403]
    times = START.to_datetime64() + np.array(seconds, "timedelta64[s]")
    segments = [{"S1": values[part], "Time": times[part]} for part in (slice(4), slice(4, 8))]
    if layout == "waveform":
        segments = [{"S1": (segment["S1"], waveform(segment["Time"][0]))} for segment in segments]
    first_size = write_tdms(tmp_path / "f", segments[0]).stat().st_size
    data, counts = write_tdms(tmp_path / "f", *segments).read_bytes(), []
    for size in range(len(data) + 1):
        (tmp_path / "f").write_bytes(data[:size])
        try:
            found = read(tmp_path / "f", clock=CLOCK)
        except InputError:
            assert size < first_size, size
            continue
        counts.append(count := len(found.values))
        assert (found.values, found.seconds) == (list(values[:count]), seconds[:count]), size
        assert (f"sample {count + 1}: the file is cut off" in found.told) == (size not in (first_size, len(data))), size
    assert counts == sorted(counts) and set(counts) == set(range(1, 9))


@pytest.mark.parametrize(
    ("second", "seconds"),
    [
        (waveform("2024-05-31T14:00"), 14_400 + np.arange(20)),
        (waveform(), 20 + np.arange(20)),
        ({}, 20 + np.arange(20)),
        (waveform(step=0.5), 20 + np.arange(20) / 2),
        (waveform(wf_start_offset=100.0), 100 + np.arange(20)),
        (waveform("2024-05-31T10:00:19.97"), 20 + np.arange(20)),
    ],
    ids=["later", "stated again", "not stated", "another rate", "offset", "jitter"],
)
def test_each_recording_has_its_own_times(tmp_path, second, seconds):
    first = waveform(wf_start_offset=0.0)
    path = write_tdms(tmp_path / "f", {"S1": (STRAIN[:20], first)}, {"S1": (STRAIN[20:], second)})
    assert read(path, clock=CLOCK)[:2] == (GOOD, [*range(20), *seconds])


def test_an_offset_that_is_first_stated_with_a_new_start_is_that_recordings(tmp_path):
    second = waveform("2024-05-31T14:00", wf_start_offset=5.0)
    path = write_tdms(tmp_path / "f", {"S1": (STRAIN[:2], waveform())}, {"S1": (STRAIN[2:4], second)})
    assert read(path, clock=CLOCK).seconds == [0, 1, 14_405, 14_406]


def test_recordings_with_no_date_keep_their_distance(tmp_path):
    parts = [{"S1": (STRAIN[:2], waveform(f"1904-01-01T00:{minute}"))} for minute in (10, 11)]
    assert read(write_tdms(tmp_path / "f", *parts), clock=Clock(START_S)).seconds == [0, 1, 60, 61]


def test_a_single_stamp_is_not_taken_for_the_times_of_a_cut_file(tmp_path):
    path = write_tdms(tmp_path / "f", {"Begun": STAMPS.to_numpy()[:1], "S1": STRAIN})
    path.write_bytes(path.read_bytes()[:-8])
    assert read(path).values == GOOD[:-1]


def test_properties_that_follow_the_data_hold_for_it(tmp_path):
    path = write_tdms(tmp_path / "f", {"S1": STRAIN[:20]}, {"S1": (STRAIN[20:], waveform())})
    assert read(path, clock=CLOCK) == (GOOD, list(range(40)), ["um/m"], "")


def test_each_recording_has_its_own_unit(tmp_path):
    second = waveform(unit_string="mm/m")
    path = write_tdms(tmp_path / "f", {"S1": (STRAIN[:20], waveform())}, {"S1": (STRAIN[20:], second)})
    assert read(path).units == ["um/m", "mm/m"]


@pytest.mark.parametrize(("unit", "per_second"), [("ms", 1e3), ("µs", 1e6), ("min", 1 / 60), ("Seconds", 1.0)])
def test_the_step_and_the_offset_have_a_unit(tmp_path, unit, per_second):
    properties = waveform(step=per_second, wf_start_offset=3 * per_second, wf_xunit_string=unit)
    assert read(write_tdms(tmp_path / "f", {"S1": (STRAIN, properties)}), clock=CLOCK).seconds == list(range(3, 43))


@pytest.mark.parametrize(
    ("channels", "options"),
    [
        ({"When": STAMPS.to_numpy()}, {}),
        ({"Time": (1e3 * np.arange(40), {"unit_string": "ms"})}, {}),
        ({"x": np.arange(40)}, {"columns": {"time": "x"}, "units": {"x": "s"}}),
    ],
)
def test_a_channel_of_times_overrules_labviews_default_step(tmp_path, channels, options):
    path = write_tdms(tmp_path / "f", channels | {"S1": (STRAIN, waveform("1904-01-01", 0.5))})
    assert read(path, clock=Clock(START_S), **options)[:2] == (GOOD, list(range(40)))


def test_a_known_scale_is_applied(tmp_path):
    scale = {"Scale_Type": "Linear", "Linear_Slope": 0.5, "Linear_Y_Intercept": 3.0, "Linear_Input_Source": 2**32 - 1}
    properties = {f"NI_Scale[0]_{name}": value for name, value in scale.items()}
    path = write_tdms(tmp_path / "f", {"S1": (np.array([2, 8, 4], np.int16), properties)})
    assert read(path).values == [4, 7, 5]


def test_an_outdated_index_file_hides_nothing(tmp_path):
    with TdmsWriter(str(tmp_path / "f.tdms"), index_file=True) as writer:
        writer.write_segment([ChannelObject("G", "S1", STRAIN[:20])])
    assert read(write_tdms(tmp_path / "f.tdms", {"S1": STRAIN[:20]}, {"S1": STRAIN[20:]})).values == GOOD


@pytest.mark.parametrize("kind", ["tdms", "parquet", "parquet with nulls"])
@pytest.mark.parametrize("dtype", [np.int16, np.int32, np.int64])
def test_integer_channels_and_their_code(tmp_path, kind, dtype):
    values = np.array([-200, 100, -300, np.iinfo(dtype).min, 500, -100], dtype)
    expected = [-200, 100, -300, np.nan, 500, np.nan if "nulls" in kind else -100]
    if kind == "tdms":
        write_tdms(tmp_path / "f", {"S1": values})
    else:
        pq.write_table(pa.table({"S1": pa.array(values, mask=(values == -100) & ("nulls" in kind))}), tmp_path / "f")
    np.testing.assert_equal(read(tmp_path / "f").values, expected)


def test_a_signal_that_reaches_the_end_of_its_type_is_no_gap(tmp_path):
    values = np.clip(40_000 * np.sin(np.arange(40) / 4), -32_768, 32_767).astype(np.int16)
    assert read(write_tdms(tmp_path / "f", {"S1": values})).values == list(values)


@pytest.mark.parametrize(
    ("times", "options"),
    [
        (STAMPS + pd.Timedelta(hours=2), {"time_zone": "Europe/Berlin"}),
        (STAMPS - pd.Timedelta(hours=3.5), {"time_zone": "-03:30"}),
        (STAMPS.tz_localize("UTC").tz_convert("Asia/Tokyo"), {}),
        (STAMPS.tz_localize("UTC").tz_convert("Europe/Berlin"), {"time_zone": "+02:00"}),
        ((STAMPS + pd.Timedelta(hours=2)).strftime("%FT%T+02:00"), {}),
        (STAMPS - START, {}),
    ],
    ids=["zone", "offset", "own zone", "zones agree", "text", "durations"],
)
def test_parquets_times(tmp_path, times, options):
    pd.DataFrame({"time": times, "S1": STRAIN}).to_parquet(tmp_path / "f")
    assert read(tmp_path / "f", clock=Clock(START_S), **options)[:2] == (GOOD, list(range(40)))


@pytest.mark.parametrize(("step", "rows"), [("170s", 25), ("1h", 40)])
def test_summer_time_ends_in_a_parquet_file(tmp_path, monkeypatch, step, rows):
    times = pd.date_range("2024-10-27", periods=40, freq=step, tz="UTC")
    pd.DataFrame({"time": times.tz_convert("Europe/Berlin").tz_localize(None), "S1": STRAIN}).to_parquet(tmp_path / "f")
    monkeypatch.setattr(_parquet, "PIECE_ROWS", rows)
    found = read(tmp_path / "f", clock=CLOCK, time_zone="Europe/Berlin")
    assert found.seconds == [time.timestamp() - START_S for time in times]


def test_parquet_rows_that_repeat_or_have_no_time(tmp_path):
    table = pd.DataFrame({"time": STAMPS, "S1": STRAIN})
    pd.concat([table[:30], table[20:], pd.DataFrame({"S1": [STRAIN.sum()]})]).to_parquet(tmp_path / "f")
    found = read(tmp_path / "f")
    assert found.values == GOOD and "rows 31 to 40: earlier" in found.told and "row 51: there is no time" in found.told
