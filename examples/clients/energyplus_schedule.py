"""Writes a collector field's hourly heat (W) as a CSV, and prints the EnergyPlus Schedule:File that reads it.

    python energyplus_schedule.py weather.epw solar_heat.csv --collector winkler-variosol-a --area 20 --tilt 35

Give it the EPW that the building is simulated with. It needs heliogain_client.py beside it.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from heliogain_client import Heliogain, RefusedError

# The series is in standard time, so EnergyPlus must not shift it in summer.
OBJECT = """\
Schedule:File,
    Solar Heat W,  !- Name
    ,  !- Schedule Type Limits Name
    {path},  !- File Name
    2,  !- Column Number
    1,  !- Rows to Skip at Top
    {hours},  !- Number of Hours of Data
    Comma,  !- Column Separator
    No,  !- Interpolate to Timestep
    {minutes},  !- Minutes per Item
    No;  !- Adjust Schedule for Daylight Savings
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("weather", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--collector", required=True, help="a catalogue id")
    parser.add_argument("--area", type=float, required=True, help="of all the collectors (m2)")
    parser.add_argument("--tilt", type=float, required=True)
    parser.add_argument("--azimuth", type=float, help="clockwise from north; left out, it faces the equator")
    parser.add_argument("--mean-temp", type=float)
    given = vars(parser.parse_args())
    output, service = given.pop("output"), Heliogain()
    if set(str(output)) & set(",;!"):
        sys.exit("An IDF cannot name a file with a comma, a semicolon or an exclamation mark in its path.")
    given["weather"] = service.upload(given["weather"])["id"]
    answer = service.study("annual-heat", series="step", **{k: v for k, v in given.items() if v is not None})

    series, hours = answer["series"], round(answer["total"]["hours"])
    # A schedule has no times of its own, so a gap would shift every later value.
    if hours not in (8760, 8784) or series["time"][0][5:16] != "01-01T00:00":
        sys.exit(
            f"A schedule needs one whole year from 1 January. This weather has {hours} h from {series['time'][0]}."
        )
    rows = (f"{time},{power:.1f}\n" for time, power in zip(series["time"], series["power_w"]))  # noqa: B905
    output.write_text("start,heat_w\n" + "".join(rows))
    print(OBJECT.format(path=output.resolve(), hours=hours, minutes=60 * hours // len(series["time"])))
    for warning in answer["warnings"]:
        print(f"Warning: {warning['message']}", file=sys.stderr)


if __name__ == "__main__":
    try:
        main()
    except RefusedError as refusal:
        sys.exit(str(refusal))
