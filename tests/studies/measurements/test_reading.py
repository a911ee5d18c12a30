import gzip
import io

import numpy as np
import pandas as pd
import pytest

from heliogain.errors import InputError, LimitError
from tests import plant
from tests.client import codes

LOG = plant.log(days=2)
HEAT = plant.heat_kwh(LOG)
FLOW = LOG["flow [l/s]"]


def toa5(frame):
    head = '"TOA5","roof","CR1000","1","CR1000.Std.32","CPU:solar.CR1","1","Min5"\n'
    head += '"TIMESTAMP","RECORD","Flow_Avg","T_in_Avg","T_out_Avg"\n"TS","RN","L/s","Deg C","Deg C"\n'
    rows = (f'"{time}",{n},{r[0]},{r[1]},{r[2]}\n' for n, (time, *r) in enumerate(frame.itertuples()))
    return (head + '"","","Avg","Avg","Avg"\n' + "".join(rows)).encode()


def workbook(frame):
    frame.to_excel(file := io.BytesIO())
    return file.getvalue()


def two_columns(frame):
    split = frame.assign(Datum=frame.index.strftime("%d.%m.%Y"), Zeit=frame.index.strftime("%H:%M"))
    return split.set_index(["Datum", "Zeit"]).to_csv(sep=";", decimal=",").encode("utf-16")


SAVED = {
    "toa5": toa5,
    "xlsx": workbook,
    "two columns": two_columns,
    "gzip": lambda frame: gzip.compress(plant.as_bytes(frame)),
    "dashes for units": lambda frame: plant.as_bytes(frame).replace(b"\n", b"\n" + b"-," * 11 + b"-\n", 1),
    "newest first": lambda frame: frame[::-1],
    "utc": lambda frame: frame.tz_localize("Etc/GMT+7").tz_convert("UTC"),
}


@pytest.mark.parametrize("form", SAVED)
def test_heat_is_the_same_however_the_file_was_saved(analyse, form):
    answer = analyse(SAVED[form](LOG))
    assert answer["total"]["heat_kwh"] == pytest.approx(HEAT, rel=1e-6)
    assert answer["days"]["date"] == ["2021-06-01", "2021-06-02"]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Flow (m³/h)", FLOW * 3.6),
        ("flow_l_min", FLOW * 60),
        ("flow_m3h", FLOW * 3.6),
        ("Volumenstrom [l/h]", FLOW * 3600),
        ("flow [gal/min]", FLOW * 15.850323),
        ("mass flow [kg s-1]", FLOW * 1.054),
        ("mdot [kg/h]", FLOW * 1.054 * 3600),
        ("power [kW]", LOG["true_w"] / 1000),
        ("Power (Btu/hr)", LOG["true_w"] * 3.4121416),
        ("power [W/m²]", LOG["true_w"] / plant.AREA),
    ],
)
def test_flow_or_power_in_any_usual_unit(analyse, name, values):
    answer = analyse(LOG.drop(columns="flow [l/s]").assign(**{name: values}))
    assert answer["total"]["heat_kwh"] == pytest.approx(HEAT, rel=1e-6)
    assert answer["total"]["ratio"] == pytest.approx(1, abs=0.002)


def test_a_sensors_tag_in_brackets_is_no_unit(analyse):
    assert analyse(LOG.rename(columns={"t_in": "T_in (TT140.6)"}))["total"]["heat_kwh"] == pytest.approx(HEAT)


def test_fahrenheit(analyse):
    names = ["t_in", "t_out", "t_amb"]
    frame = LOG.drop(columns=names).join((LOG[names] * 1.8 + 32).add_suffix(" (°F)"))
    assert analyse(frame)["total"] == pytest.approx(analyse(LOG)["total"], rel=1e-5)


def test_density_is_taken_at_the_meter_and_heat_capacity_at_the_mean(analyse):
    frame = pd.DataFrame({"flow [l/s]": 0.1, "t_in": 20, "t_out": 60}, index=LOG.index[:12])
    fluid = {"density": [[20, 1000], [60, 900]], "heat_capacity": [[20, 3000], [60, 4000]]}
    for meter, density in (("inlet", 1.0), ("outlet", 0.9)):
        heat = analyse(frame, fluid=fluid, flow_meter=meter)["total"]["heat_kwh"]
        assert heat == pytest.approx(0.1 * density * 3.5 * 40)


def test_channels_logged_at_1_5_and_15_minutes_are_joined(analyse):
    fine = plant.log(days=2, minutes=1)
    files = [
        fine[names].resample(f"{minutes}min").mean()
        for names, minutes in ((["flow [l/s]"], 1), (["t_in", "t_out"], 5), (["t_amb", "gti", "bti", "wind"], 15))
    ]
    answer = analyse(*files, stamp="start")
    assert answer["quality"]["step_minutes"] == 1
    assert answer["total"]["gap_hours"] == 0
    assert answer["total"]["heat_kwh"] == pytest.approx(plant.heat_kwh(fine), rel=0.002)
    assert answer["total"]["irradiation_kwh_m2"] == pytest.approx(fine["gti"].sum() / 60_000)
    assert answer["total"]["ratio"] == pytest.approx(1, abs=0.01)


def test_files_that_overlap_count_each_time_once(analyse):
    answer = analyse(LOG[130:], LOG[:150])
    assert answer["total"]["heat_kwh"] == pytest.approx(HEAT, rel=1e-6)
    assert {found["count"] for found in answer["quality"]["findings"] if found["code"] == "repeated_time"} == {20}


def test_files_with_one_column_name_are_told_apart_by_number(analyse):
    roles = {"flow": "flow [l/s]", "inlet_temp": "t_in", "outlet_temp": "t_out"}
    columns = {role: {"name": "value", "file": number} for number, role in enumerate(roles)}
    columns["flow"]["unit"] = "l/s"
    answer = analyse(*(LOG[name].rename("value") for name in roles.values()), columns=columns)
    assert answer["total"]["heat_kwh"] == pytest.approx(HEAT, rel=1e-6)


def test_an_interval_that_changes_or_jitters_keeps_the_heat(analyse):
    fine = plant.log(days=2, minutes=1)
    mixed = pd.concat([fine[:1440], fine[1440::5]])
    mixed.index += pd.to_timedelta(np.random.default_rng(1).integers(0, 4, len(mixed)), unit="s")
    total = analyse(mixed)["total"]
    assert total["gap_hours"] == 0
    assert total["heat_kwh"] == pytest.approx(plant.heat_kwh(fine), rel=0.003)


def test_hourly_means_are_placed_by_their_stamp(analyse):
    hourly = plant.log(days=2, minutes=1, clouds=False).resample("1h", label="right").mean()
    assumed, wrong = analyse(hourly, stamp=None), analyse(hourly, stamp="start")
    assert assumed["quality"]["start"] == "2021-06-01T00:00:00-07:00"
    assert "stamp_assumed" in codes(assumed)
    assert "clock_shift" in codes(wrong) - codes(assumed)


def test_days_hold_their_own_daylight_when_the_clock_is_utc(analyse):
    answer = analyse(LOG.shift(freq="7h"), timezone="UTC")
    assert answer["days"]["heat_kwh"][-2:] == pytest.approx(analyse(LOG)["days"]["heat_kwh"])


def test_horizontal_light_is_transposed_as_pvlib_does(analyse):
    frame = LOG.drop(columns=["gti", "bti", "dti"]).rename(columns={"sky_global": "GHI", "sky_diffuse": "DHI"})
    answer = analyse(frame, sky_model="isotropic")
    assert answer["total"]["irradiation_kwh_m2"] == pytest.approx(LOG["gti"].sum() / 12_000, rel=0.001)
    assert answer["total"]["ratio"] == pytest.approx(1, abs=0.003)
    assert "irradiance_transposed" in codes(answer)


@pytest.mark.parametrize(
    ("frame", "changes", "field", "words"),
    [
        (LOG.rename(columns={"flow [l/s]": "flow"}), {}, "config.columns.flow.unit", "l/min"),
        (LOG.rename(columns={"t_in": "t_in [mV]"}), {}, "config.columns.inlet_temp.unit", "'mV'"),
        (LOG.drop(columns="t_out"), {}, "config.columns.outlet_temp", "'t_amb'"),
        (LOG.assign(inlet=1), {}, "config.columns.inlet_temp", "Both"),
        (LOG, {"columns": {"inlet_temp": "tin2"}}, "config.columns.inlet_temp", "Did you mean 't_in'"),
        (LOG, {"columns": {"inlet_temp": "t_in", "outlet_temp": "t_in"}}, "config.columns.outlet_temp", "already"),
        (LOG, {"timezone": None}, "config.timezone", "no offset"),
        (LOG, {"tilt": None}, "config.tilt", "required"),
        (LOG, {"area": None}, "config.area", "count"),
        (LOG[::36], {}, "file", "3 h apart"),
        (LOG.assign(t_in=np.nan, **{"flow [l/s]": 1}), {}, "file", "no value of inlet_temp"),
        (LOG.rename(index={LOG.index[7]: pd.Timestamp("1970-01-01")}), {}, "file", "lines 9 and"),
    ],
)
def test_a_refusal_names_the_field_and_the_cause(analyse, frame, changes, field, words):
    with pytest.raises(InputError) as refusal:
        analyse(frame, **changes)
    assert refusal.value.field == field
    assert words in refusal.value.message


def test_a_record_too_long_for_its_interval_is_refused_before_it_is_laid_out(analyse):
    minutes = plant.log(days=1, minutes=1)
    with pytest.raises(LimitError, match="gaps included"):
        analyse(minutes, minutes.shift(freq="3000D"))
