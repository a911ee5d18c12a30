"""A swimming pool as a load, and what it is exposed to in each step."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from heliogain.arrays import Floats
from heliogain.errors import InputError, Notice
from heliogain.physics import pool as physics
from heliogain.physics.longwave import black_body
from heliogain.physics.sun import DAY
from heliogain.studies.calendar import Period
from heliogain.studies.operation import WATER_HEAT_CAPACITY
from heliogain.studies.surface import Monthly
from heliogain.studies.system.loads import cold_water
from heliogain.studies.system.timeline import Timeline

OUTDOOR_DEFAULTS = {"wind_factor": 0.2, "absorptance": 0.85, "shade": 0.0}
HALL_HUMIDITY = 0.6
_HALL_AIR_SPEED = 0.1  # m/s
_RADIATION_COEFFICIENT = 5.7  # W/(m² K) near 25 °C, only to weigh a cover's resistance against


@dataclass(frozen=True, kw_only=True)
class Cover:
    """A cover on the pool from `start_hour` to `end_hour` of local standard time; all day if they are equal."""

    start_hour: int = 20
    end_hour: int = 8
    evaporation_cut: float = 0.9
    resistance: float = 0.05  # m² K/W
    transmittance: float = 0.5

    @property
    def hours(self) -> Floats:
        """1 for each hour of the day under cover, and 0 for the rest."""
        length = (self.end_hour - self.start_hour) % 24 or 24
        return np.where((np.arange(24) - self.start_hour) % 24 < length, 1.0, 0.0)


@dataclass(frozen=True, kw_only=True)
class Pool:
    """A pool that a backup holds at `set_temp` in its `season`, and that the collectors may heat to `max_temp` (°C)."""

    area: float  # m²
    depth: float = 1.5  # m
    set_temp: float = 27.0
    max_temp: float | None = None
    """Left out, it is 2 K above `set_temp`."""
    season: Period | None = None
    cover: Cover | None = None
    activity: float | Sequence[float] | Floats = physics.QUIET
    """Evaporation over that of Carrier's equation: one value, or one for each hour of the day."""
    daily_makeup_kg: float = 0.0
    mains_temp: Monthly | None = None
    indoor: bool = False
    hall_temp: float | None = None
    hall_humidity: float | None = None
    wind_factor: float | None = None
    absorptance: float | None = None
    shade: float | None = None

    @property
    def heats_to(self) -> float:
        """°C at which the collectors leave off."""
        return self.set_temp + 2 if self.max_temp is None else self.max_temp

    def resolved(self) -> Self:
        """The pool checked, and with its defaults filled in."""
        if self.heats_to < self.set_temp:
            raise InputError("pool.max_temp", f"Must be at least `set_temp`, which is {self.set_temp:g} °C.")
        indoors = {"hall_temp": self.set_temp + 1, "hall_humidity": HALL_HUMIDITY}
        own, other = (indoors, OUTDOOR_DEFAULTS) if self.indoor else (OUTDOOR_DEFAULTS, indoors)
        for name in other:
            if getattr(self, name) is not None:
                raise InputError(f"pool.{name}", f"This applies only with `indoor` {str(not self.indoor).lower()}.")
        missing: dict[str, Any] = {name: value for name, value in own.items() if getattr(self, name) is None}
        return replace(self, max_temp=self.heats_to, **missing)

    def exposure(self, line: Timeline) -> tuple[NDArray[Any], list[Notice]]:
        """A record of `physics.pool.EXPOSURE` for each step, once resolved, and what was estimated for it."""
        exposure = np.zeros(len(line.steps), physics.EXPOSURE)
        air_speed, sun, notices = self._hall(exposure) if self.indoor else self._open_air(exposure, line)
        convection = physics.convection_coefficient(air_speed=air_speed, altitude=line.site.altitude)
        cover = self.cover or Cover()
        covered = cover.hours if self.cover else np.zeros(24)
        wet = np.where(covered, physics.QUIET * (1 - cover.evaporation_cut), self.activity)
        share = line.hourly_mean(covered)
        dry = 1 - share + share / (1 + cover.resistance * (convection + _RADIATION_COEFFICIENT))
        exposure["heated"] = line.in_season(self.season)
        exposure["sun"] = self.area * sun * (1 - share * (1 - cover.transmittance))
        exposure["evaporation"] = (
            self.area * line.hourly_mean(wet) * physics.evaporation_coefficient(air_speed=air_speed)
        )
        exposure["convection"] = self.area * dry * convection
        exposure["radiation"] = self.area * dry * physics.EMITTANCE
        if self.daily_makeup_kg:
            exposure["makeup"] = exposure["heated"] * self.daily_makeup_kg / DAY * WATER_HEAT_CAPACITY
            exposure["mains_temp"], guessed = cold_water(line, self.mains_temp, set_temp=self.set_temp, load="pool")
            notices += guessed
        return exposure, notices

    def _hall(self, exposure: NDArray[Any]) -> tuple[Floats, Floats, list[Notice]]:
        temp = np.asarray(self.hall_temp)
        exposure["air_temp"], exposure["longwave"] = temp, black_body(temp)
        exposure["vapour_pressure"] = (self.hall_humidity or 0) * physics.vapour_pressure(temp)
        return np.array(_HALL_AIR_SPEED), np.array(0.0), []

    def _open_air(self, exposure: NDArray[Any], line: Timeline) -> tuple[Floats, Floats, list[Notice]]:
        site, steps = line.site, line.steps
        exposure["air_temp"], exposure["longwave"] = (channel[steps] for channel in site.thermal())
        exposure["vapour_pressure"] = physics.vapour_pressure(np.asarray(site.dew_point)[steps])
        estimated = [site.estimated[name] for name in ("wind_speed", "dew_point", "longwave") if name in site.estimated]
        sun = site.ghi[steps] * (self.absorptance or 0) * (1 - (self.shade or 0))
        return site.wind_speed[steps] * (self.wind_factor or 0), sun, estimated
