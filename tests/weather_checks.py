"""What the tests of the weather's readers share."""

import numpy as np
import pytest
from weather_files import FROM_DEG, HOUR

from spanlife.bridge.climate._weather_step import WeatherInputs, weather_table
from spanlife.formats.weather._record import AIR, DIRECTION, GLOBAL, WIND
from spanlife.report._notes import Notes


def checked(folder, sky, files, **keys):
    """The table of the step `weather`, and the texts of its notes by kind."""
    notes, site = Notes(), {"latitude_deg": sky.latitude, "longitude_deg": sky.longitude, "axis_azimuth_deg": 90}
    table = weather_table(WeatherInputs(site=site, weather={"files": files, **keys}), folder, notes)
    kinds = ("warning", "assumption", "check")
    return table.set_index("time"), {k: " ".join(str(n.message) for n in notes if n.kind == k) for k in kinds}


def assert_is_the_weather(hours, sky):
    """An error of five minutes would be 0.14 K in the air, and up to 15 W/m² in the sun."""
    hours = hours.dropna(subset=[AIR, GLOBAL])
    assert len(hours) == 24 * sky.days and (hours.index.minute == 0).all()
    hours = hours.iloc[1:-1]  # the readings may not reach the record's very ends
    ends = hours.index.tz_localize(None)
    np.testing.assert_allclose(hours[AIR], sky.air(ends), atol=0.1)
    # Hourly snapshots do not tell how the sun rises between two of them, so twilight counts in sum and centre alone.
    sun = sky.mean(sky.sun, ends)
    is_twilight = (sky.sun(ends - 2.5 * HOUR) > 0) != (sky.sun(ends + 1.5 * HOUR) > 0)
    np.testing.assert_allclose(hours[GLOBAL][~is_twilight], sun[~is_twilight], atol=8)
    turn = np.exp(2j * np.pi * ends.hour.to_numpy() / 24)
    assert abs(np.angle((turn @ hours[GLOBAL].to_numpy()) / (turn @ sun))) * 1440 / (2 * np.pi) < 2  # minutes
    assert hours[GLOBAL].sum() == pytest.approx(sun.sum(), rel=0.01)
    np.testing.assert_allclose(hours[WIND], sky.wind(ends), atol=0.09)  # what it changes by in half an hour
    np.testing.assert_allclose(hours.get(DIRECTION, FROM_DEG), FROM_DEG, atol=0.1)
