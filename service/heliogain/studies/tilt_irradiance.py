"""Sunlight on a tilted plane."""

import numpy as np

from heliogain.studies.calendar import Period
from heliogain.studies.light import Daylight, Light
from heliogain.studies.result import Result, summed
from heliogain.studies.surface import Surface
from heliogain.weather import Site


def tilt_irradiance(site: Site, surface: Surface, *, period: Period | None = None, series: str | None = None) -> Result:
    """Irradiation (kWh/m²) that reaches the plane past shade and dirt, in total and by month."""
    daylight = Daylight(site, surface, period)
    light = daylight.light()
    monthly = {
        "irradiation_kwh_m2": daylight.monthly_kwh(light.net),
        "beam_kwh_m2": daylight.monthly_kwh(light.beam),
        "sky_kwh_m2": daylight.monthly_kwh(light.sky),
        "ground_kwh_m2": daylight.monthly_kwh(light.ground),
        "unshaded_kwh_m2": daylight.monthly_kwh(light.open),
    }
    total = summed(monthly)
    shaded = float(daylight.monthly_kwh(light.shaded).sum())
    result: Result = {
        "total": total | {"hours": daylight.calendar.hours},
        "monthly": daylight.calendar.labels() | monthly,
        "losses": light_losses(total["unshaded_kwh_m2"], shaded, total["irradiation_kwh_m2"]),
        "inputs": surface.describe(site.lat),
        "warnings": [*daylight.warnings(), *surface.orientation_warnings(site.lat)],
    }
    if series:
        result["series"] = _series(daylight, light, series)
    return result


def light_losses(unshaded: float, shaded: float, net: float) -> dict[str, float]:
    """What shade and dirt take (kWh/m²), from the irradiation before and after each."""
    # Rounding keeps a difference of two equal sums from showing as −1e-13.
    return {"shading_kwh_m2": round(unshaded - shaded, 9) + 0.0, "soiling_kwh_m2": round(shaded - net, 9) + 0.0}


def _series(daylight: Daylight, light: Light, kind: str) -> Result:
    calendar, site = daylight.calendar, daylight.site
    parts = {"irradiance": light.net, "beam": light.beam, "sky": light.sky, "ground": light.ground}
    power = {name: calendar.spread(values, daylight.steps) for name, values in parts.items()}
    kilohours = site.hours[calendar.steps] / 1000
    energy = {"irradiation_kwh_m2": power["irradiance"] * kilohours}
    if kind == "daily":
        columns = calendar.daily(
            energy | {f"{name}_kwh_m2": power[name] * kilohours for name in ("beam", "sky", "ground")}
        )
    else:
        columns = {"time": calendar.times(), **{f"{name}_w_m2": values for name, values in power.items()}, **energy}
    return columns | {"accumulated_irradiation_kwh_m2": np.cumsum(columns["irradiation_kwh_m2"])}
