"""Weigh-in-motion records. The fields' widths are those of BTLS's source, and the values are invented."""

import re

import numpy as np
import pytest
from logger_files import written

from spanlife import InputError
from spanlife.formats._options import Options
from spanlife.formats.traffic._vehicle_records import read_vehicle_records

# One lorry of 6.5, 11 and 7.5 t, with gaps of 3.6 and 1.3 m.
RECORDS = {
    "MON": "        1 1 62024 8 0    0 3 2 25000 80 9000111800 6500 360011000 1300 7500    0",
    "CASTOR": "1001 3 6 9 010 5 0222 250 49311 18 653611013 75 0" + "  0 0" * 5 + "  0",
    "BeDIT": "1001 3 6 9 010 5 0222 250 49 301 18 65 36110 13 75  0" + "  0" * 33,
    "DITIS": "1001 3 62009 010 5 0222 250 49 311180 65198 36110198 13 75198",
}


def lorries(folder, lines, **options):
    found = read_vehicle_records(written(folder, lines), Options(**options))
    return np.c_[found.loads_kn / 9.80665, found.gaps_m].round(6).tolist()


@pytest.mark.parametrize("name", RECORDS)
def test_each_format_and_the_remedy_for_a_line_that_is_no_record(tmp_path, name):
    lines = ["Site 7, northbound", *[RECORDS[name]] * 3, RECORDS[name][:45]]
    for number in (1, 4):
        with pytest.raises(InputError, match=f"line {number}: this is no whole {name} record.*delete the line"):
            lorries(tmp_path, lines)
        del lines[number - 1]
    assert lorries(tmp_path, lines) == [[6.5, 11, 7.5, 3.6, 1.3]] * 3


def test_records_of_no_known_format_are_not_blamed_line_by_line(tmp_path):
    with pytest.raises(InputError, match=r"fit none of the formats.*as it was written"):
        lorries(tmp_path, [re.sub(" +", " ", RECORDS["MON"])] * 3)


@pytest.mark.parametrize(
    ("row", "cause", "units"),
    [
        ("6500,3.6,11000", "line 2: this vehicle has an axle load outside", {"load_1_kn": "kg", "load_2_kn": "kg"}),
        ("63.743225,360,107.87315", "line 2: this vehicle has a gap outside", {"gap_1_m": "cm"}),
        ("6.5,3.6,11", "no vehicle weighs 3.5 t", {"load_1_kn": "t", "load_2_kn": "t"}),
        ("6.5,3.6,107.87315", "front axles mostly weigh 6.5 kN", {"load_1_kn": "t"}),
    ],
)
def test_a_wrong_unit_is_mended_as_advised(tmp_path, row, cause, units):
    lines = ["load_1_kn,gap_1_m,load_2_kn", row]
    with pytest.raises(InputError, match=cause + r".*Add units: \{load_1_kn: UNIT"):
        lorries(tmp_path, lines)
    assert lorries(tmp_path, lines, units=units) == [[6.5, 11, 3.6]]


@pytest.mark.parametrize("name", RECORDS)
def test_each_format_gives_its_time_and_speed(tmp_path, name):
    found = read_vehicle_records(written(tmp_path, [RECORDS[name]] * 3), Options(), with_times=True).passages.iloc[0]
    assert str(found["time"]) == ("2024-06-01 08:00:00" if name == "MON" else "2009-06-03 00:10:05")
    assert (found["lane"], found["speed_m_s"]) == (1, pytest.approx(22.2, abs=0.03))


@pytest.mark.parametrize(("column", "speed"), [("speed_km_h", 72), ("speed [km/h]", 72), ("speed [m/s]", 20)])
def test_a_tables_speed_may_have_its_own_unit(tmp_path, column, speed):
    lines = [f"time,{column},load_1_kn,gap_1_m,load_2_kn", f"2024-06-13 08:00:01.25,{speed},70,4,130"]
    found = read_vehicle_records(written(tmp_path, lines), Options(), with_times=True).passages.iloc[0]
    assert (str(found["time"]), found["speed_m_s"]) == ("2024-06-13 08:00:01.250000", pytest.approx(20.0))
