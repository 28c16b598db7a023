"""A route's risk with random speeds and hourly winds, against closed forms and SciPy."""

from functools import partial
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats
from support import real_file, study_case

from spanlife import InputError
from spanlife.runner._step import Context
from spanlife.studies.crosswind import _risk
from spanlife.studies.crosswind._case import Climate, Speed
from spanlife.studies.crosswind._route import KEYS, risk_tables, wind_hours, wind_sectors
from spanlife.studies.crosswind._wind import Terrain


def synthetic_curves(points, bend):
    """The logarithm is straight in the wind, and in the speed too unless it has a bend."""
    curves = pd.DataFrame(points, columns=KEYS).assign(method="line", warnings="")
    faster_km_h = curves["vehicle_speed_km_h"] - 160
    probability = 1e-8 * np.exp(0.05 * faster_km_h - bend * faster_km_h**2 + curves["wind_speed_m_s"] - 12)
    return curves.assign(failure_probability=probability, standard_error=0.1 * probability)


def risks(folder, speeds_km_h, bend=0.0, **risk):
    case = study_case(folder, "crosswind-rail", vehicle_speeds_km_h=speeds_km_h, risk=risk)
    grid = [("embankment", 0.0, speed, wind) for speed in speeds_km_h for wind in case.wind_speeds_m_s]
    estimate = partial(synthetic_curves, bend=bend)
    found = risk_tables(case, estimate(grid), Context(folder), estimate)
    return found["risk"].set_index(["is_speed_random", "where", "per"]).sort_index()


def test_a_normal_speed_meets_the_lognormal_mean():
    speeds, shares = Speed(distribution="normal", mean=160, std=15).classes()
    listed = np.array([100.0, 150, 190])  # the upper tail is extrapolated
    mean = shares @ _risk.between_speeds(listed, 1e-6 * np.exp(0.05 * (listed - 160)), speeds)
    assert mean == pytest.approx(1e-6 * np.exp((0.05 * 15) ** 2 / 2), rel=1e-4)


def test_a_risk_never_falls_beyond_the_listed_speeds():
    found = _risk.between_speeds(np.array([60.0, 80]), np.array([1e-3, 1e-4]), np.array([-100.0, 40, 100]))
    np.testing.assert_allclose(found, [1, 1e-2, 1e-4])


def test_a_mirrored_speed_keeps_its_bounds():
    law = stats.gumbel_l(85, 6)
    speeds, shares = Speed(distribution="gumbel", mirrored=True, mean=law.mean(), std=law.std(), upper=90).classes()
    assert speeds.max() == pytest.approx(90) and shares @ speeds == pytest.approx(law.expect(ub=90, conditional=True))


@pytest.mark.parametrize(("listed", "bend"), [([120, 160, 200], 0.0), ([120, 200], 3e-4)])
def test_a_random_speed_meets_the_mean_of_fixed_speeds(tmp_path, listed, bend):
    """The reference is the midpoint rule over 20 computed speeds. Both interpolations are good to about 1 %."""
    speed = {"distribution": "uniform", "mean": 160, "lower": 120, "upper": 200}
    found = risks(tmp_path, listed, bend, speed_km_h=speed).loc[True]
    fixed = risks(tmp_path, list(range(122, 200, 4)), bend).loc[False].groupby(["where", "per"]).mean()
    for column in ("failure_probability", "standard_error"):
        np.testing.assert_allclose(found[column], fixed[column], rtol=0.02)
    assert (found["vehicle_speed_km_h"] == 160).all()


@pytest.mark.parametrize(
    ("speed", "message"),
    [
        ({"mean": 190, "std": 20}, "3[01] % of these speeds lie outside vehicle_speeds_km_h"),
        ({"mean": 22, "std": 2}, "The unit is km/h"),
        ({"mean": 160}, "give the scatter"),
    ],
)
def test_bad_speeds(tmp_path, speed, message):
    with pytest.raises(InputError, match=message):
        study_case(tmp_path, "crosswind-rail", risk={"speed_km_h": {"distribution": "normal"} | speed})


def hourly_means(path, winds_m_s, start="2001-01-01 01:00"):
    """Write synthetic winds as KNMI's FH, the mean of the hour, or as its FF if the file is so named."""
    time = pd.date_range(start, periods=len(winds_m_s), freq="h") - pd.Timedelta(hours=1)
    rows = zip(time.strftime("%Y%m%d"), time.hour + 1, np.round(10 * winds_m_s).astype(int), strict=True)
    lines = ["BRON: KNMI", f"# STN,YYYYMMDD,HH,DD,{path.name}", *(f"380,{d},{h},270,{u}" for d, h, u in rows)]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


@pytest.mark.parametrize(("given", "cov"), [(None, 0.086), (0.0, 0.0), (0.15, 0.15)])
def test_hourly_means_are_spread_into_ten_minute_means(tmp_path, given, cov):
    """By quadrature over a normal factor. Six scores and a Weibull fit stand in for it, good to a tenth."""
    law = stats.weibull_min(2, scale=7)
    hourly_means(tmp_path / "FH", law.ppf((np.arange(8000) + 0.5) / 8000))
    context = Context(tmp_path)
    (sector,) = wind_sectors(Climate(files=["FH"], ten_minute_cov=given), Terrain(), context)
    expected = integrate.quad(lambda z: stats.norm.pdf(z) * law.sf(18 / (1 + cov * z)), -6, 6)[0]
    found = stats.weibull_min.sf(18 * Terrain().profile, sector.shape, scale=sector.scale_m_s)
    assert found == pytest.approx(expected, rel=0.1)
    assert any(note.message.identifier == "crosswind.scatter_left_out" for note in context.notes) == (given == 0.0)


def test_only_the_hours_of_hourly_means_are_spread(tmp_path):
    hourly_means(tmp_path / "FF", np.full(480, 5.0))
    hourly_means(tmp_path / "FH", np.full(960, 5.0))
    covs = wind_hours(Climate(files=["FF", "FH"]), tmp_path)["ten_minute_cov"]
    assert covs.tolist() == [0.0] * 480 + [0.086] * 480


@pytest.mark.slow
@pytest.mark.parametrize("years", ["2011-2020", "2021-2030"])
def test_spread_hours_meet_measured_ten_minute_means(years):
    """KNMI gives both means. The default scatter comes from the first decade; the second is a check. Winds are
    rounded to 1 m/s, so the reference is a moment that weighs the storms, not a count."""
    with ZipFile(real_file(f"weather/uurgeg_380_{years}.zip")) as archive:
        lines = archive.read(archive.namelist()[0]).decode("latin-1").splitlines()
    table = pd.DataFrame(line.split(",")[4:6] for line in lines if line.startswith("  380"))
    hourly, measured = table.apply(pd.to_numeric, errors="coerce").dropna().to_numpy().T / 10
    spread = _risk.ten_minute_means(hourly, np.full(len(hourly), 0.086))
    assert np.mean(spread**6) == pytest.approx(np.mean(measured**6), rel=0.05) != np.mean(hourly**6)
