"""Least squares on the collector equation, which leaves alone what the data cannot determine."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from heliogain.arrays import Floats, Ints
from heliogain.studies.measurements.equation import Values, evaluate

CONFIDENCE = 0.95
_LEAST_SCATTER = 0.5  # W/m²; no meter is better, and flawless data must not make every parameter look certain
_LEAST_DAYS = 4  # to judge the scatter from day to day
_RIDGE = 1e-8  # keeps a parameter that nothing determines finite, and its interval huge
_NEWTON_STEPS = 6


@dataclass(frozen=True)
class Parameter:
    """`spread` is how far like collectors differ. A wider interval than that says nothing new."""

    lowest: float
    highest: float
    spread: float
    relative_spread: float = 0.0


PARAMETERS = {
    "eta0_b": Parameter(0.01, 1.0, 0.1),
    "a1": Parameter(0.01, 60.0, 1.5, 0.4),
    "a5": Parameter(0.0, 1e6, 5000.0, 0.5),
    "a2": Parameter(0.0, 1.0, 0.01, 0.5),
    "kd": Parameter(0.0, 2.0, 0.1),
    "b0": Parameter(0.0, 1.0, 0.1),
    "a3": Parameter(0.0, 30.0, 0.2, 0.5),
    "a6": Parameter(0.0, 0.2, 0.01, 0.5),
    "a4": Parameter(0.0, 1.5, 0.2),
}
"""In the order in which they have a claim on the data."""


@dataclass(frozen=True)
class Estimate:
    """`values` has every parameter, `margins` half the interval of each determined one, `reasons` why not."""

    values: Values
    margins: Values
    reasons: dict[str, str]
    residuals: Floats


def estimate(
    term: Mapping[str, Floats], power: Floats, day: Ints | None, start: Values, names: Sequence[str]
) -> Estimate:
    """Fit `names` to `power` (W/m²). One that the data cannot determine keeps its value in `start`.

    The doubt about such a held parameter widens the intervals of the others. `day` groups points whose errors go
    together; it is None for independent ones.
    """
    spread = {name: max(PARAMETERS[name].spread, PARAMETERS[name].relative_spread * start[name]) for name in names}
    free = [name for name in PARAMETERS if name in names]
    held, doubts, reasons, at_bound = dict(start), dict[str, float](), dict[str, str](), dict[str, float]()
    while free:
        values, margins, _ = _solve(term, power, day, held, free, spread, {})
        vague = [name for name in free if not margins[name] <= spread[name]]
        bounded = {
            name: float(np.clip(values[name], PARAMETERS[name].lowest, PARAMETERS[name].highest)) for name in free
        }
        outside = [name for name in free if bounded[name] != values[name]]
        if not vague and not outside:
            break
        name = (vague or outside)[-1]
        free.remove(name)
        if vague:
            doubts[name], reasons[name] = spread[name], "The points are too few, too alike or too scattered to fix it."
        elif bounded[name] == 0 and -values[name] <= margins[name]:  # a term that may well be absent
            held[name], doubts[name], at_bound[name] = bounded[name], margins[name], margins[name]
        else:
            doubts[name], reasons[name] = spread[name], f"The best fit, {values[name]:.3g}, is not physically possible."
    values, margins, residuals = _solve(term, power, day, held, free, spread, doubts)
    return Estimate(values, margins | at_bound, reasons, residuals)


def _solve(
    term: Mapping[str, Floats],
    power: Floats,
    day: Ints | None,
    start: Values,
    free: list[str],
    spread: Values,
    doubts: Values,
) -> tuple[Values, Values, Floats]:
    values = dict(start)
    if not free:
        return values, {}, power - evaluate(term, values)[0]
    scale = np.array([spread[name] for name in free])
    for _ in range(_NEWTON_STEPS):  # the equation is linear but for η0 times Kd and b0
        modelled, slopes = evaluate(term, values)
        design = np.column_stack([slopes[name] for name in free]) * scale
        normal = design.T @ design
        inverse = np.linalg.inv(normal + np.eye(len(free)) * (_RIDGE + 1e-14 * np.trace(normal)))
        change = inverse @ (design.T @ (power - modelled))
        values |= {name: values[name] + float(amount) for name, amount in zip(free, change * scale, strict=True)}
        if np.abs(change).max() < 1e-7 or np.abs(change).max() > 1e12:
            break
    residuals = power - evaluate(term, values)[0]
    squares = np.square(_margins(design, inverse, residuals, day))
    for name, doubt in doubts.items():
        squares += np.square(inverse @ (design.T @ slopes[name]) * doubt)
    return values, dict(zip(free, (np.sqrt(squares) * scale).tolist(), strict=True)), residuals


def _margins(design: Floats, inverse: Floats, residuals: Floats, day: Ints | None) -> Floats:
    """Half-widths: those of ordinary least squares, or wider where neighbours or whole days err together."""
    count, size = design.shape
    if count <= size:
        return np.full(size, np.inf)
    quantile = (1 + CONFIDENCE) / 2
    variance = max(residuals @ residuals / (count - size), _LEAST_SCATTER**2)
    plain = stdtrit(count - size, quantile) * np.sqrt(variance * np.abs(np.diag(inverse)))
    if day is None:
        return np.asarray(plain)
    firsts = np.flatnonzero(np.diff(day, prepend=-1))
    if len(firsts) < _LEAST_DAYS:
        memory = np.clip(residuals[1:] @ residuals[:-1] / (variance * (count - size)), 0, 0.95)
        return np.asarray(plain * np.sqrt((1 + memory) / (1 - memory)))
    # The jackknife: how far the fit moves when each day is left out.
    blocks = np.split(design, firsts[1:])
    without = np.linalg.inv(inverse) - np.array([block.T @ block for block in blocks])
    pulls = np.add.reduceat(design * residuals[:, None], firsts)
    moves = (np.linalg.pinv(without, hermitian=True) @ pulls[..., None])[..., 0]
    by_day = stdtrit(len(firsts) - 1, quantile) * np.sqrt(np.square(moves).sum(axis=0) * (1 - 1 / len(firsts)))
    return np.asarray(np.maximum(plain, by_day))
