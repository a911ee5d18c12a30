"""Times NREL-PySAM's Swh on the benchmark's house. It runs in the peers' environment and prints JSON."""

import json
import sys
import time
from pathlib import Path

import pvlib
from PySAM import Swh

HOURS = 8760


def model(draws: list[float]) -> Swh.Swh:
    swh = Swh.default("SolarWaterHeatingNone")
    swh.SolarResource.solar_resource_file = str(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV")
    collectors = {"ncoll": 2, "area_coll": 2, "FRta": 0.7, "FRUL": 4, "iam": 0.1, "test_flow": 0.04, "test_fluid": 0}
    surface = {"tilt": 35, "azimuth": 180, "albedo": 0.2, "sky_model": 0, "irrad_mode": 0}
    loop = {"fluid": 0, "mdot": 0.08, "hx_eff": 0.75, "pump_power": 40, "pump_eff": 1}
    pipes = {"pipe_length": 10, "pipe_diam": 0.02, "pipe_insul": 0.02, "pipe_k": 0.04}
    tank = {"V_tank": 0.3, "U_tank": 1, "tank_h2d_ratio": 2, "T_tank_max": 95, "T_room": 20}
    load = {"T_set": 55, "use_custom_mains": 1, "custom_mains": [12] * HOURS, "scaled_draw": draws * (HOURS // 24)}
    swh.SWH.assign(collectors | surface | loop | pipes | tank | load)
    return swh


if __name__ == "__main__":
    swh, times = model(json.loads(sys.argv[1])), []
    for _ in range(int(sys.argv[2]) + 1):
        start = time.perf_counter()
        swh.execute()
        times.append(time.perf_counter() - start)
    fraction = 1 - swh.Outputs.annual_Q_aux / swh.Outputs.annual_Q_auxonly
    print(json.dumps({"seconds": times[1:], "solar_fraction": fraction}))
