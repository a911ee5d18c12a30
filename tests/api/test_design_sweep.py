import csv

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from heliogain.studies.efficiency import OperatingPoints, efficiency
from tests.client import codes
from tests.plugins.points import DATASHEET

PATH = "/v1/design-sweep"
INSULATION = {"edge_insulation": {"start": 0.005, "stop": 0.06, "step": 0.001}}


def test_it_finds_the_triangles_best_edge_insulation(api, registry):
    def loss(thickness):
        collector = registry.build({"type": "triangular", "edge_insulation": thickness}, keep=False)
        return -efficiency(collector, OperatingPoints(mean_temp=60, irradiance=800))["power_w"]

    answer = api.post(PATH, collector="triangle-black", ranges=INSULATION, mean_temp=60, irradiance=800)
    optimum = minimize_scalar(loss, bounds=(0.005, 0.06), options={"xatol": 1e-4})
    assert answer["best"]["parameters"]["edge_insulation"] == pytest.approx(optimum.x, abs=6e-4)
    assert answer["best"]["power_w"] == pytest.approx(-optimum.fun, rel=1e-3)
    assert "best_at_range_end" not in codes(answer)
    details = answer["grid"]["details"]
    assert len(set(details["gross_area"])) == 1
    assert (np.diff(details["aperture_area"]) < 0).all()


def test_hotter_work_wants_thicker_insulation_over_a_year(api):
    ranges = {"edge_insulation": {"start": 0.004, "stop": 0.04, "count": 19}}
    request = {"weather": "greensboro", "tilt": 90}
    cool, hot = (api.post(PATH, collector="triangle-black", ranges=ranges, mean_temp=t, **request) for t in (30, 60))
    assert 0.004 < cool["best"]["parameters"]["edge_insulation"] < hot["best"]["parameters"]["edge_insulation"] < 0.04
    single = api.post("/v1/annual-heat", collector=hot["best"]["collector"], mean_temp=60, **request)
    assert hot["best"]["heat_kwh"] == pytest.approx(single["total"]["heat_kwh"])


def test_the_last_parameter_varies_fastest_and_may_be_nested(api):
    ranges = {"a1": [3, 4], "iam.b0": {"start": 0.1, "stop": 0.3, "step": 0.1}}
    answer = api.post(PATH, collector=DATASHEET, ranges=ranges, weather="greensboro")
    assert answer["shape"] == [2, 3]
    assert answer["grid"]["parameters"] == {"a1": [3, 3, 3, 4, 4, 4], "iam.b0": [0.1, 0.2, 0.3] * 2}
    single = api.post("/v1/annual-heat", collector=DATASHEET | {"a1": 4, "iam": {"b0": 0.2}}, weather="greensboro")
    assert answer["grid"]["heat_kwh_m2"][4] == pytest.approx(single["total"]["heat_kwh_m2"])
    assert (answer["best"]["index"], "best_at_range_end" in codes(answer)) == (0, True)


def test_a_detail_can_be_minimised_and_invalid_points_are_null(api):
    ranges = {"edge_insulation": [0.01, 0.05, 0.12, 0.25], "flow": [0.01, 0.02]}
    request = {"collector": "triangle-red", "ranges": ranges, "objective": "details.edge_loss", "goal": "min"}
    answer = api.post(PATH, **request)
    assert answer["best"]["parameters"]["edge_insulation"] == 0.05
    assert answer["grid"]["efficiency"][6:] == [None, None]
    assert "no aperture" in answer["grid"]["error"][6]
    assert {"points_refused", "no_effect"} <= codes(answer)
    rows = list(csv.DictReader(api.request("POST", f"{PATH}?format=csv", json=request).text.splitlines()))
    assert [float(row["details.f_r"]) for row in rows[:6]] == pytest.approx(answer["grid"]["details"]["f_r"][:6])


def test_every_type_can_be_swept(api):
    for item in api.get("/v1/collector-types")["items"]:
        example = item["examples"][0]
        name, value = next((name, value) for name, value in example.items() if isinstance(value, int | float))
        answer = api.post(
            PATH, collector=example, ranges={name: [value, 1.1 * value]}, objective="power_w", mean_temp=30
        )
        assert answer["best"]["index"] == 1
        single = api.post("/v1/efficiency", collector=example, mean_temp=30)
        assert answer["grid"]["power_w"][0] == pytest.approx(single["power_w"])


@pytest.mark.parametrize(
    ("changes", "status", "field", "words"),
    [
        ({"ranges": {"edge_isolation": [0.01]}}, 422, "ranges.edge_isolation", "'edge_insulation'"),
        ({"ranges": {"colour": [1]}}, 422, "ranges.colour", "no numeric"),
        ({"ranges": {"gap": [5, 10]}}, 422, "ranges.gap", "millimetres"),
        ({"ranges": {"gap": {"start": 0.02, "stop": 0.01, "count": 3}}}, 422, "ranges.gap.stop", "above"),
        ({"ranges": {"gap": {"start": 0.01, "stop": 0.02}}}, 422, "ranges.gap.step", "count"),
        ({"ranges": {}}, 422, "ranges", "1 to 10"),
        ({"ranges": {"gap": {"start": 0, "stop": 1, "step": 1e-12}}}, 413, "ranges", "2,500"),
        ({"ranges": INSULATION | {"gap": [0.01] * 50}}, 413, "ranges", "2,800 grid points"),
        ({"collector": {"type": "triangular", "colour": "tartan"}}, 422, "collector.colour", "black"),
        ({"collector": {"type": "triangle"}}, 422, "collector.type", "'triangular'"),
        ({"objective": "total_loss"}, 422, "objective", "details.total_loss"),
        ({"irradiance": 0}, 422, "objective", "undefined"),
        ({"azimuth": 90}, 422, "azimuth", "weather"),
        ({"mean_temp": [50] * 12}, 422, "mean_temp", "one number"),
        ({"weather": "greensboro", "air_temp": 5}, 422, "air_temp", "weather"),
    ],
)
def test_refusals(api, changes, status, field, words):
    request = {"collector": "triangle-black", "ranges": {"gap": [0.01, 0.02]}} | changes
    assert words in api.refused(PATH, status, **request)[field]
