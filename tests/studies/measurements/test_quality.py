"""The faults of the plant in Athaudage Dona's Calgary thesis, and a few more, put into a sound record."""

import numpy as np
import pytest

from tests import plant
from tests.client import codes

LOG = plant.log(days=3, minutes=1, noise=1, clouds=False)
FLOW, NOON = "flow [l/s]", slice("2021-06-02 11:00", "2021-06-02 13:59")


@pytest.fixture(scope="module")
def sound(analyse):
    return analyse(LOG)


def changed(column, rows, values):
    frame = LOG.copy()
    frame.loc[rows, column] = values
    return frame


def finding(answer, code, channel):
    (found,) = (f for f in answer["quality"]["findings"] if (f["code"], f["channel"]) == (code, channel))
    assert code in codes(answer)
    return found


def test_a_sound_record_has_no_fault_but_its_cold_starts(sound):
    cold = ((LOG["t_out"] - LOG["t_in"] < -0.2) & (LOG[FLOW] > 0)).sum()
    assert {code: count for code, count in sound["quality"]["counts"].items() if count} == {"outlet_below_inlet": cold}
    assert not codes(sound) & {"clock_shift", "sensors_swapped"}


def test_negative_flow_at_standstill_is_no_flow(analyse, sound):
    still = LOG[FLOW] == 0
    answer = analyse(changed(FLOW, still, -0.124))
    assert finding(answer, "negative_flow", "flow")["count"] == still.sum()
    assert answer["total"] == pytest.approx(sound["total"])


def test_spikes_of_flow_by_day_and_by_night_are_taken_out(analyse, sound):
    rows = LOG.index[[100, 700, 701, 702, 2200, *range(3600, 3610)]]
    answer = analyse(changed(FLOW, rows, 1.0))
    found = finding(answer, "spike", "flow")
    assert (found["count"], found["period_count"], found["action"]) == (15, 4, "repaired")
    assert answer["total"]["heat_kwh"] == pytest.approx(sound["total"]["heat_kwh"], rel=2e-4)


def test_a_pump_pulse_is_reported_and_kept(analyse):
    assert finding(analyse(changed(FLOW, LOG.index[100], plant.FLOW)), "spike", "flow")["action"] == "kept"


def test_a_spike_of_temperature_is_taken_out(analyse, sound):
    answer = analyse(changed("t_out", "2021-06-02 12:00", 160))
    assert finding(answer, "spike", "outlet_temp")["periods"]["start"] == ["2021-06-02T11:59:30-07:00"]
    assert answer["total"]["heat_kwh"] == pytest.approx(sound["total"]["heat_kwh"], rel=1e-4)


def test_an_outlet_below_the_inlet_is_negative_heat(analyse, sound):
    answer = analyse(changed("t_out", NOON, LOG["t_in"][NOON] - 2))
    before, after = (a["quality"]["counts"]["outlet_below_inlet"] for a in (sound, answer))
    lost = answer["total"]["heat_lost_kwh"] - sound["total"]["heat_lost_kwh"]
    assert after - before == 180
    assert lost == pytest.approx(3 * 2 * 0.107 * 1.054 * 3.56, rel=0.005)


def test_swapped_thermometers_are_named(analyse):
    assert "sensors_swapped" in codes(analyse(LOG.rename(columns={"t_in": "t_out", "t_out": "t_in"})))


@pytest.mark.parametrize(("temp", "pressure", "count"), [(110, None, 180), (110, 284, 0), (140, 284, 180)])
def test_boiling_follows_the_fluid_and_the_pressure(analyse, temp, pressure, count):
    frame = changed("t_out", NOON, temp + np.linspace(0, 1, 180))
    assert analyse(frame, fluid={"glycol": 0.5}, pressure=pressure)["quality"]["counts"]["boiling"] == count


def test_a_gap_of_a_month_is_null_and_not_zero(analyse, sound):
    answer = analyse(LOG[:1440], LOG[1440:].shift(freq="60D"))
    found = finding(answer, "gap", None)
    assert (found["hours"], found["period_count"]) == (60 * 24, 1)
    assert answer["days"]["heat_kwh"][1:61] == [None] * 60
    assert answer["total"]["heat_kwh"] == pytest.approx(sound["total"]["heat_kwh"])
    assert answer["total"]["hours"] == 72
    empty = analyse(LOG[:1440], LOG[1440:].shift(freq="61D"))["monthly"]
    assert (empty["month"][1], empty["heat_kwh"][1], empty["expected_kwh"][1]) == (7, None, None)


def test_a_day_logged_only_by_night_has_no_heat_figure(analyse):
    frame = LOG.drop(LOG["2021-06-02 02:00":"2021-06-02 23:00"].index)
    assert analyse(frame)["days"]["heat_kwh"][1] is None


@pytest.mark.parametrize(("column", "role", "code"), [(FLOW, "flow", -9999), ("t_in", "inlet_temp", 888.8)])
def test_an_error_code_is_a_gap(analyse, column, role, code):
    answer = analyse(changed(column, NOON, code))
    assert finding(answer, "impossible_value", role)["count"] == 180
    assert answer["total"]["gap_hours"] == 3
    assert answer["total"]["ratio"] == pytest.approx(1, abs=0.003)


@pytest.mark.parametrize(
    ("column", "role", "value"),
    [("t_out", "outlet_temp", 71.5), (FLOW, "flow", 0.1), ("gti", "irradiance", 0), ("gti", "irradiance", 912)],
)
def test_a_stuck_sensor_does_not_reach_the_comparison(analyse, column, role, value):
    answer = analyse(changed(column, NOON, value))
    assert finding(answer, "stuck_sensor", role)["count"] == 180
    assert answer["total"]["ratio"] == pytest.approx(1, abs=0.003)


def test_coarse_readings_are_not_stuck(analyse):
    frame = LOG.round({"t_in": 0, "t_out": 0, "t_amb": 0, FLOW: 2, "gti": -1})
    assert analyse(frame)["quality"]["counts"]["stuck_sensor"] == 0


def test_efficiency_above_1_is_kept_out_of_check_and_fit(analyse, sound):
    answer = analyse(changed("t_out", NOON, LOG["t_out"][NOON] + 12))
    assert finding(answer, "efficiency_above_1", None)["count"] == 180
    assert answer["power_check"]["ratio"] == pytest.approx(1, abs=0.005)
    assert answer["fit"]["collector"]["eta0_b"] == pytest.approx(0.72, abs=0.03)


def test_kelvin_as_celsius_is_found_and_mended(analyse, sound):
    answer = analyse(LOG.assign(**{name: LOG[name] + 273.15 for name in ("t_in", "t_out", "t_amb")}))
    assert "kelvin" in finding(answer, "unit_mistake", "inlet_temp")["message"]
    assert answer["total"] == pytest.approx(sound["total"], rel=1e-4)


@pytest.mark.parametrize(
    ("column", "role", "factor", "offset"),
    [(FLOW, "flow", 3.6, 0), (FLOW, "flow", 1e-3, 0), ("gti", "irradiance", 1e-3, 0), ("t_amb", "air_temp", 1.8, 32)],
)
def test_other_unit_mistakes_are_found(analyse, column, role, factor, offset):
    answer = analyse(LOG.assign(**{column: LOG[column] * factor + offset}))
    assert ("unit_mistake", role) in {(f["code"], f["channel"]) for f in answer["quality"]["findings"]}
    assert not answer["power_check"]["passed"]


def test_standstill_in_the_sun_is_reported(analyse):
    assert finding(analyse(changed(FLOW, NOON, 0)), "idle_in_sun", None)["hours"] == 3


def test_a_wrong_time_zone_is_noticed(analyse):
    answer = analyse(LOG, timezone="America/Edmonton")
    (warning,) = (w for w in answer["warnings"] if w["code"] == "clock_shift")
    assert "clock_shift" in answer["power_check"]["message"]
    assert "60 min earlier" in warning["message"]


def test_a_flow_meter_that_is_off_zero_is_reported_and_kept_out_of_the_ratio(analyse, sound):
    frame, still = changed(FLOW, LOG[FLOW] == 0, 0.015 * plant.FLOW), LOG[FLOW] == 0
    frame.loc[still, "t_out"] += 10
    answer = analyse(frame)
    assert finding(answer, "creeping_flow", "flow")["count"] == still.sum()
    assert answer["total"]["ratio"] == pytest.approx(sound["total"]["ratio"], abs=0.005)


def test_a_tracking_sensor_taken_for_the_beam_on_the_plane_is_reported(analyse):
    answer = analyse(changed("bti", LOG["gti"] > 100, 800 + LOG["t_amb"]))
    assert finding(answer, "beam_above_global", "beam")["action"] == "repaired"
    assert "beam_above_global" in answer["power_check"]["message"]
