"""A system as a caller states it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, Self

from heliogain.errors import InputError
from heliogain.physics.fluids import WATER, Fluid
from heliogain.studies.system.loads import HotWater, SpaceHeating
from heliogain.studies.system.pool import Pool

LOADS = ("hot_water", "space_heating", "pool")


@dataclass(frozen=True, kw_only=True)
class Loop:
    """The circuit through the collectors. `pipe_ua` and `pump_power`, left out, follow the field's size."""

    fluid: Fluid = WATER
    flow: float = 0.02  # kg/s per m² of the whole field
    in_series: int = 1
    hx_effectiveness: float = 0.75
    pipe_ua: float | None = None  # W/K, both legs together
    pump_power: float | None = None  # W
    on_delta: float = 6.0  # K
    off_delta: float = 2.0
    pressure: float = 300.0  # kPa absolute, at the collectors

    def pipe_ua_for(self, area: float) -> float:
        """W/K with `area` m² of collectors."""
        return 2.3 * math.sqrt(area) if self.pipe_ua is None else self.pipe_ua

    def pump_power_for(self, area: float) -> float:
        """W with `area` m² of collectors."""
        return 20 + 5 * area if self.pump_power is None else self.pump_power


@dataclass(frozen=True, kw_only=True)
class Tank:
    """The solar store. `volume`, left out, follows the field's size, and `ua` the volume."""

    volume: float | None = None  # m³
    ua: float | None = None  # W/K
    max_temp: float = 95.0
    room_temp: float = 20.0
    layers: int = 10
    initial_temp: float | None = None
    """Left out, the mains temperature, or the room's with no hot water."""

    def volume_for(self, area: float) -> float:
        """m³ with `area` m² of collectors."""
        return max(0.075 * area, 0.001) if self.volume is None else self.volume

    def ua_for(self, volume: float) -> float:
        """W/K at `volume` m³. The default is 1 W/(m² K) around a cylinder twice as high as it is wide."""
        return float(2.5 * math.pi * (2 * volume / math.pi) ** (2 / 3)) if self.ua is None else self.ua


@dataclass(frozen=True)
class HeatDump:
    """A cooler that holds the collectors at `temp` (°C) when no load takes their heat."""

    temp: float = 95.0


@dataclass(frozen=True, kw_only=True)
class System:
    """Everything but the collectors and the weather. It needs at least one load."""

    loop: Loop = Loop()
    tank: Tank | None = None
    hot_water: HotWater | None = None
    space_heating: SpaceHeating | None = None
    pool: Pool | None = None
    heat_dump: HeatDump | None = None
    priority: Sequence[str] = ()
    """Loads, the most urgent first. Those left out follow in the order of `LOADS`."""
    substep_minutes: float | None = None
    """Left out, it is 15, or less where the tank is small for its field or its loads."""

    def resolved(self) -> Self:
        """The system checked, with the defaults that do not depend on its size. It has a tank if a load needs one."""
        loads = {name: load.resolved() for name in LOADS if (load := getattr(self, name))}
        if not loads:
            raise InputError("hot_water", "Give at least one load: `hot_water`, `space_heating` or `pool`.")
        for place, name in enumerate(self.priority):
            if name not in loads or name in self.priority[:place]:
                raise InputError("priority", f"Name each load at most once, and only those given: {', '.join(loads)}.")
        if self.loop.on_delta <= self.loop.off_delta:
            raise InputError("loop.on_delta", f"Must be above `off_delta`, which is {self.loop.off_delta:g} K.")
        boiling = self.loop.fluid.boiling_point(self.loop.pressure)
        if self.heat_dump and boiling is not None and self.heat_dump.temp >= boiling:
            raise InputError(
                "heat_dump.temp", f"Must be below {boiling:.1f} °C, where the fluid boils at `loop.pressure`."
            )
        tank = (self.tank or Tank()) if self.hot_water or self.space_heating else None
        if tank and max(tank.room_temp, tank.initial_temp or 0) > tank.max_temp:
            raise InputError("tank.max_temp", "Must not be below `room_temp` or `initial_temp`.")
        return replace(self, tank=tank, priority=tuple(dict.fromkeys([*self.priority, *loads])), **loads)


def describe(block: Any) -> Any:
    """A block for an answer's `inputs`, without what does not apply."""
    if isinstance(block, Fluid):
        return block.describe()
    if not is_dataclass(block):
        return block
    values = ((field.name, getattr(block, field.name)) for field in fields(block))
    return {name: describe(value) for name, value in values if value is not None}
