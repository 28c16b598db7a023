"""Every reader of tables, on the forms in which people save them. The expected values are those that were written."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from nptdms import ChannelObject, TdmsWriter
from saved_forms import FORMS, mutated, random_form, save
from support import epw_text, hand_check, real_file, synthetic_weather, write_case

from spanlife import InputError
from spanlife.bridge.evidence.cores._update import MODULUS
from spanlife.case._load import load_case
from spanlife.cli import main
from spanlife.formats._options import Options
from spanlife.formats._parquet import provenance, write_result
from spanlife.formats.loggers._files import Clock, read_logger
from spanlife.formats.structures._influence import read_influence_line
from spanlife.formats.tables._reader import read_table
from spanlife.formats.traffic._counts import read_counts
from spanlife.formats.traffic._vehicle_records import read_vehicle_records
from spanlife.formats.weather._files import read_weather

UTC, TIMES = Options(time_zone="UTC"), pd.date_range("2021-03-11 01:00", periods=60, freq="h")
WAVE = np.round(np.sin(np.arange(60.0)) ** 2, 4)


def logged(path, channel="dms", options=UTC, clock=None):
    pieces = list(read_logger(path, [channel], options, clock or Clock()))
    return np.concatenate([p.time_s for p in pieces]), np.concatenate([p.values[0] for p in pieces]), pieces[0].units[0]


def read_hours(path):
    hours = read_weather(path, UTC).hours
    return hours.index.tz_localize(None), hours["air_temperature_c"], hours["global_horizontal_w_m2"]


def read_hourly_counts(path):
    counts = read_counts(path, Options()).hourly
    return counts.index + pd.Timedelta(hours=1), counts


def read_lorries(path):
    found = read_vehicle_records(path, Options())
    return found.loads_kn[:, 0], found.gaps_m[:, 0], found.loads_kn[:, 1]


READERS = {
    "influence": (
        {"position_m": 30.0 * np.arange(60), "ordinate_m": WAVE - 0.5},
        {"position_m": "m", "ordinate_m": "m"},
        lambda p: read_influence_line(p, Options()),
    ),
    "readings": (
        {"modulus_mpa": 2e5 + 1e3 * WAVE},
        {"modulus_mpa": "N/mm²"},
        lambda p: [read_table(p, [MODULUS], Options()).within(MODULUS, 1e5, 3e5)],
    ),
    "weather": (
        {"time": TIMES, "air_temperature_c": 9 * WAVE - 3, "global_horizontal_w_m2": 1100 * WAVE},
        {"air_temperature_c": "°C", "global_horizontal_w_m2": "W/m²"},
        read_hours,
    ),
    "hourly counts": ({"time": TIMES, "lorries": (1500 * WAVE).astype(int)}, {}, read_hourly_counts),
    "yearly counts": (
        {"year": 1960 + np.arange(60), "lorries_per_year": 1e6 + 1e4 * WAVE},
        {},
        lambda p: read_counts(p, Options()).yearly.reset_index().to_numpy().T,
    ),
    "lorries": (
        {"load_1_kn": 50 + WAVE, "gap_1_m": 3 + WAVE, "load_2_kn": 90 - WAVE},
        {"load_1_kn": "kN", "gap_1_m": "m", "load_2_kn": "kN"},
        read_lorries,
    ),
    "logger": (
        {"time": TIMES, "dms": 2000 * WAVE - 900},
        {"dms": "µm/m"},
        lambda p: (pd.to_datetime(logged(p)[0], unit="s"), logged(p)[1]),
    ),
}


def check(reader, folder, form):
    columns, units, read = READERS[reader]
    for found, written in zip(read(save(folder, pd.DataFrame(columns), units, **form)), columns.values(), strict=True):
        if written is TIMES:
            assert list(found) == list(written), form
        else:
            np.testing.assert_allclose(found, written, atol=1e-6, err_msg=str(form))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("reader", READERS)
def test_a_saved_form_reads_as_the_clean_file(tmp_path, reader, form):
    check(reader, tmp_path, FORMS[form])


@pytest.mark.slow
@pytest.mark.parametrize("reader", READERS)
def test_random_forms(tmp_path, reader):
    rng = np.random.default_rng(1)
    for _ in range(25):
        check(reader, tmp_path, random_form(rng))


TOA5 = '"TOA5","Brücke","CR1000X"\n"TIMESTAMP","RECORD","dms"\n"TS","RN","µm/m"\n"","","Smp"\n' + "".join(
    f'"2024-05-31 14:30:0{n}",{n},{value}\n' for n, value in enumerate(["1.5", '"NAN"', "-7999", "-2.25"])
)
CATMAN = (
    "HBM_CATMAN_DATAFILE_40\n\n31.05.2024\n14:30\nCHANNELS: 2\nSEPARATOR: 9\nMAXLINES: 4\n\nZeit 1\tdms\ns\tµm/m\n"
    "T0 =31.05.2024 14:30:00\tT0 =31.05.2024 14:30:00\n\n0\t1,5\n1\t-1000000\n2\t-1000000\n3\t-2,25\n"
)
BAST = "TKNR;Zst;Datum;Wotag;Stunde;Lkw_R1;K_Lkw_R1;Lkw_R2;K_Lkw_R2\n" + "".join(
    f"1;9999;230326; 7;{hour:02d};{count:5d};{flag};    5;-\n"
    for hour, (count, flag) in enumerate([(11, "-"), (12, "s"), (0, "z"), (0, "a"), (-1, "x"), (99, "d"), (13, "u")], 1)
)
MON = "".join(
    f"{n:9d} 1 62024 8 0    0 3 2{gross:6d} 80 9000111800{a:5d} 3600{b:5d} 1300{b:5d}    0\n"
    for n, (gross, a, b) in enumerate([(30000, 7000, 11500), (1900, 900, 500), (24000, 6000, 9000)])
)


@pytest.mark.parametrize(
    ("text", "encoding"), [(TOA5, "utf-8"), (TOA5, "cp1252"), (CATMAN, "latin-1"), (CATMAN, "utf-16")]
)
def test_loggers_with_their_codes_and_units(tmp_path, text, encoding):
    (tmp_path / "f").write_text(text, encoding=encoding, newline="\r\n")
    time_s, values, unit = logged(tmp_path / "f", options=Options(time_zone="Europe/Berlin"))
    np.testing.assert_equal(values, [1.5, np.nan, np.nan, -2.25])
    assert unit == "µm/m" and list(time_s - pd.Timestamp("2024-05-31 12:30Z").timestamp()) == [0, 1, 2, 3]


def write_tdms(path):
    properties = {"unit_string": "mm/m", "wf_increment": 0.01, "wf_start_time": np.datetime64("2024-05-31T12:30")}
    with TdmsWriter(path) as writer:
        for part in np.split(WAVE, 3):
            writer.write_segment([ChannelObject("bridge", "dms", part, properties)])


def test_tdms(tmp_path):
    write_tdms(tmp_path / "f")
    time_s, values, unit = logged(tmp_path / "f")
    np.testing.assert_allclose(time_s - pd.Timestamp("2024-05-31 12:30Z").timestamp(), np.arange(60) / 100, atol=1e-6)
    assert unit == "mm/m" and list(values) == list(WAVE)


def test_bast_flags(tmp_path):
    (tmp_path / "f").write_text(BAST)
    one, both = (read_counts(tmp_path / "f", Options(), direction) for direction in (1, None))
    assert dict(zip(one.hourly.index.hour, one.hourly, strict=True)) == {0: 11, 1: 12, 5: 13}  # in standard time
    assert (one.left_out, one.estimated, both.hourly.sum()) == (4, 1, 51)


def test_mon_fields_that_touch(tmp_path):
    (tmp_path / "f").write_text(MON)
    found = read_vehicle_records(tmp_path / "f", Options())
    np.testing.assert_allclose(found.loads_kn / 9.80665, [[7, 11.5, 11.5], [6, 9, 9]])
    assert found.cars == 1 and found.gaps_m.tolist() == [[3.6, 1.3]] * 2


@pytest.mark.parametrize("day", ["2021-03-27", "2021-10-30"])
def test_clock_changes(tmp_path, day):
    times = pd.date_range(day, periods=200, freq="30min", tz="UTC")
    path = save(tmp_path, pd.DataFrame({"time": times.tz_convert("Europe/Berlin").tz_localize(None), "dms": 1.5}), {})
    assert list(logged(path, options=Options(time_zone="Europe/Berlin"))[0]) == [t.timestamp() for t in times]


@pytest.mark.parametrize(
    ("rows", "key", "options", "value"),
    [
        ("03/04/2024 10:00Z;5", "date_order", {"date_order": "day-first"}, 5),
        ("2024-04-03 10:00Z;1.234", "decimal", {"decimal": ","}, 1234),
        ("2024-04-03 12:00;5", "time_zone", {"time_zone": "Europe/Berlin"}, 5),
    ],
)
def test_an_ambiguous_file_names_the_key_that_settles_it(tmp_path, rows, key, options, value):
    (tmp_path / "f").write_text(f"time;dms\n{rows}\n")
    with pytest.raises(InputError, match=rf"f, line 2: .*Add {key}: "):
        logged(tmp_path / "f", options=Options())
    assert logged(tmp_path / "f", options=Options(**options))[:2] == (
        pd.Timestamp("2024-04-03 10:00Z").timestamp(),
        value,
    )


def test_no_row_is_dropped_or_cut_short_in_silence(tmp_path):
    (tmp_path / "f").write_text("position_m,ordinate_m\n# a comment\n0,0\n#DIV/0!,1\n2,0\n")
    with pytest.raises(InputError, match="line 4: '#DIV/0!'"):
        read_influence_line(tmp_path / "f", Options())
    (tmp_path / "f").write_text("load_1_kn,gap_1_m,load_2_kn\n70,4,\n")
    with pytest.raises(InputError, match="1 have axles"):
        read_vehicle_records(tmp_path / "f", Options())
    (tmp_path / "f").write_text(TOA5.replace('\n"TS"', '\n\n"TS"'), encoding="utf-8")
    assert logged(tmp_path / "f")[2] == "µm/m"


def samples(folder):
    write_tdms(folder / "tdms")
    pd.DataFrame({"time": TIMES, "dms": WAVE}).to_parquet(folder / "parquet")
    found = {
        name: (save(folder, pd.DataFrame(columns), units).read_bytes(), read)
        for name, (columns, units, read) in READERS.items()
    }
    for name in ("xlsx", "zip"):
        found[name] = (save(folder, pd.DataFrame(READERS["weather"][0]), {}, container=name).read_bytes(), read_hours)
    dwd = "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;eor\n" + "".join(f"   1;{t:%Y%m%d%H};  3; 4.5;eor\n" for t in TIMES)
    return found | {
        "toa5": (TOA5.encode(), logged),
        "catman": (CATMAN.encode("latin-1"), logged),
        "tdms": ((folder / "tdms").read_bytes(), logged),
        "parquet": ((folder / "parquet").read_bytes(), logged),
        "bast": (BAST.encode(), read_hourly_counts),
        "mon": (MON.encode(), read_lorries),
        "epw": (epw_text(synthetic_weather(2)).encode(), lambda p: read_weather(p, Options())),
        "dwd": (dwd.encode(), lambda p: read_weather(p, Options())),
        "weather": (found["weather"][0], lambda p: read_weather(p, UTC)),
        "xlsx": (found["xlsx"][0], lambda p: read_weather(p, UTC)),
        "case": (write_case(folder, hand_check()).read_bytes(), load_case),
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [*READERS, "xlsx", "zip", "toa5", "catman", "tdms", "parquet", "bast", "mon", "epw", "dwd", "case"]
)
def test_a_mutated_file_gives_a_result_or_a_clear_error(tmp_path, name):
    (data, read), rng, refused = samples(tmp_path)[name], np.random.default_rng(2), []
    for _ in range(80):
        (tmp_path / "mutant").write_bytes(mutated(data, rng))
        try:
            read(tmp_path / "mutant")
        except InputError as error:
            refused.append(str(error))
    assert refused and all("mutant" in text for text in refused)


def test_exported_text_is_never_a_formula(tmp_path):
    texts = ["=1+1", "@SUM(A1)", "-2+3", "Brücke"]
    write_result(
        tmp_path / "life.parquet",
        pd.DataFrame({"joint": texts, "damage": [-1.5, np.inf, np.nan, 2.0]}),
        provenance(1, {}),
    )
    assert main(["export", str(tmp_path), "--output", str(tmp_path / "a.xlsx")]) == 0
    assert main(["export", str(tmp_path), "--output", str(tmp_path / "csv"), "--decimal", ","]) == 0
    rows = list(openpyxl.load_workbook(tmp_path / "a.xlsx")["life"].rows)[1:]
    assert [(row[0].value, row[0].data_type) for row in rows] == [(text, "s") for text in texts] and rows[0][
        1
    ].value == -1.5
    assert (tmp_path / "csv" / "life.csv").read_text(encoding="utf-8-sig").split()[1:] == [
        "'=1+1;-1,5",
        "'@SUM(A1);inf",
        "'-2+3;",
        "Brücke;2,0",
    ]


def test_real_traffic():
    assert read_counts(real_file("traffic/zst5171_2023.csv"), Options(), 1).hourly.sum() == 2_446_998
    found = read_vehicle_records(real_file("traffic/btls_garage_docs.txt"), Options())
    tonnes = found.loads_kn.sum(axis=1) / 9.80665
    assert len(tonnes) + found.cars + found.implausible == 5000
    assert (tonnes.min(), tonnes.max()) == pytest.approx((3.5, 91.4), abs=0.06)


@pytest.mark.parametrize(
    ("name", "channel", "options", "start", "first"),
    [
        ("E+040TU_HS--o-_2024-05.csv", "E+040TU_HS--o-_d10", {}, "2024-04-30 18:00", 21.4),
        ("nibelungen_2023-08.csv", "E_plus_040TU_HS--o-_Avg1", {}, "2023-08-11 08:00", 21.868),
        ("TestLogger_Hourly_1.dat", "AirT_C(42)", {}, "2021-06-18 21:00", 26.29),
        (
            "TemperatureData2022-04-11.zip",
            "Air Temperature",
            {"member": "UniBw_2022-04-11_ref_load_01.csv"},
            "2022-04-11 08:36:25.984",
            1.6,
        ),
        (
            "UniBw_2022-04-11_support_load_01DMS_CNAt100Hz.csv.zip",
            "DMS_CN",
            {"date_order": "day-first"},
            "2022-04-11 09:20:05.375",
            34.866,
        ),
    ],
)
def test_real_loggers(name, channel, options, start, first):
    time_s, values, _ = logged(real_file(f"monitoring/{name}"), channel, Options(time_zone="UTC", **options))
    assert (time_s[0], values[0]) == pytest.approx((pd.Timestamp(start, tz="UTC").timestamp(), first), abs=1e-3, rel=0)
    assert (np.diff(time_s) > 0).all()


def test_real_tdms():
    assert (
        sum(len(p.values[0]) for p in read_logger(real_file("monitoring/raw1.tdms"), ["Second Chan"], Options()))
        == 2000
    )
