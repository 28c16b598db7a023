"""What the readers leave out of a logger file reaches `spanlife check` and the report's notes, with its line."""

import numpy as np
import pandas as pd
import pytest
from logger_files import STRAIN, lines_of, waveform, write_tdms, written
from support import Run, hand_check, write_case

from spanlife.bridge.evidence import _logger_channels
from spanlife.bridge.evidence._shared_keys import LoggerFile
from spanlife.cli import main
from spanlife.formats.loggers import _lines
from spanlife.runner._check import check_case
from spanlife.runner._step import Context

WAVES = np.round(850 + 125 * np.sin(np.arange(3700) / 10), 2).tolist()


def gauged(*files):
    return hand_check(monitoring={"strain": {"files": list(files), "channels": {"S1": {"joint": "A"}}}})


def seconds(name):
    return {"file": name, "start": "2012-06-04T10:00Z", "units": {"S1": "um/m"}}


def test_a_cut_line_and_an_overlap_leave_the_measured_ranges_alone(tmp_path):
    lines = lines_of("seconds", WAVES)
    written(tmp_path, lines, "whole.csv"), written(tmp_path, lines[:2001], "a.csv")
    (tmp_path / "b.csv").write_text("\n".join([lines[0], *lines[1901:], "3700,7,8"]))
    whole = Run(tmp_path, gauged(seconds("whole.csv")), "strain_hours")["measured_ranges"]
    run = Run(tmp_path, gauged(seconds("a.csv"), seconds("b.csv")), "strain_hours")
    pd.testing.assert_frame_equal(run["measured_ranges"], whole)
    assert all(text in run.notes("warning") for text in ("b.csv, lines 2 to 101: earlier", "b.csv, line 1802: the"))


def test_two_recordings_in_one_tdms_file_keep_their_hours(tmp_path):
    parts = [{"S1": (np.array(WAVES[:1900]), waveform(f"2012-06-04T{hour}:00"))} for hour in (10, 14)]
    write_tdms(tmp_path / "two.tdms", *parts)
    assert list(Run(tmp_path, gauged("two.tdms"), "strain_hours")["strain_hours"]["time"].dt.hour) == [10, 14]


def test_check_tells_of_a_lone_value_and_refuses_what_the_run_would(tmp_path, capsys):
    written(tmp_path, lines_of("seconds", [*STRAIN[:20], 8.0, "NAN", *STRAIN[22:]]))
    assert main(["check", str(write_case(tmp_path, gauged(seconds("log.dat"))))]) == 0
    told = " ".join(capsys.readouterr().out.split())
    assert "log.dat, line 22: the channel S1 lies far" in told and "log.dat, line 23: the channel S1 is missing" in told
    assert main(["check", str(write_case(tmp_path, gauged("log.dat")))]) == 2
    assert "the samples have no dates" in capsys.readouterr().err


def test_check_says_so_if_it_reads_only_the_start(tmp_path, monkeypatch):
    monkeypatch.setattr(_logger_channels, "_CHECKED_BYTES", 1000)
    monkeypatch.setattr(_lines, "_PIECE_CHARACTERS", 1000)
    written(tmp_path, [*lines_of("seconds", WAVES), "0,0,0"])
    _, context = check_case(write_case(tmp_path, gauged(seconds("log.dat"))))
    assert any("Only the start of log.dat" in str(note.message) for note in context.notes)


@pytest.mark.parametrize("rows", [range(39, -1, -1), [*range(20, 40), *range(20)]], ids=["newest first", "unsorted"])
def test_temperatures_need_no_order(tmp_path, rows):
    written(tmp_path, lines_of("seconds", STRAIN[list(rows)] / 40, rows))
    entry, context = LoggerFile(file="log.dat", start="2012-06-04T10:00Z"), Context(tmp_path)
    pieces = list(_logger_channels.logged_channels([entry], ["S1"], "°C", "", context))
    assert sum(len(time_s) for time_s, _ in pieces) == 40
    assert any("line 22: the time goes back" in str(note.message) for note in context.notes) == (rows[0] == 20)
