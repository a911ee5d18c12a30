import csv
import io

import pytest

from tests.client import codes
from tests.pvlib_chain import FLAT

PATH = "/v1/compare"
SURFACE = {"weather": "greensboro", "tilt": 35, "horizon": 8}
BOTH_AREAS = FLAT | {"aperture_area": 1.8}


def test_the_whole_catalogue_is_ranked_and_the_mixing_announced(api, registry):
    answer = api.post(PATH, **SURFACE)
    assert [ranking["mean_temp"] for ranking in answer["rankings"]] == [25, 50, 75]
    assert "mixed_reference_areas" in codes(answer)
    assert len(answer["warnings"]) == len(codes(answer))
    for ranking in answer["rankings"]:
        items = ranking["items"]
        assert {item["id"] for item in items} >= set(registry.entries)
        assert [item["heat_kwh_m2"] for item in items] == sorted((item["heat_kwh_m2"] for item in items), reverse=True)
        for basis in ("gross", "aperture"):
            assert next(item["rank"] for item in items if item["reference_area"] == basis) == 1
        sized = [item for item in items if item["heat_kwh"] is not None]
        assert max(sized, key=lambda item: item["heat_kwh"])["rank_per_collector"] == 1
        unsized = next(item for item in items if item["id"] == "winkler-variosol-a")
        assert (unsized["heat_kwh"], unsized["rank_per_collector"]) == (None, None)


def test_each_figure_is_annual_heat_s(api):
    collectors = {"flat#0": FLAT, "triangle-red": "triangle-red", "bubblesun": "bubblesun"}
    answer = api.post(PATH, **SURFACE, collectors=list(collectors.values()), mean_temps=[30, 60])
    for ranking in answer["rankings"]:
        for item in ranking["items"]:
            alone = api.post(
                "/v1/annual-heat", **SURFACE, collector=collectors[item["id"]], mean_temp=ranking["mean_temp"]
            )
            assert (item["heat_kwh"], item["losses"]) == (alone["total"]["heat_kwh"], alone["losses"])


def test_one_reference_area_can_be_asked_for(api):
    study = SURFACE | {"collectors": [BOTH_AREAS, FLAT, "winkler-variosol-a"], "mean_temps": [50]}
    gross, aperture = (api.post(PATH, **study, reference_area=basis) for basis in ("gross", "aperture"))
    by_gross, by_aperture = ({item["id"]: item for item in each["rankings"][0]["items"]} for each in (gross, aperture))
    assert (set(by_gross), set(by_aperture)) == ({"flat#0", "flat#1"}, {"flat#0", "winkler-variosol-a"})
    assert by_aperture["flat#0"]["heat_kwh"] == pytest.approx(by_gross["flat#0"]["heat_kwh"])
    assert by_aperture["flat#0"]["heat_kwh_m2"] == pytest.approx(by_gross["flat#0"]["heat_kwh"] / 1.8)
    assert "collector_left_out" in codes(gross) & codes(aperture)
    assert "mixed_reference_areas" not in codes(gross) | codes(aperture)
    assert [item["rank"] for item in by_gross.values()] == [1, 1]


def test_a_wrong_entry_is_named_by_its_place(api):
    assert list(api.refused(PATH, **SURFACE, collectors=[FLAT, FLAT | {"a1": -1}])) == ["collectors.1.a1"]


def test_csv_has_a_row_for_each_collector_and_temperature(api):
    text = api.request("POST", f"{PATH}?format=csv", json=SURFACE | {"collectors": [FLAT, "riomay-ecotube"]}).text
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [(row["mean_temp"], row["reference_area"]) for row in rows[-2:]] == [("75", "aperture"), ("75", "gross")]
    assert len(rows) == 6


@pytest.mark.parametrize("run", [{"count": 3, "mean_temp": [40, 60] * 6}, {"area": 20, "inlet_temp": 30, "flow": 0.01}])
def test_it_takes_annual_heat_s_size_and_temperatures(api, run):
    (ranking,) = api.post(PATH, **SURFACE, collectors=[FLAT, "arcon-htheatstore-35-10"], **run)["rankings"]
    items = {item["id"]: item for item in ranking["items"]}
    assert (
        items["flat#0"]["heat_kwh"]
        == api.post("/v1/annual-heat", **SURFACE, collector=FLAT, **run)["total"]["heat_kwh"]
    )
    assert items["flat#0"]["rank_per_collector"] == 2
    assert api.request("POST", f"{PATH}?format=csv", json=SURFACE | run | {"collectors": [FLAT]}).ok
    assert list(api.refused(PATH, **SURFACE, **run, mean_temps=[50])) == ["mean_temps"]
