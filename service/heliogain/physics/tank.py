"""A stratified tank as equal, fully mixed layers. `temps` (°C) runs from the top down and is changed in place.

Amounts of water are given in layers: 1 is as much as one layer holds.
"""

import math

from heliogain.arrays import Floats
from heliogain.physics.stepping import compiled, mean_decay

_LARGEST_DRAW = 0.5  # layers moved at a time
_FLUSHED = 1e-6  # K
_MOST_DRAWS = 400  # enough to flush 50 layers


@compiled
def mean_temp(temps: Floats) -> float:
    """°C over the whole tank."""
    total = 0.0
    for i in range(len(temps)):
        total += temps[i]
    return total / len(temps)


@compiled
def cool(temps: Floats, room_temp: float, time_constants: float) -> float:
    """Let the tank lose heat to its room. Returns its mean excess over the room meanwhile (K)."""
    decay = mean_decay(time_constants)
    excess = (mean_temp(temps) - room_temp) * decay
    for i in range(len(temps)):
        temps[i] -= (temps[i] - room_temp) * time_constants * decay
    return excess


@compiled
def outflow(temps: Floats, decay: float) -> tuple[float, float]:
    """The mean temperature that leaves the bottom while water enters at the top: base + through · inlet.

    `decay` is `mean_decay` of the amount that flows.
    """
    base, through = 0.0, 1.0
    for i in range(len(temps)):
        base = base * (1 - decay) + temps[i] * decay
        through *= 1 - decay
    return base, through


@compiled
def amount_colder(temps: Floats, level: float) -> float:
    """How much can leave the bottom before water at `level` °C arrives there. Infinite if none is that warm."""
    for i in range(len(temps) - 2, -1, -1):
        if temps[i] > max(level, temps[i + 1]):
            return float(len(temps) - 2 - i + max(level - temps[i + 1], 0.0) / (temps[i] - temps[i + 1]))
    return math.inf


@compiled
def charge(temps: Floats, inlet: float, decay: float, amount: float, max_temp: float) -> None:
    """Pass water down through the tank. With an `amount` below the one behind `decay`, it goes that part of the way.

    Heat that would take a layer past `max_temp` goes to the next, as if more water flowed in at just that temperature.
    """
    for i in range(len(temps)):
        before = temps[i]
        temps[i] = before + (inlet - before) * (amount * decay)
        inlet = inlet * (1 - decay) + before * decay
    _overturn(temps, 0, 1)
    for i in range(len(temps) - 1):
        if temps[i] <= max_temp:
            break
        temps[i + 1] += temps[i] - max_temp
        temps[i] = max_temp


@compiled
def draw(temps: Floats, top: int, amount: float, wanted: float, inlet: float, circuit: bool) -> tuple[float, float]:
    """Serve `amount` of water at `wanted` °C from the layer `top`, replacing it with water at `inlet` °C.

    A valve mixes hotter water down with inlet water. Mains water enters at the bottom. The return of a heating
    `circuit` enters where the tank is as warm as it is, and passes by a tank that is colder.
    Returns the heat that the tank gave and the heat that a backup must add, both in layer·K.
    """
    given = short = 0.0
    for _ in range(_MOST_DRAWS):
        rise, bottom = temps[top] - inlet, len(temps) - 1
        if circuit:
            while bottom > top and temps[bottom] <= inlet:
                bottom -= 1
        if amount <= 0 or (rise < _FLUSHED and (circuit or temps[bottom] - inlet > -_FLUSHED)):
            break
        leaving = temps[top]
        if leaving > wanted:
            from_tank = (wanted - inlet) / rise
            served = amount if amount * from_tank <= _LARGEST_DRAW else _LARGEST_DRAW / from_tank
            moved = served * from_tank
        else:
            moved = served = min(amount, _LARGEST_DRAW)
            leaving += ((temps[top + 1] if top < bottom else inlet) - leaving) * (moved / 2)
            short += served * (wanted - leaving)
        given += moved * (leaving - inlet)
        amount -= served
        _lift(temps, top, bottom, moved, leaving, inlet)
    return given, short + amount * (wanted - inlet)


@compiled
def _lift(temps: Floats, top: int, bottom: int, amount: float, leaving: float, inlet: float) -> None:
    # What crosses each boundary has the temperature that the layer below has halfway through.
    for i in range(top, bottom):
        below = temps[i + 2] if i + 2 <= bottom else inlet
        entering = temps[i + 1] + (below - temps[i + 1]) * (amount / 2)
        temps[i] += amount * (entering - leaving)
        leaving = entering
    temps[bottom] += amount * (inlet - leaving)
    _overturn(temps, len(temps) - 1, -1)


@compiled
def _overturn(temps: Floats, end: int, inward: int) -> None:
    """Mix the layers at one end for as far as warmer water lies under colder."""
    total, count = temps[end], 1
    while count < len(temps) and (temps[end + inward * count] * count - total) * inward > 0:
        total += temps[end + inward * count]
        count += 1
    if count > 1:
        for i in range(count):
            temps[end + inward * i] = total / count
