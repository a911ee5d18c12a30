"""Unbroken runs of true values in a mask."""

import numpy as np

from heliogain.arrays import Bools, Ints


def runs(mask: Bools) -> tuple[Ints, Ints]:
    """Where each run of true values begins, and one past where it ends."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def in_runs(size: int, first: Ints, last: Ints) -> Bools:
    """The mask of runs that do not overlap."""
    return np.asarray(
        np.cumsum(np.bincount(first, minlength=size + 1) - np.bincount(last, minlength=size + 1))[:-1] > 0
    )


def long_runs(mask: Bools, least: float) -> Bools:
    """`mask` without its runs of fewer than `least` values."""
    first, last = runs(mask)
    long = last - first >= least
    return in_runs(len(mask), first[long], last[long])
