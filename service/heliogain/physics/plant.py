"""A solar heating plant through time: the compiled loop that joins field, tank, pool and loads.

Nothing here checks its input.
"""

import inspect
import math
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from heliogain.arrays import Floats, Ints
from heliogain.physics import loop, pool, stepping, tank
from heliogain.physics.loop import Circuit
from heliogain.physics.stepping import Record, compiled

IDLE_STRETCH = 4
"""While the pump has no chance to run, sub-steps are this many times as long."""
FULL_SPLIT = 5
"""While a full store lets the pump run only in bursts, they are this many times as short."""
PRIORITY_BAND = 5.0
"""Kelvins that a tank must cool, once it has made way for the pool, to go first again."""

ENERGIES = (
    *("collected", "pipe_loss", "tank_loss", "dumped", "stored_change"),
    *("hot_water_demand", "hot_water_delivered", "hot_water_auxiliary"),
    *("space_heating_demand", "space_heating_delivered", "space_heating_auxiliary"),
    *("pool_demand", "pool_delivered", "pool_auxiliary"),
    *("pool_sun", "pool_evaporation", "pool_convection", "pool_radiation", "pool_makeup", "pool_stored_change"),
)
DURATIONS = ("pump_seconds", "dump_seconds", "stagnation_seconds", "boiling_seconds", "freezing_seconds")
SUMS = (*ENERGIES, *DURATIONS)
END_TEMPS = ("collector_temp", "tank_top_temp", "tank_bottom_temp", "pool_temp")
PEAK_TEMPS = ("max_collector_temp", "max_tank_temp")
LEDGER = np.dtype([(name, np.float64) for name in (*SUMS, *END_TEMPS, *PEAK_TEMPS)])
"""What is booked for a step, a day or a month: joules, seconds and °C."""


class Stores(NamedTuple):
    """The constants of the tank, the pool and the loads. A store that is absent has no capacity."""

    layer_capacity: float  # J/K
    tank_ua: float  # W/K
    room_temp: float  # °C, as are all the other temperatures
    tank_max_temp: float
    tank_first_below: float  # the tank goes before the pool while its mean is below this
    hot_water_temp: float
    supply_temp: float
    return_temp: float
    heating_layer: float  # the highest layer that space heating draws on; at 0 it is served first
    pool_capacity: float  # J/K
    pool_set_temp: float
    pool_max_temp: float


class Steps(NamedTuple):
    """The weather and the loads, with a value for each step."""

    seconds: Floats
    air_temp: Floats
    absorbed: Floats  # W/m²
    gains: Floats  # W/m² net of losses, as `loop.field_at` reads them
    hot_water: Floats  # W/K that the taps draw
    mains_temp: Floats
    space_heating: Floats  # W
    pool: NDArray[Any]  # of `pool.EXPOSURE`; empty with no pool
    row: Ints  # of the ledger


class _Loop(NamedTuple):
    temp: float  # °C of the field
    running: bool
    bursts: bool  # a full store cut the last run short
    tank_first: bool


@compiled
def _simulate(
    circuit: Circuit, stores: Stores, steps: Steps, substep: float, layers: Floats, pools: Floats, ledger: NDArray[Any]
) -> None:
    state = _Loop(steps.air_temp[0], False, False, True)
    stored = tank.mean_temp(layers)
    for step in range(len(steps.seconds)):
        row, temp = ledger[steps.row[step]], state.temp
        field = loop.field_at(circuit, steps.gains, step, steps.air_temp[step], temp)
        coldest = min(layers[-1] if stores.layer_capacity else math.inf, pools[0] if stores.pool_capacity else math.inf)
        may_run = state.running or temp > coldest + circuit.on_delta or field.gain > field.slope * (coldest - temp)
        count = max(math.ceil(steps.seconds[step] / (substep if may_run else IDLE_STRETCH * substep) - 1e-9), 1)
        parts = count * FULL_SPLIT
        part = steps.seconds[step] / parts
        while parts > 0:
            taken = 1 if state.bursts else min(parts, FULL_SPLIT)
            seconds, parts = taken * part, parts - taken
            if stores.pool_capacity:
                _expose_pools(stores, steps.pool[step], pools, seconds, row)
            if stores.layer_capacity:
                _serve_loads(stores, steps, step, layers, seconds, row)
            state = _run_loop(circuit, stores, steps, step, state, layers, pools, seconds, row)
            if _pool_heated(stores, steps, step):
                row.pool_auxiliary += _top_up(stores, pools, 0)
                row.pool_demand += _top_up(stores, pools, 1)
            row.max_collector_temp = max(row.max_collector_temp, state.temp)
            row.max_tank_temp = max(row.max_tank_temp, layers[0])
        before, stored = stored, tank.mean_temp(layers)
        row.stored_change += (stored - before) * stores.layer_capacity * len(layers)
        row.pool_stored_change += (pools[0] - pools[2]) * stores.pool_capacity
        row.collector_temp, row.tank_top_temp, row.tank_bottom_temp = state.temp, layers[0], layers[-1]
        row.pool_temp = pools[2] = pools[0]


@compiled
def _serve_loads(stores: Stores, steps: Steps, step: int, layers: Floats, seconds: float, row: Record) -> None:
    capacity = stores.layer_capacity
    exchange = stores.tank_ua * seconds
    row.tank_loss += exchange * tank.cool(layers, stores.room_temp, exchange / (capacity * len(layers)))
    heating, taps = steps.space_heating[step] * seconds, steps.hot_water[step] * seconds
    if heating and not stores.heating_layer:
        _heat_rooms(stores, layers, heating, row)
    if taps:
        mains = steps.mains_temp[step]
        given, short = tank.draw(layers, 0, taps / capacity, stores.hot_water_temp, mains, False)
        row.hot_water_demand += taps * (stores.hot_water_temp - mains)
        row.hot_water_delivered += given * capacity
        row.hot_water_auxiliary += short * capacity
    if heating and stores.heating_layer:
        _heat_rooms(stores, layers, heating, row)


@compiled
def _heat_rooms(stores: Stores, layers: Floats, demand: float, row: Record) -> None:
    amount = demand / ((stores.supply_temp - stores.return_temp) * stores.layer_capacity)
    given, short = tank.draw(layers, int(stores.heating_layer), amount, stores.supply_temp, stores.return_temp, True)
    row.space_heating_demand += demand
    row.space_heating_delivered += given * stores.layer_capacity
    row.space_heating_auxiliary += short * stores.layer_capacity


@compiled
def _expose_pools(stores: Stores, exposure: Record, pools: Floats, seconds: float, row: Record) -> None:
    per_watt = seconds / stores.pool_capacity
    for which in range(2):
        held = exposure.heated > 0 and pools[which] < stores.pool_set_temp + 1e-9
        evaporation, convection, radiation, makeup = pool.losses(exposure, pools[which], held, per_watt)
        lost = evaporation + convection + radiation + makeup
        # An unheated pool stays at 0 °C under its ice, which holds back the rest of the loss.
        share = 1.0 if exposure.heated or lost <= 0 else min((exposure.sun + pools[which] / per_watt) / lost, 1.0)
        pools[which] += (exposure.sun - share * lost) * per_watt
        if which == 0:
            row.pool_sun += exposure.sun * seconds
            row.pool_evaporation += share * evaporation * seconds
            row.pool_convection += share * convection * seconds
            row.pool_radiation += share * radiation * seconds
            row.pool_makeup += share * makeup * seconds


@compiled
def _top_up(stores: Stores, pools: Floats, which: int) -> float:
    lacking = max(stores.pool_set_temp - pools[which], 0.0)
    pools[which] += lacking
    return float(lacking * stores.pool_capacity)


@compiled
def _run_loop(
    circuit: Circuit,
    stores: Stores,
    steps: Steps,
    step: int,
    state: _Loop,
    layers: Floats,
    pools: Floats,
    seconds: float,
    row: Record,
) -> _Loop:
    """One sub-step of the loop, which serves one store at a time."""
    temp, running, _, tank_first = state
    liquid = temp < circuit.boiling_point  # no pump can move a field that is full of steam
    tank_open = liquid and stores.layer_capacity > 0 and layers[-1] < stores.tank_max_temp
    pool_open = liquid and _pool_heated(stores, steps, step) and pools[0] < stores.pool_max_temp
    if pool_open:
        tank_first = tank.mean_temp(layers) < stores.tank_first_below - (0.0 if tank_first else PRIORITY_BAND)
    filled = False
    while tank_open or pool_open:
        field = loop.field_at(circuit, steps.gains, step, steps.air_temp[step], temp)
        to_tank = tank_open and (not pool_open or _tank_next(circuit, steps, step, layers[-1], pools[0], tank_first))
        store = layers if to_tank else pools[:1]
        wait, run, duty = loop.pump_plan(circuit, field, store[-1], running, seconds)
        if run <= 0:
            break
        if wait > 0:
            temp = _idle(circuit, steps, step, temp, wait, row)
            field = loop.field_at(circuit, steps.gains, step, field.air_temp, temp)
        capacity = stores.layer_capacity if to_tank else stores.pool_capacity
        run = min(run, loop.seconds_until_warm(circuit, field, store, capacity) / duty)
        limit = stores.tank_max_temp if to_tank else stores.pool_max_temp
        hand_over = to_tank and pool_open and tank_first and stores.tank_first_below < limit
        goal = stores.tank_first_below if hand_over else limit
        temp, share, heat = loop.heat_store(circuit, field, store, capacity, limit, goal, run, duty, row)
        if share < 0:  # the store is not full, so this is no stagnation and no cause to turn to the other
            seconds -= wait
            break
        row.pool_delivered += 0.0 if to_tank else heat
        row.freezing_seconds += share * run if temp <= circuit.freezing_point else 0.0
        seconds = seconds - wait - share * run
        running = True
        if share == 1:
            break
        filled, tank_first = True, tank_first and not to_tank
        if not hand_over:
            tank_open, pool_open = tank_open and not to_tank, pool_open and to_tank
    if seconds < 1e-6:
        return _Loop(temp, running, False, tank_first)
    ended = _idle(circuit, steps, step, temp, seconds, row)
    if not (tank_open or pool_open) and steps.absorbed[step] > 0 and circuit.dump_temp == math.inf:
        store_temp = layers[-1] if stores.layer_capacity else pools[0]
        row.stagnation_seconds += seconds * _share_above(temp, ended, store_temp + circuit.on_delta)
    # A full store stops the pump but leaves the differential controller switched on.
    return _Loop(ended, filled, filled, tank_first)


@compiled
def _pool_heated(stores: Stores, steps: Steps, step: int) -> bool:
    return stores.pool_capacity > 0 and steps.pool[step].heated > 0


@compiled
def _tank_next(circuit: Circuit, steps: Steps, step: int, tank_temp: float, pool_temp: float, tank_first: bool) -> bool:
    """The first store gets the heat if the pump can start on it and keep running. Otherwise the colder one does."""
    first = tank_temp if tank_first else pool_temp
    at_start = loop.field_at(circuit, steps.gains, step, steps.air_temp[step], first + circuit.on_delta)
    stops, settles = loop.running_temps(circuit, at_start, first)
    return tank_first if at_start.gain > 0 and settles >= stops else tank_temp < pool_temp


@compiled
def _idle(circuit: Circuit, steps: Steps, step: int, temp: float, seconds: float, row: Record) -> float:
    """The field's temperature after `seconds` in which no store takes heat."""
    field = loop.field_at(circuit, steps.gains, step, steps.air_temp[step], temp)
    ended = loop.idle_temp(circuit, field, steps.gains, step, seconds)
    if ended > circuit.dump_temp:
        # A field that ran hotter for the tank's sake cools to the dump's temperature first.
        stagnates = temp + field.gain / field.slope
        if temp >= circuit.dump_temp:
            row.collected += circuit.capacity * (temp - circuit.dump_temp)
            row.dumped += circuit.capacity * (temp - circuit.dump_temp)
        elif stagnates > circuit.dump_temp:
            seconds -= min(loop.seconds_to(circuit, temp, circuit.dump_temp, stagnates, field.slope), seconds)
        loop.dump_heat(circuit, steps.gains, step, field.air_temp, seconds, row)
        return circuit.dump_temp
    row.boiling_seconds += seconds * _share_above(temp, ended, circuit.boiling_point)
    row.freezing_seconds += seconds * _share_above(-temp, -ended, -circuit.freezing_point)
    return ended


@compiled
def _share_above(start: float, end: float, level: float) -> float:
    """How much of a straight run from `start` to `end` lies above `level`."""
    low, high = min(start, end), max(start, end)
    return 0.0 if high <= level else 1.0 if low >= level else (high - level) / (high - low)


def _cached(sources: int) -> Callable[..., int]:
    # numba drops its cache when this file changes, but not when a module compiled into it does. It does key the cache
    # on a closure's values, so a checksum of those modules stands in.
    def simulate(
        circuit: Circuit, stores: Stores, steps: Steps, substep: float, layers: Floats, pools: Floats, ledger: Record
    ) -> int:
        """Run the plant through `steps` in sub-steps of at most `substep` seconds, and add to `ledger`.

        `layers` holds the tank's temperatures. `pools` holds three: the pool's, that of a twin with no solar heat,
        whose backup is the demand, and the pool's again as last booked. Both are changed in place.
        """
        _simulate(circuit, stores, steps, substep, layers, pools, ledger)
        return sources

    kernel: Callable[..., int] = njit(cache=True, nogil=True, **stepping.OPTIONS)(simulate)
    return kernel


simulate = _cached(zlib.crc32("".join(inspect.getsource(module) for module in (loop, pool, stepping, tank)).encode()))


def warm_up() -> None:
    """Compile `simulate`, or load it from the cache, by running one step of a plant with no stores."""
    one = np.ones(1)
    circuit, stores = Circuit._make([1.0] * len(Circuit._fields)), Stores._make([0.0] * len(Stores._fields))
    steps = Steps(one, one, one, np.zeros((3, 1)), one, one, one, np.zeros(0, pool.EXPOSURE), np.zeros(1, np.int64))
    simulate(circuit, stores, steps, 1.0, np.ones(1), np.ones(3), np.zeros(1, LEDGER))
