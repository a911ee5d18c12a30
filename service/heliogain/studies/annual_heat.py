"""A collector's heat on one surface, at a fixed mean or inlet temperature."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from heliogain.arrays import Floats
from heliogain.collectors.contract import Conditions
from heliogain.collectors.loaded import LoadedCollector
from heliogain.collectors.response import response_of
from heliogain.errors import Notice
from heliogain.studies.calendar import Period
from heliogain.studies.field_size import area_warnings, field_size
from heliogain.studies.light import Daylight, Light
from heliogain.studies.operation import Operation, dark_conditions, flow_warnings, limit_warnings, limited_heat
from heliogain.studies.result import MJ_PER_KWH, Result, ratio, summed
from heliogain.studies.surface import Surface
from heliogain.studies.tilt_irradiance import light_losses
from heliogain.weather import Site


@dataclass(frozen=True)
class Run:
    """One collector on one surface, at each of a `Daylight`'s steps."""

    light: Light
    held: Conditions
    heat: Floats  # W/m², never negative: the pump stops when losses win

    def monthly_sums(self, daylight: Daylight) -> dict[str, Floats]:
        """kWh/m² by month along the way from light to heat, and the hours of operation."""
        powers = self.light.stages() | {"heat": self.heat}
        sums = {name: daylight.monthly_kwh(power) for name, power in powers.items()}
        return sums | {"operating_hours": daylight.by_month(daylight.hours * (self.heat > 0))}


def run_collector(
    daylight: Daylight, collector: LoadedCollector, operation: Operation, light: Light, tilt: float
) -> Run:
    """The heat that `collector` makes of `light`. Only steps with light count."""
    dark = dark_conditions(
        daylight.site, daylight.steps, temp=operation.temp, tilt=tilt, wind_factor=daylight.surface.wind_factor
    )
    held = replace(dark, irradiance=light.net, absorbed=light.absorbed * collector.areas.reference)
    heat, _ = limited_heat(collector, held, operation.capacity_rate)
    return Run(light, held, np.where(held.irradiance > 0, np.maximum(heat, 0), 0.0))


def annual_heat(
    site: Site,
    collector: LoadedCollector,
    surface: Surface,
    operation: Operation | None = None,
    *,
    count: float | None = None,
    area: float | None = None,
    period: Period | None = None,
    series: str | None = None,
) -> Result:
    """Heat of `count` collectors, or of `area` m² of them, in total and by month."""
    operation = operation or Operation()
    size_warnings = area_warnings(collector, area)
    count, area = field_size(collector, count=count, area=area)
    daylight, response = Daylight(site, surface, period), response_of(collector)
    tilt, _ = surface.angles(site.lat)
    run = run_collector(daylight, collector, operation, daylight.light(response), tilt)
    monthly = run.monthly_sums(daylight)
    total = summed(monthly)
    result: Result = {
        "total": heat_figures(total, area) | {"hours": daylight.calendar.hours},
        "monthly": daylight.calendar.labels() | heat_figures(monthly, area),
        "losses": heat_losses(total),
        "reference_area": collector.areas.basis,
        "inputs": {
            "collector": collector.describe(),
            **surface.describe(site.lat),
            **operation.describe(),
            "count": count,
            "area": area,
        },
        "warnings": [
            *heat_warnings(daylight, collector, operation, np.array([tilt])),
            *surface.orientation_warnings(site.lat),
            *size_warnings,
        ],
    }
    if series:
        result["series"] = _series(daylight, run, operation, area, series)
    return result


def heat_figures(sums: Mapping[str, Any], area: float | Floats) -> dict[str, Any]:
    """An answer's figures from sums as in `Run.monthly_sums`, be they numbers or columns."""
    return {
        "heat_kwh": sums["heat"] * area,
        "heat_kwh_m2": sums["heat"],
        "heat_mj_m2": sums["heat"] * MJ_PER_KWH,
        "irradiation_kwh_m2": sums["open"],
        "net_irradiation_kwh_m2": sums["net"],
        "efficiency": ratio(sums["heat"], sums["open"])[()],
        "operating_hours": sums["operating_hours"],
    }


def heat_losses(total: Mapping[str, float]) -> dict[str, float]:
    """Where the irradiation goes that does not become heat (kWh/m²)."""
    return light_losses(total["open"], total["shaded"], total["net"]) | {
        "optical_kwh_m2": total["net"] - total["absorbed"],
        "thermal_kwh_m2": total["absorbed"] - total["heat"],
    }


def heat_warnings(daylight: Daylight, collector: LoadedCollector, operation: Operation, tilt: Floats) -> list[Notice]:
    """What is doubtful about running this collector this way, on surfaces of these tilts."""
    found = [
        *daylight.warnings(response_of(collector)),
        *collector.warnings,
        *limit_warnings(collector, tilt=tilt, temp=operation.temp),
        *flow_warnings(collector, operation),
    ]
    air_temp, _ = daylight.site.thermal()
    colder = int(np.count_nonzero(air_temp[daylight.steps] > np.broadcast_to(operation.temp, 12)[daylight.month]))
    if colder > 0.01 * len(daylight.steps):
        message = (
            f"The fluid is colder than the air in {colder / len(daylight.steps):.0%} of the steps with light. Heat "
            "from the air counts in those, and lowers the thermal loss; heat from the air at night does not count."
        )
        found.append(Notice("heat_from_air", message))
    return found


def _series(daylight: Daylight, run: Run, operation: Operation, area: float, kind: str) -> Result:
    calendar, site = daylight.calendar, daylight.site
    heat, irradiance = (calendar.spread(values, daylight.steps) for values in (run.heat, run.light.open))
    hours = site.hours[calendar.steps]
    energy = {
        "heat_kwh": heat * hours * area / 1000,
        "heat_kwh_m2": heat * hours / 1000,
        "irradiation_kwh_m2": irradiance * hours / 1000,
    }
    if kind == "daily":
        columns = calendar.daily(energy | {"operating_hours": hours * (heat > 0)})
    else:
        columns = {
            "time": calendar.times(),
            "irradiance_w_m2": irradiance,
            "air_temp": site.thermal()[0][calendar.steps],
            "power_w": heat * area,
            "power_w_m2": heat,
            **energy,
        }
        if operation.capacity_rate is not None:
            outlet = calendar.spread(run.held.mean_temp + run.heat / operation.capacity_rate, daylight.steps)
            columns["outlet_temp"] = np.where(heat > 0, outlet, np.nan)
    return columns | {
        "accumulated_heat_kwh": np.cumsum(columns["heat_kwh"]),
        "accumulated_heat_kwh_m2": np.cumsum(columns["heat_kwh_m2"]),
    }
