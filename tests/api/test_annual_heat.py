import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import plant, pvlib_chain
from tests.client import codes
from tests.pvlib_chain import FLAT

PATH = "/v1/annual-heat"
BASE = {"weather": "greensboro", "collector": FLAT, "tilt": 35}


@given(
    tilt=st.floats(0, 180),
    azimuth=st.floats(0, 360),
    mean_temp=st.floats(36, 150),
    soiling=st.floats(0, 1),
    horizon=st.lists(st.floats(0, 60), min_size=1, max_size=8),
    sky_model=st.sampled_from(["perez", "klucher", "reindl"]),
)
def test_losses_account_for_all_the_light(api, **surface):
    answer = api.post(PATH, weather="greensboro", collector=FLAT, **surface)
    total, losses = answer["total"], answer["losses"]
    assert min(losses.values()) >= 0
    assert total["heat_kwh_m2"] + sum(losses.values()) == pytest.approx(total["irradiation_kwh_m2"])
    assert total["heat_kwh_m2"] <= FLAT["eta0_b"] * total["net_irradiation_kwh_m2"]


def test_the_optical_loss_is_that_of_the_rating(api):
    ideal = FLAT | {"iam": "none", "kd": 1}
    answer = api.post(PATH, **BASE | {"collector": ideal})
    assert answer["losses"]["optical_kwh_m2"] == pytest.approx(0.261 * answer["total"]["irradiation_kwh_m2"])


@pytest.mark.parametrize(("series", "length"), [("step", 8760), ("daily", 365)])
def test_series_and_months_add_up_to_the_total(api, series, length):
    answer = api.post(PATH, **BASE, count=3, series=series)
    total = answer["total"]
    assert {len(column) for column in answer["series"].values()} == {length}
    assert {len(column) for column in answer["monthly"].values()} == {12}
    for name in ("heat_kwh", "heat_kwh_m2", "irradiation_kwh_m2"):
        assert sum(answer["series"][name]) == pytest.approx(total[name])
        assert sum(answer["monthly"][name]) == pytest.approx(total[name])
    assert answer["series"]["accumulated_heat_kwh"][-1] == pytest.approx(total["heat_kwh"])
    assert total["heat_kwh"] == pytest.approx(3 * 2.02 * total["heat_kwh_m2"])
    assert total["heat_mj_m2"] == pytest.approx(3.6 * total["heat_kwh_m2"])


def test_area_stands_in_for_count(api):
    answer = api.post(PATH, **BASE, area=10.1)
    assert answer["inputs"]["count"] == pytest.approx(5)
    assert answer["total"] == pytest.approx(api.post(PATH, **BASE, count=5)["total"])


def test_a_period_narrows_everything_and_may_wrap_the_year(api):
    days = api.post(PATH, **BASE, series="daily")["series"]
    heat = {date[5:]: value for date, value in zip(days["date"], days["heat_kwh"], strict=True)}
    august = api.post(PATH, **BASE, period={"start": "08-10", "end": "08-20"}, series="daily")
    assert august["series"]["heat_kwh"] == pytest.approx([heat[f"08-{day}"] for day in range(10, 21)])
    assert august["total"]["hours"] == 11 * 24
    assert august["monthly"]["efficiency"][0] is None
    winter = api.post(PATH, **BASE, period={"start": "12-30", "end": "01-02"}, series="daily")
    in_order = [heat[day] for day in ("12-30", "12-31", "01-01", "01-02")]
    assert winter["series"]["accumulated_heat_kwh"] == pytest.approx(np.cumsum(in_order))
    assert winter["total"]["heat_kwh"] == pytest.approx(sum(in_order))
    assert "partial_year" not in codes(winter)


def test_monthly_temperatures_and_albedo_act_on_their_own_month(api):
    cold, hot = (
        api.post(PATH, **BASE, mean_temp=t, albedo=a)["monthly"]["heat_kwh"] for t, a in ((30, 0.7), (70, 0.2))
    )
    mixed = api.post(PATH, **BASE, mean_temp=[30, 70] * 6, albedo=[0.7, 0.2] * 6)["monthly"]["heat_kwh"]
    assert mixed == pytest.approx([(cold, hot)[month % 2][month] for month in range(12)])


def test_an_inlet_temperature_solves_the_collector_equation(api):
    """With Tm = Tin + q/(2 ṁ cp) the rating is a quadratic in q, solved here in closed form."""
    year = pvlib_chain.greensboro()
    plane, inlet_rise, carried = year.plane(35, 180), 40 - year.data.air_temp, 2 * 0.01 * 4180
    at_inlet = year.heat(plane, 40)
    b = carried + 3.51 + 2 * 0.017 * inlet_rise
    expected = carried * (np.sqrt(b**2 + 4 * 0.017 * at_inlet) - b) / (2 * 0.017)
    answer = api.post(PATH, **BASE, inlet_temp=40, flow=0.01, series="step")
    assert answer["total"]["heat_kwh_m2"] == pytest.approx(expected.sum() / 1000, rel=0.001)
    hottest = max(temp for temp in answer["series"]["outlet_temp"] if temp is not None)
    assert hottest == pytest.approx(40 + expected.max() / (0.01 * 4180), abs=0.05)
    assert "low_flow" not in codes(answer)
    assert "low_flow" in codes(api.post(PATH, **BASE, inlet_temp=40, flow=0.001))


def test_part_of_a_year_and_several_years_are_flagged_not_rescaled(api):
    weather = pvlib_chain.made_up(-33.9, 151.2).series()
    channels = ("ghi", "dni", "dhi", "air_temp")
    whole = api.post(PATH, **BASE | {"weather": weather})
    january = api.post(PATH, **BASE | {"weather": weather | {name: weather[name][: 31 * 24] for name in channels}})
    assert january["total"]["heat_kwh"] == pytest.approx(whole["monthly"]["heat_kwh"][0])
    assert "partial_year" in codes(january) - codes(whole)
    twice = api.post(PATH, **BASE | {"weather": weather | {name: weather[name] * 2 for name in channels}})
    assert twice["total"]["heat_kwh"] == pytest.approx(2 * whole["total"]["heat_kwh"], rel=0.001)
    assert twice["monthly"]["year"] == [2021] * 12 + [2022] * 12
    assert "several_years" in codes(twice)
    assert whole["inputs"]["azimuth"] == 0


def test_a_warm_night_gives_no_heat(api):
    answer = api.post(PATH, **BASE | {"weather": "miami"}, mean_temp=10, series="step")
    dark = np.array(answer["series"]["irradiance_w_m2"]) == 0
    assert dark.sum() > 3000
    assert not np.array(answer["series"]["power_w"])[dark].any()
    assert "heat_from_air" in codes(answer)


def test_defaults_show_in_the_inputs(api):
    answer = api.post(PATH, weather="greensboro", collector=FLAT)
    expected = {"tilt": 36.1, "azimuth": 180, "albedo": 0.2, "sky_model": "perez", "mean_temp": 50, "count": 1}
    assert {name: answer["inputs"][name] for name in expected} == expected
    assert answer["inputs"]["weather"]["lat"] == 36.1
    assert "default_tilt" in codes(answer)


def test_facing_away_from_the_equator_is_flagged_in_both_hemispheres(api):
    south = pvlib_chain.made_up(-33.9, 151.2).series()
    for weather, away, towards in (("greensboro", 0, 180), (south, 180, 0)):
        assert "faces_away_from_equator" in codes(api.post(PATH, **BASE | {"weather": weather}, azimuth=away))
        assert "faces_away_from_equator" not in codes(api.post(PATH, **BASE | {"weather": weather}, azimuth=towards))


def test_get_takes_lists_and_objects(api):
    wanted = api.post(PATH, **BASE, mean_temp=[40, 60] * 6, period={"start": "03-01", "end": "04-15"})["total"]
    dotted = "collector.type=flat&collector.gross_area=2.02&collector.eta0_b=.739&collector.kd=0.91&collector.a1=3.51"
    rest = "collector.a2=1.7e-2&collector.iam.b0=0.1&period.start=03-01&period.end=04-15&mean_temp=" + ",".join(
        ["40,60"] * 6
    )
    assert api.get(f"{PATH}?weather=greensboro&tilt=35&{dotted}&{rest}")["total"] == wanted
    as_json = {"collector": str(FLAT).replace("'", '"'), "period": '{"start": "03-01", "end": "04-15"}'}
    assert api.get(PATH, weather="greensboro", tilt=35, mean_temp=[40, 60] * 6, **as_json)["total"] == wanted


@pytest.mark.parametrize("path", [PATH, "/v1/tilt-irradiance"])
@pytest.mark.parametrize("series", [{}, {"series": "daily"}, {"series": "step"}])
def test_csv_has_the_json_s_columns(api, path, series):
    query = {"weather": "miami", "tilt": 20, "azimuth": 0, **series}
    query |= {"collector": "winkler-variosol-a"} if path == PATH else {}
    columns = api.get(path, **query)["series" if series else "monthly"]
    response = api.request("GET", path, params=query | {"format": "csv"})
    rows = list(csv.DictReader(io.StringIO(response.text)))
    assert list(rows[0]) == list(columns)
    assert [float(row["irradiation_kwh_m2"]) for row in rows] == pytest.approx(columns["irradiation_kwh_m2"])
    assert response.headers["Content-Type"] == "text/csv; charset=utf-8"
    assert "faces_away_from_equator" in response.headers["X-Warnings"]
    assert api.request("POST", f"{path}?format=csv", json=query).text == response.text


def test_weather_with_no_light_gives_zeros(api):
    night = {
        "source": "series",
        "lat": 80,
        "lon": 0,
        "start": "2021-12-20T00:00Z",
        "ghi": [0] * 48,
        "air_temp": [-9] * 48,
    }
    study = {"weather": night, "collector": FLAT}
    total = api.post(PATH, **study, series="daily")["total"]
    assert (total["heat_kwh"], total["efficiency"], total["hours"]) == (0, None, 48)
    assert api.post(f"{PATH}/batch", **study, surfaces={"tilt": [30]}, monthly=True)["total"]["heat_kwh"] == 0
    assert api.post("/v1/optimal-orientation", **study, settings_per_year=2)["heat_kwh_m2"] == 0


def test_an_area_beside_a_rating_per_aperture_is_said_to_be_gross(api):
    study = BASE | {"collector": FLAT | {"aperture_area": 1.8, "reference_area": "aperture"}}
    assert "area_is_gross" in codes(api.post(PATH, **study, area=100)) - codes(api.post(PATH, **study, count=50))
    assert "area_is_gross" in codes(api.post("/v1/system", **study, area=4, hot_water={"persons": 4}))
    config = {"collector": study["collector"], "area": 10}
    assert (
        "area_is_gross"
        in plant.send(api, plant.log(days=1), config=plant.CONFIG | config).json()["power_check"]["message"]
    )


def test_a_series_may_start_at_a_local_time(api):
    hours = {"source": "series", "lat": 46.8, "lon": 23.6, "ghi": [500, 600, 700], "air_temp": 20}
    local = hours | {"start": "2021-06-21T10:00", "timezone": "Europe/Bucharest"}
    answer = api.post(PATH, **BASE | {"weather": local}, series="step")
    assert answer == api.post(PATH, **BASE | {"weather": hours | {"start": "2021-06-21T09:00+02:00"}}, series="step")
    assert (
        "`timezone`" in api.refused(PATH, **BASE | {"weather": hours | {"start": "2021-06-21T10:00"}})["weather.start"]
    )
