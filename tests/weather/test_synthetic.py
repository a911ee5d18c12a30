import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from heliogain.errors import InputError
from heliogain.studies.annual_heat import annual_heat
from heliogain.studies.surface import Surface
from heliogain.weather import SAMPLES, build_site, clear_sky_weather, monthly_weather, sample_weather
from tests.pvlib_chain import FLAT
from tests.reference_data import reference_file
from tests.weather.files import kwh, site_of, warned

CLUJ = {"lat": 46.8, "lon": 23.6, "ghi_kwh_m2": [35, 55, 100, 135, 175, 185, 190, 165, 115, 80, 40, 28]}
REAL_YEARS = {
    "bologna_tmyx.epw": {},
    "mannheim_latin1.epw": {},
    "pvgis_45N_8E.csv": {},
    "nsrdb_psm4_2023_30min.csv": {},
    "aachen_try2015.dat": {},
    "nsrdb_fairbanks_ghi_only.csv": {"shift_minutes": -30, "air_temp": 0},
}


def monthly_totals(site):
    return np.bincount(site.month, site.ghi * site.hours) / 1000


@pytest.mark.parametrize("name", [*SAMPLES, *REAL_YEARS])
def test_a_year_from_monthly_values_is_near_the_real_one(name, registry):
    if name in SAMPLES:
        real = build_site(sample_weather(name))
    else:
        real = site_of(reference_file(f"weather/{name}").read_bytes(), **REAL_YEARS[name])
    means = np.bincount(real.month, real.air_temp) / np.bincount(real.month)
    made = build_site(monthly_weather(lat=real.lat, lon=real.lon, ghi_kwh_m2=monthly_totals(real), air_temp=means))
    expected, found = (annual_heat(site, registry.build(FLAT), Surface(tilt=45))["total"] for site in (real, made))
    print(name, *(f"{found[key] / expected[key] - 1:+.1%}" for key in ("irradiation_kwh_m2", "heat_kwh")))
    assert found["irradiation_kwh_m2"] == pytest.approx(expected["irradiation_kwh_m2"], rel=0.05)
    assert found["heat_kwh"] == pytest.approx(expected["heat_kwh"], rel=0.10)


@settings(max_examples=15)
@given(st.floats(-90, 90), st.floats(-180, 180), st.lists(st.floats(0.2, 0.9), min_size=12, max_size=12))
def test_each_month_keeps_its_total_anywhere(lat, lon, shares):
    totals = monthly_totals(build_site(clear_sky_weather(lat=lat, lon=lon, altitude=0))) * shares + 0.1
    site = build_site(monthly_weather(lat=lat, lon=lon, ghi_kwh_m2=totals))
    np.testing.assert_allclose(monthly_totals(site), totals, rtol=1e-9)
    np.testing.assert_allclose(site.dhi + site.dni * np.sin(np.radians(site.sun_elevation)), site.ghi, atol=1e-6)


def test_days_are_clear_and_dull_in_spells_and_the_same_every_time():
    site = build_site(monthly_weather(**CLUJ))
    days = site.ghi.reshape(365, 24).sum(axis=1)
    assert days[90:120].max() > 3 * days[90:120].min()
    relative = days / (monthly_totals(site) / np.bincount(site.month))[site.month[::24]]
    assert 0.15 < np.corrcoef(relative[1:], relative[:-1])[0, 1] < 0.45
    np.testing.assert_array_equal(site.ghi, build_site(monthly_weather(**CLUJ)).ghi)


def test_the_daily_sinusoid_of_cluj_in_january():
    site = build_site(monthly_weather(**CLUJ, air_temp=-3, air_temp_amplitude=3, air_temp_peak_hour=12))
    np.testing.assert_allclose(site.air_temp[:24], -3 + 3 * np.cos((np.arange(24) + 0.5 - 12) * np.pi / 12))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"lat": -46.8}, "latitude is negative"),
        ({"ghi_kwh_m2": np.multiply(CLUJ["ghi_kwh_m2"], 3.6)}, "MJ"),
        ({"ghi_kwh_m2": np.divide(CLUJ["ghi_kwh_m2"], 30)}, "daily mean"),
    ],
)
def test_totals_that_cannot_be(change, words):
    with pytest.raises(InputError, match=words):
        monthly_weather(**CLUJ | change)


def test_clear_sky_is_pvlib_s_and_lies_above_the_real_year(greensboro):
    site = build_site(clear_sky_weather(lat=36.1, lon=-79.95, altitude=273))
    times = pd.date_range("2001-01-01T00:30-05:00", periods=8760, freq="h")
    expected = pvlib.location.Location(36.1, -79.95, altitude=273).get_clearsky(times).sum() / 1000
    for name in ("ghi", "dni", "dhi"):
        assert kwh(site, name) == pytest.approx(expected[name], rel=0.005)
    assert (monthly_totals(site) > monthly_totals(greensboro)).all()
    assert "upper bound" in warned(site)["clear_sky"]
