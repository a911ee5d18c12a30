"""The calculation as a pvlib user writes it: SPA, Perez, the angle modifier and the collector equation."""

import numpy as np
import pandas as pd
import pvlib

from tests.pvlib_chain import FLAT, PVLIB_DATA

MEAN_TEMP = 50


def greensboro() -> tuple[pd.DataFrame, dict]:
    return pvlib.iotools.read_tmy3(PVLIB_DATA / "723170TYA.CSV", map_variables=True)


def prepare(data: pd.DataFrame, meta: dict, *, minutes_to_middle: float = -30) -> dict[str, np.ndarray]:
    """Everything that does not depend on the surface, as NumPy arrays."""
    times = data.index + pd.Timedelta(minutes=minutes_to_middle)
    sun = pvlib.solarposition.get_solarposition(times, meta["latitude"], meta["longitude"], meta["altitude"])
    zenith = sun["apparent_zenith"].to_numpy()
    return {
        "solar_zenith": zenith,
        "solar_azimuth": sun["azimuth"].to_numpy(),
        "airmass": pvlib.atmosphere.get_relative_airmass(zenith),
        "dni_extra": pvlib.irradiance.get_extra_radiation(times).to_numpy(),
        **{name: data[name].to_numpy(dtype=float) for name in ("ghi", "dni", "dhi", "temp_air")},
    }


def heat(site: dict[str, np.ndarray], tilt: float, azimuth: float) -> float:
    """kWh/m² a year."""
    sky = {name: values for name, values in site.items() if name != "temp_air"}
    plane = pvlib.irradiance.get_total_irradiance(tilt, azimuth, **sky, albedo=0.2, model="perez")
    incidence = pvlib.irradiance.aoi(tilt, azimuth, site["solar_zenith"], site["solar_azimuth"])
    light = pvlib.iam.ashrae(incidence, FLAT["iam"]["b0"]) * plane["poa_direct"] + FLAT["kd"] * plane["poa_diffuse"]
    rise = MEAN_TEMP - site["temp_air"]
    return float(np.nansum(np.maximum(FLAT["eta0_b"] * light - FLAT["a1"] * rise - FLAT["a2"] * rise**2, 0))) / 1000
