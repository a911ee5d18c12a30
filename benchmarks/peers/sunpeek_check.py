"""SunPeek on one file of the Graz plant. Runs in the peers' environment; its imports and set-up are not timed."""

import json
import sys
import time
from pathlib import Path

from sunpeek.common.utils import DatetimeTemplates
from sunpeek.core_methods.power_check.wrapper import run_power_check
from sunpeek.data_handling.wrapper import use_csv
from sunpeek.demo.demo_plant_script import get_demo_plant_nodata

plant = get_demo_plant_nodata()
start = time.perf_counter()
use_csv(plant, csv_files=[sys.argv[1]], timezone="utc", datetime_template=DatetimeTemplates.year_month_day)
check = run_power_check(plant, method=["ISO"], formula=[2]).output.plant_output
result = {
    "seconds": time.perf_counter() - start,
    "valid_hours": int(check.n_intervals),
    "ratio": float(check.mean_tp_sp_measured.magnitude / check.mean_tp_sp_estimated.magnitude),
    "peak_mb": int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6,
}
print(json.dumps(result))
