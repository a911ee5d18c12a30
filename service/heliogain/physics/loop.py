"""The collector loop: a field with heat capacity, two pipes, a heat exchanger and a pump with its controller.

The field has one mean temperature. Powers are watts of the whole field, and `row` is a record of `plant.LEDGER`.
"""

import math
from typing import NamedTuple

from heliogain.arrays import Floats
from heliogain.physics import tank
from heliogain.physics.stepping import Record, compiled, mean_decay

TABLE_START, TABLE_SPAN = -30.0, 240.0
"""A field's net gain is tabulated at an odd number of even steps over these kelvins above the air."""

_LEAST_SLOPE = 1e-9  # W/K per J/K of capacity, so that a collector with no losses has a stagnation temperature


class Circuit(NamedTuple):
    """The loop's constants. Those of `hydraulics` hold while the pump runs, for temperatures above the air's."""

    area: float  # m²
    capacity: float  # J/K of the field
    one_way: float  # 1 or 0
    cutoff_temp: float  # °C, as are the next three; infinite where there is none
    boiling_point: float
    freezing_point: float
    dump_temp: float
    on_delta: float  # K
    off_delta: float
    rate: float  # W/K that the flow carries
    effectiveness: float
    pipe_keeps: float  # the share of its excess over the air that the fluid keeps along one leg
    outlet_by_field: float  # outlet = outlet_by_field · field + outlet_by_store · store
    outlet_by_store: float
    drain_by_field: float  # W/K; heat carried off = drain_by_field · field − drain_by_store · store
    drain_by_store: float


class Field(NamedTuple):
    """The field in one step's weather, with its net gain as a straight line around its temperature."""

    temp: float  # °C
    air_temp: float
    gain: float  # W at `temp`
    slope: float  # W less for each kelvin more


def hydraulics(
    *, rate: float, effectiveness: float, pipe_ua: float, field_ua: float, in_series: int
) -> dict[str, float]:
    """The constants of a `Circuit` that tie the loop's temperatures to the field's and the store's. All inputs are W/K.

    Each collector's mean lies halfway from its inlet to its outlet, as in its test. Along a string the rises shrink,
    so the string's outlet lies less than twice as far from its inlet as its mean does.
    """
    units = max(field_ua / rate, 1e-3)
    half = units / (2 * in_series)
    approach = 1 - (max(1 - half, 0) / (1 + half)) ** in_series  # how far the outlet gets towards stagnation
    stretch = approach / (1 - approach / units)
    keeps = math.exp(-pipe_ua / (2 * rate))
    round_trip = keeps * keeps * (1 - effectiveness)
    by_field = stretch / (1 + (stretch - 1) * round_trip)
    by_store = -(stretch - 1) * keeps * effectiveness / (1 + (stretch - 1) * round_trip)
    return {
        "rate": rate,
        "effectiveness": effectiveness,
        "pipe_keeps": keeps,
        "outlet_by_field": by_field,
        "outlet_by_store": by_store,
        "drain_by_field": rate * by_field * (1 - round_trip),
        "drain_by_store": rate * (keeps * effectiveness - by_store * (1 - round_trip)),
    }


@compiled
def field_at(circuit: Circuit, gains: Floats, step: int, air_temp: float, temp: float) -> Field:
    """Read the table `gains` (W/m², a row for each temperature), as a parabola through each three rows."""
    per_kelvin = (len(gains) - 1) / TABLE_SPAN
    place = (temp - air_temp - TABLE_START) * per_kelvin
    first = 2 * int(min(max(place, 0.0), len(gains) - 2.0) / 2)
    low, middle, high = gains[first, step], gains[first + 1, step], gains[first + 2, step]
    offset = place - (first + 1)
    within = min(max(offset, -1.0), 1.0)  # past the table's ends the tangent runs on
    bend = high - 2 * middle + low
    rise = (high - low) / 2 + bend * within
    gain = middle + rise * offset - bend * within * within / 2
    slope = max(-rise * per_kelvin * circuit.area, _LEAST_SLOPE * circuit.capacity)
    return Field(temp, air_temp, gain * circuit.area, slope)


@compiled
def idle_temp(circuit: Circuit, field: Field, gains: Floats, step: int, seconds: float) -> float:
    """The field's temperature after `seconds` with no flow."""
    per_watt = seconds / circuit.capacity
    change = field.gain * per_watt * mean_decay(field.slope * per_watt)
    if abs(change) > 10:  # too far for the tangent: take the chord to where it ended
        there = field_at(circuit, gains, step, field.air_temp, field.temp + min(change, TABLE_SPAN))
        chord = max((field.gain - there.gain) / (there.temp - field.temp), _LEAST_SLOPE * circuit.capacity)
        change = field.gain * per_watt * mean_decay(chord * per_watt)
    return min(field.temp + change, max(circuit.cutoff_temp, field.temp))


@compiled
def seconds_to(circuit: Circuit, start: float, goal: float, settled: float, slope: float) -> float:
    """How long the field takes from `start` to `goal` (°C) on its way to `settled`, losing `slope` W/K."""
    return circuit.capacity / slope * math.log((start - settled) / (goal - settled))


@compiled
def running_temps(circuit: Circuit, field: Field, store_temp: float) -> tuple[float, float]:
    """The field's temperature (°C) at which the pump stops, and the one at which it settles with the pump on."""
    store, own = store_temp - field.air_temp, field.temp - field.air_temp
    stops = (circuit.off_delta + (1 - circuit.outlet_by_store) * store) / circuit.outlet_by_field
    surplus = field.gain - circuit.drain_by_field * own + circuit.drain_by_store * store
    settles = field.temp + surplus / (field.slope + circuit.drain_by_field)
    return field.air_temp + stops, min(settles, circuit.cutoff_temp)


@compiled
def pump_plan(
    circuit: Circuit, field: Field, store_temp: float, running: bool, seconds: float
) -> tuple[float, float, float]:
    """What the controller does in the next `seconds`: how long it waits, how long it then runs, and at what duty.

    In weak sun the pump cycles, since the idle field passes `on_delta` but the flow cools it below `off_delta`. The
    duty is the share of such a cycle that the pump is on.
    """
    stops, settles = running_temps(circuit, field, store_temp)
    starts = max(store_temp + circuit.on_delta, stops + 0.01)
    stagnates = field.temp + field.gain / field.slope
    can_start = min(stagnates, circuit.cutoff_temp, circuit.dump_temp, circuit.boiling_point) > starts
    wait, temp = 0.0, field.temp
    if not running and temp < starts:
        if not can_start or field.gain * seconds < circuit.capacity * (starts - temp):
            return seconds, 0.0, 0.0
        wait, temp = min(seconds_to(circuit, temp, starts, stagnates, field.slope), seconds), starts
    if settles >= stops:
        return wait, seconds - wait, 1.0
    flowing_slope = field.slope + circuit.drain_by_field
    if can_start:
        on = seconds_to(circuit, starts, stops, settles, flowing_slope)
        return wait, seconds - wait, on / (on + seconds_to(circuit, stops, starts, stagnates, field.slope))
    run_down = seconds_to(circuit, temp, stops, settles, flowing_slope) if temp > stops else 0.0
    return wait, min(run_down, seconds - wait), 1.0


@compiled
def seconds_until_warm(circuit: Circuit, field: Field, store: Floats, layer_capacity: float) -> float:
    """How long the pump can run before the water that it pushes down to the store's sensor is too warm to run on."""
    restarts_below = field.temp + field.gain / field.slope - circuit.on_delta
    if store[0] <= restarts_below:
        return math.inf
    stops, settles = running_temps(circuit, field, store[-1])
    stops_rise = (1 - circuit.outlet_by_store) / circuit.outlet_by_field  # for each kelvin of the store
    settles_rise = circuit.drain_by_store / (field.slope + circuit.drain_by_field)
    room = max((field.temp - stops) / stops_rise, (settles - stops) / max(stops_rise - settles_rise, 1e-9))
    return tank.amount_colder(store, max(store[-1] + room, restarts_below)) * layer_capacity / circuit.rate


@compiled
def heat_store(
    circuit: Circuit,
    field: Field,
    store: Floats,
    layer_capacity: float,
    max_temp: float,
    goal: float,
    seconds: float,
    duty: float,
    row: Record,
) -> tuple[float, float, float]:
    """Run the pump into a tank or a pool for `seconds`, or until its mean reaches `goal` (°C).

    The field, the pipes and the store's layers are solved together for their means over that time. The store's side of
    the exchanger carries as many W/K as the loop. Returns the field's new temperature, the share of `seconds` used,
    and the heat passed on (J). The share is −1 if nothing ran because a heat pipe would have to run backwards.
    """
    air, own = field.air_temp, field.temp - field.air_temp  # from here on, temperatures count from the air's
    by_field, by_store = duty * circuit.drain_by_field, duty * circuit.drain_by_store
    slope, gain = field.slope + by_field, field.gain
    per_watt = seconds / circuit.capacity
    decay = mean_decay(slope * per_watt)
    lag = (1 - decay) / slope

    # Each of these is a constant plus a multiple of `cold`, the temperature that comes from the store.
    mean_0, mean_1 = own + lag * (gain - by_field * own), lag * by_store
    passed = circuit.effectiveness * circuit.pipe_keeps
    hot_0 = passed * circuit.outlet_by_field * mean_0
    hot_1 = passed * (circuit.outlet_by_field * mean_1 + circuit.outlet_by_store) + 1 - circuit.effectiveness
    carried = circuit.rate * duty * seconds  # J/K
    amount = carried / layer_capacity
    layer_decay = mean_decay(amount)
    base, through = tank.outflow(store, layer_decay)
    cold = (base - air + through * (air + hot_0)) / (1 - through * hot_1)
    hot, mean = hot_0 + hot_1 * cold, mean_0 + mean_1 * cold
    change = (gain - by_field * own + by_store * cold) * per_watt * decay

    if field.temp + change > circuit.cutoff_temp:  # all is linear in the gain, so take off just enough of it
        hot_by_gain = passed * circuit.outlet_by_field * lag
        cold_by_gain = through * hot_by_gain / (1 - through * hot_1)
        cut = (field.temp + change - circuit.cutoff_temp) / ((1 + by_store * cold_by_gain) * per_watt * decay)
        gain, change, cold = gain - cut, circuit.cutoff_temp - field.temp, cold - cut * cold_by_gain
        hot, mean = hot_0 - cut * hot_by_gain + hot_1 * cold, mean_0 - cut * lag + mean_1 * cold

    collected = (gain - field.slope * (mean - own)) * seconds - circuit.capacity * change
    if circuit.one_way and collected < 0:
        return field.temp, -1.0, 0.0
    rise, share = amount * (hot - cold) / len(store), 1.0
    if rise > 0 and store[0] + rise > goal:  # the top is the warmest layer, and quicker to read than the mean
        share = min(max(goal - tank.mean_temp(store), 0.0) / rise, 1.0)
    tank.charge(store, air + hot, layer_decay, share * amount, max_temp)

    outlet = circuit.outlet_by_field * mean + circuit.outlet_by_store * cold
    returning = circuit.pipe_keeps * outlet - (hot - cold)
    row.collected += share * collected
    row.pipe_loss += share * carried * (1 - circuit.pipe_keeps) * (outlet + returning)
    row.pump_seconds += share * duty * seconds
    if air + outlet >= circuit.boiling_point:
        row.boiling_seconds += share * seconds
    return field.temp + share * change, share, share * carried * (hot - cold)


@compiled
def dump_heat(circuit: Circuit, gains: Floats, step: int, air_temp: float, seconds: float, row: Record) -> None:
    """Hold the field at the dump's temperature. If the pipes alone would lose more than it gains, the pump cycles."""
    gain = max(field_at(circuit, gains, step, air_temp, circuit.dump_temp).gain, 0.0)
    pipe_loss = 2 * circuit.rate * (1 - circuit.pipe_keeps) * max(circuit.dump_temp - air_temp, 0.0)
    duty = gain / pipe_loss if pipe_loss > gain else 1.0
    row.collected += gain * seconds
    row.pipe_loss += duty * pipe_loss * seconds
    row.dumped += max(gain - pipe_loss, 0.0) * seconds
    row.pump_seconds += duty * seconds
    row.dump_seconds += seconds
