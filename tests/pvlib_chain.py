"""Irradiation and heat with pvlib alone. It shares no code with the service, so it can judge it."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib

FLAT = {"type": "flat", "gross_area": 2.02, "eta0_b": 0.739, "kd": 0.91, "a1": 3.51, "a2": 0.017, "iam": {"b0": 0.1}}
"""A Solar Keymark datasheet's collector, with a typical b0."""

PVLIB_DATA = Path(pvlib.__file__).parent / "data"


@dataclass
class Year:
    """Hourly means indexed by each hour's beginning, with the sun in the middle of its sunlit part."""

    lat: float
    lon: float
    altitude: float
    data: pd.DataFrame

    def __post_init__(self):
        start = self.data.index

        def sun_at(minutes, rows=slice(None)):
            times = start[rows] + pd.to_timedelta(minutes, unit="min")
            return pvlib.solarposition.get_solarposition(times, self.lat, self.lon, self.altitude)

        first, last = sun_at(0).elevation.to_numpy(), sun_at(60).elevation.to_numpy()
        middle = np.full(len(start), 30.0)
        edges, minutes = np.flatnonzero(first * last < 0), np.arange(2.5, 60, 5)
        up = np.array([sun_at(minute, edges).elevation.to_numpy() > 0 for minute in minutes])
        barely = np.where(first[edges] > 0, 0.5, 59.5)
        middle[edges] = np.where(up.any(0), (minutes[:, None] * up).sum(0) / np.maximum(up.sum(0), 1), barely)
        self.sun = sun_at(middle).set_index(start)

    def series(self):
        """The same weather as a request's `weather`."""
        columns = {name: self.data[name].tolist() for name in ("ghi", "dni", "dhi", "air_temp")}
        place = {"lat": self.lat, "lon": self.lon, "start": self.data.index[0].isoformat()}
        return {"source": "series", **place, "step_minutes": 60, **columns}

    def plane(self, tilt, azimuth, model="perez", albedo=0.2):
        """Beam, sky, ground and the angle of incidence, by hour."""
        data, zenith, bearing = self.data, self.sun.apparent_zenith, self.sun.azimuth
        parts = pvlib.irradiance.get_total_irradiance(
            tilt,
            azimuth,
            zenith,
            bearing,
            dni=data.dni.where(zenith < 90, 0),
            ghi=data.ghi,
            dhi=data.dhi,
            dni_extra=pvlib.irradiance.get_extra_radiation(data.index),
            albedo=albedo,
            model=model,
        )
        # Perez's model is undefined once the sun has set.
        sky = parts.poa_sky_diffuse.where(zenith < 90, pvlib.irradiance.isotropic(tilt, data.dhi)).fillna(0)
        incidence = pvlib.irradiance.aoi(tilt, azimuth, zenith, bearing)
        return pd.DataFrame(
            {"beam": parts.poa_direct, "sky": sky, "ground": parts.poa_ground_diffuse, "aoi": incidence}
        )

    def heat(self, plane, mean_temp=50):
        """W/m² of `FLAT`, by hour."""
        diffuse, rise = plane.sky + plane.ground, mean_temp - self.data.air_temp
        gain = FLAT["eta0_b"] * (pvlib.iam.ashrae(plane.aoi, FLAT["iam"]["b0"]) * plane.beam + FLAT["kd"] * diffuse)
        return (gain - FLAT["a1"] * rise - FLAT["a2"] * rise**2).clip(lower=0).where(plane.beam + diffuse > 0, 0)


@cache
def tmy3(name):
    data, meta = pvlib.iotools.read_tmy3(PVLIB_DATA / name, map_variables=True)
    # pvlib moves the hour that ends 28 February of a leap year on a day; it is dark, so only its month matters.
    data.index = data.index - pd.Timedelta(hours=1)
    return Year(meta["latitude"], meta["longitude"], meta["altitude"], data.rename(columns={"temp_air": "air_temp"}))


def greensboro():
    return tmy3("723170TYA.CSV")


@cache
def made_up(lat, lon):
    """A seeded year of clear and cloudy hours anywhere, whose components agree with each other."""
    rng = np.random.default_rng(7)
    index = pd.date_range("2021-01-01", periods=8760, freq="h", tz=f"Etc/GMT{-round(lon / 15):+d}")
    year = Year(lat, lon, 0.0, pd.DataFrame(index=index))
    zenith = year.sun.apparent_zenith
    clear = pvlib.clearsky.simplified_solis(90 - zenith)
    sunny = np.clip(np.repeat(rng.uniform(-0.3, 1.3, 365), 24) + rng.normal(0, 0.15, 8760), 0, 1)
    up = zenith < 88
    year.data["dni"] = (clear.dni * sunny).where(up, 0).round(1)
    year.data["dhi"] = (clear.dhi * sunny + 0.3 * clear.ghi * (1 - sunny)).where(up, 0).round(1)
    year.data["ghi"] = (year.data.dhi + year.data.dni * np.cos(np.radians(zenith))).round(1)
    year.data["air_temp"] = (25 - abs(lat) / 3 + year.data.ghi / 100 + rng.normal(0, 2, 8760)).round(1)
    return year
