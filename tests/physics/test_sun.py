import numpy as np
import pandas as pd
import pvlib
import pytest

from heliogain.physics import sun

# Bălan et al., Table 2, observed declination on the 21st, 22nd and 23rd, in minutes of arc.
OBSERVED = {
    "2007-08": (739, 719, 699),
    "2007-09": (57, 33, 10),
    "2007-10": (-629, -650, -672),
    "2007-11": (-1187, -1200, -1213),
    "2007-12": (-1406, -1406, -1406),
    "2008-01": (-1205, -1192, -1178),
    "2008-02": (-652, -630, -608),
    "2008-03": (0, 24, 47),
    "2008-04": (699, 720, 740),
    "2008-05": (1204, 1216, 1228),
}


def seconds(text):
    return np.datetime64(text, "s").astype(np.int64)


@pytest.mark.parametrize("month", OBSERVED)
def test_din_5034_meets_the_observed_declination(month):
    days = seconds(f"{month}-21T12:00") + sun.DAY * np.arange(3)
    # The observed rows are means over a leap cycle, so they trail the spring of the leap year 2008.
    allowed = 0.05 if month < "2008-03" else 0.3
    assert sun.din5034_orbit(days).declination == pytest.approx(np.array(OBSERVED[month]) / 60, abs=allowed)


def test_interpolating_the_orbit_costs_under_a_ten_thousandth_of_a_degree():
    times = pd.date_range("2020-01-01", periods=8000, freq="67min", tz="UTC")
    ours = sun.sun_position(times.as_unit("s").asi8, lat=46.8, lon=23.6)
    assert np.abs(ours.elevation - pvlib.solarposition.get_solarposition(times, 46.8, 23.6).elevation).max() < 1e-4


@pytest.mark.parametrize("lat", [0, 46.8, -60, 70])
def test_the_sunlit_middle_is_the_mean_of_the_minutes_with_sun(lat):
    start = seconds("2021-04-10") + 3600 * np.arange(48)
    minutes = start[:, None] + 60 * (np.arange(60) + 0.5)
    up = sun.sun_position(minutes.ravel(), lat=lat, lon=10).elevation.reshape(48, 60) > 0
    expected = np.where(up.any(1), (minutes * up).sum(1) / np.maximum(up.sum(1), 1), start + 1800)
    found = sun.sunlit_middle(start, 3600, lat=lat, lon=10, orbit=sun.spa_orbit(start + 1800))
    assert np.abs(found - expected).max() < 30


def test_extraterrestrial_irradiance_is_pvlib_s():
    times = pd.date_range("2020-01-01", periods=731, freq="D", tz="UTC")
    expected = pvlib.irradiance.get_extra_radiation(times).to_numpy()
    assert sun.extraterrestrial(times.as_unit("s").asi8) == pytest.approx(expected)
