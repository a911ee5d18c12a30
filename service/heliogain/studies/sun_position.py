"""The sun's position at given times, with each day's sunrise, noon and sunset."""

from collections.abc import Callable
from datetime import timezone, tzinfo

import numpy as np
import pandas as pd

from heliogain import limits
from heliogain.arrays import Floats, Ints
from heliogain.errors import Notice
from heliogain.physics import sun
from heliogain.physics.sun import DAY, Orbit
from heliogain.physics.surfaces import in_surface_frame
from heliogain.studies.clock import iso_times, on_clock
from heliogain.studies.result import Result
from heliogain.studies.surface import Surface

SUN_MODELS = ("spa", "din5034")
_BISECTIONS = 18  # half a day down to a sixth of a second


def sun_position(
    times: Floats,
    zone: tzinfo,
    *,
    lat: float,
    lon: float,
    altitude: float = 0.0,
    model: str = "spa",
    tilt: float | None = None,
    azimuth: float | None = None,
) -> Result:
    """The sun at `times` (seconds since 1970). Times and days in the answer are on the clock of `zone`."""
    offsets = _offsets(times, zone)
    days = np.unique(on_clock(times, offsets)[0] // DAY)
    limits.check("time", len(days), limits.SUN_DAYS, "different days")

    def orbit_at(moments: Floats) -> Orbit:
        # DIN 5034 counts days on the local clock; the sun's own, by longitude, makes that independent of the zone.
        return sun.spa_orbit(moments) if model == "spa" else sun.din5034_orbit(moments + lon * 240)

    orbit = orbit_at(times)
    position = sun.sun_position(times, lat=lat, lon=lon, altitude=altitude, orbit=orbit)
    result: Result = {
        "time": iso_times(times, offsets),
        "elevation": position.elevation,
        "apparent_elevation": position.apparent_elevation,
        "azimuth": position.azimuth,
        "declination": orbit.declination,
        "equation_of_time": orbit.equation_of_time,
        "solar_time": 12 + position.hour_angle / 15,
        "hour_angle": position.hour_angle,
        "days": _days(days, zone, orbit_at, lat=lat, lon=lon),
        "inputs": {},
        "warnings": _zone_warnings(zone, lon),
    }
    if tilt is not None:
        surface = Surface(tilt=tilt, azimuth=azimuth)
        tilt, azimuth = surface.angles(lat)
        *_, cosine = in_surface_frame(
            tilt=tilt, azimuth=azimuth, sun_elevation=position.apparent_elevation, sun_azimuth=position.azimuth
        )
        result["incidence"] = np.degrees(np.arccos(np.clip(cosine, -1, 1)))
        result["inputs"] = {"azimuth": azimuth}
        result["warnings"] += surface.orientation_warnings(lat)
    return result


def _offsets(times: Floats, zone: tzinfo) -> Floats:
    if isinstance(zone, timezone):
        return np.full(len(times), zone.utcoffset(None).total_seconds())
    utc = pd.DatetimeIndex(np.rint(times).astype(np.int64).astype("datetime64[s]"))
    return np.asarray((utc.tz_localize("UTC").tz_convert(zone).tz_localize(None) - utc).total_seconds())


def _days(days: Ints, zone: tzinfo, orbit_at: Callable[[Floats], Orbit], *, lat: float, lon: float) -> Result:
    midday = (days + 0.5) * DAY
    midday = midday - _offsets(midday, zone)
    noon = midday - 240 * ((midday % DAY / 240 + lon) % 360 - 180)  # of the mean sun, nearest to the clock's
    around = orbit_at(np.concatenate([noon - DAY / 2 + 1, noon, noon + DAY / 2 - 1]))
    declination, equation = around.declination.reshape(3, -1), around.equation_of_time.reshape(3, -1)
    noon = noon - 60 * equation[1]

    def is_up(side: int, reach: Floats) -> Floats:
        """Whether the sun is up, `reach` of half a day before (`side` −1) or after (+1) noon."""
        orbit = Orbit(*(values[1] + reach * (values[1 + side] - values[1]) for values in (declination, equation)))
        position = sun.sun_position(noon + side * reach * DAY / 2, lat=lat, lon=lon, orbit=orbit)
        return np.asarray(position.elevation > sun.SUNRISE_ELEVATION)

    up_at_noon = is_up(1, np.zeros(len(days))).astype(bool)
    events, lengths = [], []
    for side in (-1, 1):
        reach = np.zeros(len(days))
        for halving in range(1, _BISECTIONS + 1):
            reach = reach + is_up(side, reach + 0.5**halving) * 0.5**halving
        crosses = up_at_noon & ~is_up(side, np.ones(len(days))).astype(bool)
        moments = noon + side * reach * DAY / 2
        texts = iso_times(moments, _offsets(moments, zone))
        events.append([text if happens else None for text, happens in zip(texts, crosses, strict=True)])
        lengths.append(12 * np.where(crosses, reach, up_at_noon))
    length = lengths[0] + lengths[1]
    return {
        "date": days.astype(np.int64).astype("datetime64[D]").astype(str).tolist(),
        "sunrise": events[0],
        "noon": iso_times(noon, _offsets(noon, zone)),
        "sunset": events[1],
        "day_length_hours": length,
        "polar_day": length == 24,
        "polar_night": ~up_at_noon,
    }


def _zone_warnings(zone: tzinfo, lon: float) -> list[Notice]:
    """Flags a zone that fits the longitude only with its sign turned, since west is so often typed as positive."""
    offset = float(_offsets(np.array([1.7e9]), zone)[0]) / 240
    apart, mirrored = (abs((offset - degrees + 180) % 360 - 180) for degrees in (lon, -lon))
    if offset == 0 or apart < 60 or mirrored > 30:
        return []
    message = f"The time zone lies far from longitude {lon:g}°, but near {-lon:g}°. West of Greenwich is negative."
    return [Notice("zone_far_from_longitude", message)]
