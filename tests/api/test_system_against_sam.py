import json

import numpy as np
import pytest

from tests.reference_data import reference_file
from tests.systems import house


@pytest.mark.parametrize("name", ["greensboro_4m2_300L", "greensboro_8m2_400L", "miami_4m2_300L"])
def test_solar_fraction_is_near_sam_s(api, name):
    reference = json.loads(reference_file("reference/sam_hot_water.json").read_text())
    case = reference["cases"][name]
    request = house(
        weather=name.partition("_")[0],
        count=case["inputs"]["ncoll"],
        tank={"volume": case["inputs"]["V_tank"], "ua": case["derived"]["tank_UA_W_K"]},
        loop={"pipe_ua": 2 * case["derived"]["pipe_UA_W_K_applied_to_each_leg"]},
        hot_water={"profile": reference["common_inputs"]["daily_draw_kg_per_hour"]},
    )
    answer = api.post("/v1/system", **request)
    total, monthly = answer["total"], np.array(answer["monthly"]["solar_fraction"])
    assert total["demand_kwh"] == pytest.approx(case["annual"]["aux_without_solar_kWh"], rel=0.001)
    assert total["solar_fraction"] == pytest.approx(case["annual"]["solar_fraction_without_pump"], abs=0.05)
    assert monthly == pytest.approx(case["monthly"]["solar_fraction_without_pump"], abs=0.08)
