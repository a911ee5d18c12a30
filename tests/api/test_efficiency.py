import csv
import io

import numpy as np
import pytest

from tests.client import codes
from tests.pvlib_chain import FLAT

PATH = "/v1/efficiency"


def test_the_datasheet_s_power_table(api):
    answer = api.post(PATH, collector=FLAT, air_temp=20, mean_temp=[20, 30, 50, 70, 90, 103], irradiance=1000)
    assert np.round(answer["power_w_m2"]).tolist() == [729, 692, 608, 511, 400, 321]
    assert answer["power_w"] == pytest.approx(2.02 * np.array(answer["power_w_m2"]))


def test_one_point_gives_numbers_and_losses_may_win(api):
    answer = api.post(PATH, collector=FLAT, mean_temp=90, air_temp=0, irradiance=100)
    assert answer["efficiency"] == pytest.approx(0.739 * (0.85 + 0.15 * 0.91) - (3.51 * 90 + 0.017 * 8100) / 100)
    assert answer["efficiency"] < 0
    dark = api.post(PATH, collector=FLAT, mean_temp=[30], irradiance=0)
    assert (dark["efficiency"], dark["power_w_m2"]) == ([None], [pytest.approx(-36.8)])


def test_stagnation_is_the_root_of_the_rating(api):
    answer = api.post(PATH, collector=FLAT, air_temp=30, irradiance=[1000, 300, 0])
    gain = 0.739 * (0.85 + 0.15 * 0.91) * np.array([1000, 300, 0])
    expected = 30 + (np.sqrt(3.51**2 + 4 * 0.017 * gain) - 3.51) / (2 * 0.017)
    assert answer["stagnation_temp"] == pytest.approx(expected, abs=0.001)
    assert answer["curve"]["efficiency"][0] == pytest.approx(gain[0] / 1000)
    assert answer["curve"]["efficiency"][-1] == pytest.approx(0, abs=1e-5)


def test_beam_and_diffuse_take_their_own_modifiers(api):
    point = {"collector": FLAT, "mean_temp": 20, "beam": 600, "diffuse": 200}
    answer = api.post(PATH, **point, incidence=[0, 60, 90])
    assert answer["power_w_m2"] == pytest.approx([0.739 * (kb * 600 + 0.91 * 200) for kb in (1, 0.9, 0)])
    # tan²θ is the sum of the projections' tan², so these two make 60°.
    projected = api.post(PATH, **point, incidence_across=45, incidence_along=np.degrees(np.arctan(2**0.5)))
    assert projected["power_w_m2"] == pytest.approx(answer["power_w_m2"][1])


def test_an_inlet_temperature_closes_the_fluid_s_balance(api):
    answer = api.post(PATH, collector=FLAT, inlet_temp=40, flow=0.005)
    assert answer["power_w_m2"] == pytest.approx(0.005 * 4180 * (answer["outlet_temp"] - 40))
    at_mean = api.post(PATH, collector=FLAT, mean_temp=(40 + answer["outlet_temp"]) / 2)
    assert answer["power_w_m2"] == pytest.approx(at_mean["power_w_m2"], rel=1e-9)


def test_csv_has_a_row_a_point(api):
    text = api.request("GET", f"{PATH}?collector=winkler-variosol-a&mean_temp=20,70&irradiance=800&format=csv").text
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [float(row["efficiency"]) for row in rows] == pytest.approx([0.825, 0.825 - (3.13 * 50 + 38) / 800])
    assert [row["irradiance"] for row in rows] == ["800", "800"]


@pytest.mark.parametrize(
    ("conditions", "field"),
    [
        ({"mean_temp": [1, 2], "air_temp": [1, 2, 3]}, "air_temp"),
        ({"irradiance": 800, "beam": 500}, "irradiance"),
        ({"incidence": 10, "incidence_along": 10}, "incidence"),
        ({"inlet_temp": 40}, "flow"),
        ({"fluid_heat_capacity": 3600}, "fluid_heat_capacity"),
        ({"mean_temp": []}, "mean_temp"),
    ],
)
def test_contradictions_are_refused(api, conditions, field):
    assert list(api.refused(PATH, collector=FLAT, **conditions)) == [field]


def test_a_slanting_beam_brighter_than_the_sun_is_flagged_on_a_dome(api):
    assert "light_beyond_the_sun" in codes(api.post(PATH, collector="bubblesun", irradiance=800, incidence=80))
    assert "light_beyond_the_sun" not in codes(api.post(PATH, collector="bubblesun", irradiance=800, incidence=30))
