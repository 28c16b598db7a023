"""Each refusal of a logger file names its cause, and doing what it says gives the values that were written."""

import re
import shlex
import zipfile

import numpy as np
import pandas as pd
import pytest
import yaml
from logger_files import CATMAN, START, START_S, STRAIN, lines_of, read, stamp, waveform, write_tdms, written

from spanlife import InputError
from spanlife.bridge.evidence._logger_channels import logged_channels
from spanlife.bridge.evidence._shared_keys import LoggerFile
from spanlife.case._idle import idle_options
from spanlife.cli import main
from spanlife.formats.loggers._files import Clock, read_logger
from spanlife.runner._step import Context

GOOD, SECONDS = STRAIN.tolist(), list(range(40))
STAMPS = pd.date_range(START, periods=40, freq="s")
BEGIN = {"start": "2024-05-31T10:00Z"}


def record(folder, *entries, channels=("S1",), unit="um/m"):
    """The seconds since START and the first channel, as the monitoring steps get them."""
    files = [LoggerFile(**{"file": "log.dat"} | entry) for entry in entries]
    pieces = list(logged_channels(files, channels, unit, "", Context(folder)))
    seconds = np.concatenate([time_s for time_s, _ in pieces]) - START_S
    return np.round(seconds, 4).tolist(), np.concatenate([values[0] for _, values in pieces]).tolist()


def refusal(action, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        action(*arguments, **keywords)
    return str(caught.value)


def table(header, row):
    return lambda folder: written(folder, [header, *(row(t, v) for t, v in enumerate(GOOD))])


def parquet(**columns):
    return lambda folder: pd.DataFrame(columns | {"S1 [um/m]": STRAIN}).to_parquet(folder / "log.dat")


def tdms(**properties):
    return lambda folder: write_tdms(folder / "log.dat", {"S1": (STRAIN, waveform() | properties)})


@pytest.mark.parametrize(
    ("write", "given", "cause", "advice", "own"),
    [
        (table("time;S1 [um/m]", lambda t, v: f"{stamp(t)};{v}"), {}, "no time zone", "time_zone: UTC", {}),
        (table("S1 [um/m]", lambda t, v: v), {}, "no dates", "rate_hz: 100", BEGIN | {"rate_hz": 1}),
        (table("x;S1 [um/m]", lambda t, v: f"{stamp(t)}Z;{v}"), {}, "no dates", 'columns: {time: "1"}', {}),
        (table("x [s];S1 [um/m]", lambda t, v: f"{t};{v}"), BEGIN, "no dates", 'columns: {time: "1"}', {}),
        (table("t;S1 [um/m]", lambda t, v: f"{t};{v}"), BEGIN, "'t' has no unit", "units: {time: UNIT}", {}),
        (table("time_s;S1 [um/m]", lambda t, v: f"{START_S + t};{v}"), {}, "long ago", "start: 1970-01-01T00:00Z", {}),
        (table("time;S1", lambda t, v: f"{stamp(t)}Z;{v}"), {}, "'S1' has no unit", 'units: {"S1": UNIT}', {}),
        (
            table("x;time;S1 [um/m]", lambda t, v: f"{stamp(t)}Z;day;{v}"),
            {},
            "line 2: 'day' in column 'time' is neither",
            "columns: {time: NAME}",
            {"columns": {"time": "x"}},
        ),
        (parquet(time=STAMPS), {}, "row 1: '2024-05-31T10:00' has no time zone", "time_zone: UTC", {}),
        (parquet(time=np.arange(40)), BEGIN, "'time' has no unit", "units: {time: UNIT}", {}),
        (tdms(wf_xunit_string="ticks"), {}, "the unit 'ticks'", "units: {time: UNIT}", {}),
        (tdms(wf_start_time=np.datetime64("1904-01-01", "us")), {}, "no dates", "start: 2024-05-31T14:30+02:00", BEGIN),
    ],
)
def test_adding_the_key_that_is_advised(tmp_path, write, given, cause, advice, own):
    """`own` has the user's values for those that the advice only gives examples of."""
    write(tmp_path)
    message = refusal(record, tmp_path, given)
    assert "log.dat" in message and cause in message and advice in message
    keys = yaml.safe_load(advice.replace("UNIT", "um/m" if "S1" in advice else "s"))
    assert record(tmp_path, given | keys | own) == (SECONDS, GOOD)


@pytest.mark.parametrize(
    ("write", "keys", "cause", "key"),
    [
        (tdms(), {"time_zone": "Europe/Berlin"}, "stores its times in UTC", "time_zone"),
        (parquet(time=STAMPS.tz_localize("UTC")), {"time_zone": "+01:00"}, "state another zone, UTC", "time_zone"),
        (
            lambda folder: write_tdms(folder / "log.dat", {"S1": (STRAIN, waveform()), "x": STRAIN[:3]}),
            {"columns": {"time": "x"}},
            "a time for each sample",
            "columns",
        ),
        (parquet(stamp=STAMPS.tz_localize("UTC")), {"columns": {"time": "x"}}, "no column 'x'", "columns"),
        (table("time;S1 [um/m]", lambda t, v: f"{stamp(t)}Z;{v}"), {"columns": {"time": "x"}}, "no column", "columns"),
    ],
)
def test_a_key_that_contradicts_the_file_is_set_aside(tmp_path, write, keys, cause, key):
    write(tmp_path)
    assert record(tmp_path, keys) == record(tmp_path, {}) == (SECONDS, GOOD)
    entry = LoggerFile(file="log.dat", **keys)
    (idle,) = idle_options(entry, (), lambda options: next(read_logger(tmp_path / "log.dat", ["S1"], options, Clock())))
    assert idle.place[0] == key and cause in str(idle.reason)


@pytest.mark.parametrize(
    ("layout", "line", "cause"),
    [
        ("seconds", "20,7,8620,7,861.5", "5 values, but 3 columns"),
        ("numpy", "20", "1 values, but 2 columns"),
        ("seconds", "20,7,86\x00\x00\x00", "zero bytes"),
        ("numbered", "Unit;mm/m", "words between the samples"),
    ],
)
def test_deleting_the_line_that_is_named(tmp_path, layout, line, cause):
    lines = lines_of(layout)
    lines.insert(21, line)
    message = refusal(read, written(tmp_path, lines))
    assert cause in message and "delete the line" in message.lower()
    del lines[int(re.search(r"line (\d+)", message)[1]) - 1]
    assert read(written(tmp_path, lines)).values == GOOD


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (["time_s,S2,S1", *(f"{t},7,{v}" for t, v in enumerate(GOOD[20:]))], "the time goes back, from 19 s to 0 s"),
        (["time_s,S1,S2", *(f"{t},{v},7" for t, v in enumerate(GOOD[20:], 20))], "a second header names other"),
    ],
)
def test_splitting_the_file_where_it_is_told(tmp_path, second, cause):
    lines = lines_of("seconds", GOOD[:20]) + second
    message = refusal(read, written(tmp_path, lines))
    assert cause in message and "split the file" in message.lower()
    at = int(re.search(r"line (\d+)", message)[1]) - 1
    parts = lines[:at], second[:1] + lines[at:]
    assert [value for part in parts for value in read(written(tmp_path, part)).values] == GOOD


def test_deleting_rows_that_were_collected_twice_with_other_digits(tmp_path):
    top = lines_of("toa5", GOOD[:30])
    again = lines_of("toa5", [round(v) for v in GOOD[20:30]] + GOOD[30:], range(20, 40))[4:]
    written(tmp_path, top + again)
    message = refusal(record, tmp_path, {"time_zone": "UTC"})
    until = re.search(r"line 35: the time goes back.*delete them up to (.*?) UTC", message)[1]
    written(tmp_path, top + [line for line in again if line[1:20] > until])
    assert record(tmp_path, {"time_zone": "UTC"}) == (SECONDS, GOOD)


def test_giving_the_zone_of_a_clock_with_summer_time(tmp_path):
    times = pd.date_range("2024-10-27", periods=40, freq="3min", tz="UTC")
    table("time;S1 [um/m]", lambda t, v: f"{times[t].tz_convert('Europe/Berlin'):%F %T};{v}")(tmp_path)
    assert re.search("line 22: the time goes back.*Europe/Berlin", refusal(record, tmp_path, {"time_zone": "+01:00"}))
    assert record(tmp_path, {"time_zone": "Europe/Berlin"})[0] == [time.timestamp() - START_S for time in times]


def test_sorting_rows_and_files(tmp_path):
    lines, early, late = lines_of("toa5"), {"time_zone": "UTC"}, {"file": "late.dat", "time_zone": "UTC"}
    written(tmp_path, lines[:4] + lines[:3:-1])
    assert "from the newest to the oldest. Sort" in refusal(record, tmp_path, early)
    written(tmp_path, lines[:30]), written(tmp_path, lines[:4] + lines[25:], "late.dat")
    assert re.search("log.dat, line 5: the time goes back.*files in order", refusal(record, tmp_path, late, early))
    assert "log.dat: the time goes back, and every row repeats" in refusal(record, tmp_path, early, late, early)
    assert record(tmp_path, early, late) == (SECONDS, GOOD)


def test_ending_the_only_row(tmp_path):
    (tmp_path / "f").write_text("t,S1\n0,850")
    assert "end it with a line break" in refusal(read, tmp_path / "f")
    (tmp_path / "f").write_text("t,S1\n0,850\n")
    assert read(tmp_path / "f").values == [850]


def test_unpacking_a_binary_file(tmp_path):
    with zipfile.ZipFile(tmp_path / "f", "w") as archive:
        archive.write(write_tdms(tmp_path / "a", {"S1": STRAIN}), "log.tdms")
    assert "within an archive. Unpack it" in refusal(read, tmp_path / "f")
    assert read(tmp_path / zipfile.ZipFile(tmp_path / "f").extract("log.tdms", tmp_path)).values == GOOD


@pytest.mark.parametrize(
    ("start", "cause"), [(b'"TOB1","B"\r\n\x00\x01', "Convert it to TOA5"), (b"TDSh\x0e\x00", "only the index")]
)
def test_other_binary_files_are_known_for_what_they_are(tmp_path, start, cause):
    (tmp_path / "f").write_bytes(start)
    assert cause in refusal(read, tmp_path / "f")


def test_exporting_scaled_values(tmp_path):
    scale = {"NI_Number_Of_Scales": 1, "NI_Scale[0]_Scale_Type": "Reciprocal", "NI_Scaling_Status": "unscaled"}
    assert "its scale (Reciprocal) is not known" in refusal(read, write_tdms(tmp_path / "f", {"S1": (STRAIN, scale)}))
    scaled = {"S1": (STRAIN, scale | {"NI_Scaling_Status": "scaled"})}
    assert read(write_tdms(tmp_path / "f", scaled)).values == GOOD


def test_one_file_for_each_scale(tmp_path):
    scale = {"NI_Scale[0]_Scale_Type": "Linear", "NI_Scale[0]_Linear_Y_Intercept": 0.0}
    parts = [{"S1": (STRAIN / slope, scale | {"NI_Scale[0]_Linear_Slope": slope})} for slope in (2.0, 4.0)]
    assert "sample 41: the scale of 'S1' changes" in refusal(read, write_tdms(tmp_path / "f", *parts))
    assert [read(write_tdms(tmp_path / "f", part)).values for part in parts] == [GOOD, GOOD]


@pytest.mark.parametrize("maker", ["NI", "HBM"])
def test_naming_only_channels_that_were_recorded_together(tmp_path, maker):
    if maker == "NI":
        write_tdms(tmp_path / "log.dat", {"S1": (STRAIN, waveform()), "S2": (STRAIN, waveform(step=2.0))})
    else:
        top = CATMAN.replace("\tS1", "\tZeit 2\tS1").replace("m\tµ", "m\ts\tµ").replace("\nT0", "\nT0 =\tT0")
        written(tmp_path, top.splitlines() + [f"{2 * t}\t7\t{t}\t{v}" for t, v in enumerate(GOOD)])
    message = refusal(record, tmp_path, {"time_zone": "UTC"}, channels=("S1", "S2"))
    assert "recorded together" in message or "of one device only" in message
    assert record(tmp_path, {"time_zone": "UTC"}) == (SECONDS, GOOD)


@pytest.mark.parametrize(
    "write",
    [
        table("t;S;S;;A CH=1;A CH=2", lambda t, v: f"{t}" + f";{v}" * 5),
        lambda folder: write_tdms(folder / "log.dat", {"Mod1/ai0": STRAIN, "G/x": STRAIN, "x": STRAIN}),
        parquet(S=STRAIN),
    ],
)
def test_every_channel_that_is_offered_can_be_read(tmp_path, write):
    write(tmp_path)
    offered = re.search(r"Name one of: (.*)\.$", refusal(read, tmp_path / "log.dat", "none"))[1].split(", ")
    assert len(offered) > 1 and all(read(tmp_path / "log.dat", name).values in (GOOD, SECONDS) for name in offered)


@pytest.mark.parametrize(
    ("write", "channel", "pattern"),
    [
        (table("t;S;S", lambda t, v: f"{t};{v};7"), "S", r"several channels.*its number: (\d)"),
        (table("# t | Mod1/ai0:1 |", lambda t, v: f"{t} 7 {v}"), "Mod1/ai0:1", r"names 3 columns.*from 1 to (\d)"),
        (table("", lambda t, v: f"{t};{v}"), "S1", r"line 2: .*has no header.*from 1 to (\d)"),
        (parquet(note=["a"] * 40), "note", r"not numbers. Those with numbers are: (.*)\."),
        (
            lambda folder: write_tdms(folder / "log.dat", {"Time": STAMPS.to_numpy(), "S1": STRAIN}),
            "Time",
            r"no numbers. Those with numbers are: (.*)\.",
        ),
    ],
)
def test_naming_the_channel_as_advised(tmp_path, write, channel, pattern):
    write(tmp_path)
    advised = re.search(pattern, refusal(read, tmp_path / "log.dat", channel))[1]
    assert read(tmp_path / "log.dat", advised).values == GOOD


def count(path, capsys, *flags):
    status = main(["count", str(path), "--output", str(path.with_name("out.parquet")), *flags])
    return status, " ".join("".join(capsys.readouterr()).split())


@pytest.mark.parametrize(("code", "dtype"), [(-999.9, np.float32), (-12345678.0, np.float64), (-32768.0, np.float64)])
def test_the_flag_that_is_advised_for_a_lone_value(tmp_path, capsys, code, dtype):
    pd.DataFrame({"S1": np.insert(STRAIN, 9, code).astype(dtype)}).to_parquet(tmp_path / "f")
    _, told = count(tmp_path / "f", capsys, "--channel", "S1")
    assert "f, row 10: the channel S1 lies far outside the rest" in told
    flags = shlex.split(re.search(r"Add (--invalid \S+)\.( |$)", told)[1])
    _, told = count(tmp_path / "f", capsys, "--channel", "S1", *flags)
    assert f"greatest range {np.ptp(STRAIN):.2f}" in told and "far outside" not in told


def test_the_flag_that_is_advised_for_one_number_or_two(tmp_path, capsys):
    path = written(tmp_path, [f"{v:.2f}".replace(".", ",") for v in GOOD])
    status, told = count(path, capsys, "--channel", "1")
    flags = shlex.split(re.search(r'For one: Add (--decimal ".")', told)[1])
    assert status == 2 and f"greatest range {np.ptp(STRAIN):.2f}" in count(path, capsys, "--channel", "1", *flags)[1]


def test_a_count_does_not_mix_units(tmp_path, capsys):
    parts = [{"S1": (STRAIN, waveform(unit_string=unit))} for unit in ("um/m", "mm/m")]
    status, told = count(write_tdms(tmp_path / "f", *parts), capsys, "--channel", "S1")
    assert status == 2 and "sample 41: the unit of 'S1' changes" in told
    assert count(write_tdms(tmp_path / "f", parts[1]), capsys, "--channel", "S1")[0] == 0
