"""What the compiled models of tank, pool and loop share."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba.extending import register_jitable

Record = Any
"""One row of a structured array, whose fields compiled code reads and writes as attributes."""

# These functions allocate nothing, so they can do without reference counts, which would cost more than their sums.
OPTIONS: dict[str, Any] = {"fastmath": {"contract", "arcp", "reassoc"}, "error_model": "numpy", "_nrt": False}

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F) -> F:
    """Lets compiled code call `function`. It gets no entry from Python, which would be slow to compile."""
    return register_jitable(forceinline=True, no_cfunc_wrapper=True, **OPTIONS)(function)


@compiled
def mean_decay(x: float) -> float:
    """The mean of exp(−s) for s from 0 to `x`, which is (1 − exp(−x)) / x.

    Every temperature here relaxes exponentially within a step, so no step is too long to be stable. exp(x) is cut
    after its fifth power: that is several times faster, never overshoots, and is within 0.5% for every x.
    """
    series = 1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120))))
    return series / (1 + x * series)
