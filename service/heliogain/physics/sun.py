"""Where the sun stands. Times are seconds since 1970 in UTC; angles are degrees.

The default model is Reda and Andreas, "Solar position algorithm for solar radiation applications" (SPA).
Its costly part, the sun's place among the stars, changes slowly. So pvlib computes it once a day and a cubic
fills in between, which stays within 0.0001° of SPA at every instant.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from pvlib import atmosphere, spa

from heliogain.arrays import Floats

HOUR, DAY = 3600, 86_400  # s
SUNRISE_ELEVATION = -0.8333
"""True elevation of the sun's centre when its upper edge appears."""

_DELTA_T = 67.0  # s by which terrestrial time leads UT; a minute's error here moves the sun by 0.0007°
_PARALLAX = 8.794 / 3600
_AIR_TEMP = 12.0  # °C, for refraction


@dataclass(frozen=True)
class Orbit:
    """What does not depend on the observer: declination (degrees) and equation of time (minutes)."""

    declination: Floats
    equation_of_time: Floats


@dataclass(frozen=True)
class SunPosition:
    """The sun for one observer. `apparent_elevation` includes refraction; `azimuth` runs clockwise from north."""

    elevation: Floats
    apparent_elevation: Floats
    azimuth: Floats
    hour_angle: Floats


def spa_orbit(times: ArrayLike) -> Orbit:
    """The sun's declination and the equation of time, after SPA."""
    days = np.asarray(times, dtype=np.float64) / DAY
    whole = np.floor(days)
    distinct, which = np.unique(whole, return_inverse=True)
    nodes = np.unique(distinct[:, None] + np.arange(-1, 3))
    sidereal, ascension, declination = spa.solar_position(nodes * DAY, 0, 0, 0, 0, 0, _DELTA_T, 0, 1, sst=True)
    # At midnight UTC the mean sun's hour angle is 180°; the true sun's lead on it is the equation of time.
    lead = (sidereal - ascension) % 360 - 180
    first = np.searchsorted(nodes, distinct - 1)[which]
    x = days - whole
    weights = (
        -x * (x - 1) * (x - 2) / 6,
        (x + 1) * (x - 1) * (x - 2) / 2,
        -(x + 1) * x * (x - 2) / 2,
        (x + 1) * x * (x - 1) / 6,
    )

    def cubic(values: Floats) -> Floats:
        return np.asarray(sum(weight * values[first + k] for k, weight in enumerate(weights)))

    return Orbit(declination=cubic(declination), equation_of_time=4 * cubic(lead))


def din5034_orbit(local_times: ArrayLike) -> Orbit:
    """The series of DIN 5034, one value a calendar day. `local_times` are seconds on the local clock.

    Bălan et al. print 105.2° in the declination's last term; the standard's 26° is used here.
    """
    day = (np.asarray(local_times) // DAY).astype(np.int64).astype("datetime64[D]")
    year = day.astype("datetime64[Y]")
    day_of_year = (day - year).astype(np.int64) + 1
    days_in_year = ((year + 1).astype("datetime64[D]") - year).astype(np.int64)
    angle = 360.0 * day_of_year / days_in_year

    def wave(multiple: int, phase: float) -> Floats:
        return np.asarray(np.cos(np.radians(multiple * angle + phase)))

    return Orbit(
        declination=0.3948 - 23.2559 * wave(1, 9.1) - 0.3915 * wave(2, 5.4) - 0.1764 * wave(3, 26.0),
        equation_of_time=0.0066 + 7.3525 * wave(1, 85.9) + 9.9359 * wave(2, 108.9) + 0.3387 * wave(3, 105.2),
    )


def hour_angle(times: ArrayLike, *, lon: float, orbit: Orbit) -> Floats:
    """Degrees since solar noon, from −180 to 180."""
    return (np.asarray(times, dtype=np.float64) % DAY / 240 + lon + orbit.equation_of_time / 4) % 360 - 180


def sun_position(
    times: ArrayLike, *, lat: float, lon: float, altitude: float = 0.0, orbit: Orbit | None = None
) -> SunPosition:
    """The sun seen from `lat`, `lon` and `altitude` (m).

    `orbit` defaults to SPA's at `times`. One computed for nearby times may be passed to save work: the
    declination moves by at most 0.017° an hour.
    """
    orbit = orbit or spa_orbit(times)
    angle = hour_angle(times, lon=lon, orbit=orbit)
    omega, delta, phi = np.radians(angle), np.radians(orbit.declination), np.radians(lat)
    sin_delta, cos_delta = np.sin(delta), np.cos(delta)
    towards_noon = cos_delta * np.cos(omega)
    east = -cos_delta * np.sin(omega)
    north = sin_delta * np.cos(phi) - towards_noon * np.sin(phi)
    up = sin_delta * np.sin(phi) + towards_noon * np.cos(phi)
    level = np.sqrt(east * east + north * north)
    elevation = np.degrees(np.arctan2(up, level)) - _PARALLAX * level
    pressure_hpa = atmosphere.alt2pres(altitude) / 100
    refraction = spa.atmospheric_refraction_correction(pressure_hpa, _AIR_TEMP, elevation, 0.5667)
    return SunPosition(
        elevation=elevation,
        apparent_elevation=elevation + refraction,
        azimuth=np.degrees(np.arctan2(east, north)) % 360,
        hour_angle=angle,
    )


def half_day(*, lat: float, declination: Floats, elevation: float = 0.0) -> Floats:
    """The hour angle at which the sun sinks to `elevation`: 0 in polar night, 180 in polar day."""
    phi, delta = np.radians(lat), np.radians(declination)
    cosine = (np.sin(np.radians(elevation)) - np.sin(phi) * np.sin(delta)) / (np.cos(phi) * np.cos(delta))
    return np.asarray(np.degrees(np.arccos(np.clip(cosine, -1, 1))))


def sunlit_middle(start: ArrayLike, seconds: ArrayLike, *, lat: float, lon: float, orbit: Orbit) -> Floats:
    """The middle of the part of each interval in which the sun is up; its plain middle where it never is.

    `orbit` is that of the plain middles. Of two sunlit parts around a short night, the longer counts.
    """
    length = np.asarray(seconds, dtype=np.float64)
    middle = np.asarray(start) + length / 2
    angle = hour_angle(middle, lon=lon, orbit=orbit)
    reach = half_day(lat=lat, declination=orbit.declination)
    first, last = np.maximum(angle - length / 480, -reach), np.minimum(angle + length / 480, reach)
    cut = (last > first) & (reach < 180)
    return np.asarray(middle + np.where(cut, ((first + last) / 2 - angle) * 240, 0.0))


def extraterrestrial(times: ArrayLike) -> Floats:
    """Beam irradiance above the atmosphere (W/m²), by Spencer's series for the sun's distance."""
    day = (np.asarray(times) // DAY).astype(np.int64).astype("datetime64[D]")
    angle = 2 * np.pi / 365 * np.arange(366)
    nearness = 1.00011 + 0.034221 * np.cos(angle) + 0.00128 * np.sin(angle)
    nearness += 0.000719 * np.cos(2 * angle) + 0.000077 * np.sin(2 * angle)
    return np.asarray(1366.1 * nearness[(day - day.astype("datetime64[Y]")).astype(np.int64)])
