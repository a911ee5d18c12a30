"""The area that a dome shows to a beam, as a share of its footprint. Lengths here are in outer radii."""

from functools import lru_cache

import numpy as np

from heliogain.collectors import Floats

_RAYS = 1597  # a Fibonacci number, so that the lattice of rays is even
_STEPS = np.arange(_RAYS) + 0.5
_ACROSS = (2 * _STEPS / _RAYS - 1).astype(np.float32)
_ALONG_CHORD = (_STEPS * (np.sqrt(5) - 1) / 2 % 1).astype(np.float32)


def closed_dome(cosine: Floats) -> Floats:
    """Half of the round outline and half of the base's ellipse; `cosine` is of the angle off the axis."""
    return (1 + cosine) / 2


def coiled_dome(cosine: Floats, *, diameter: float, pitch: float) -> Floats:
    """The same for a tube wound from an opaque base to the apex, averaged over the side it is seen from."""
    return np.asarray(closed_dome(cosine) * np.interp(cosine, *_opacity_table(diameter, pitch)))


@lru_cache(maxsize=256)
def _opacity_table(diameter: float, pitch: float) -> tuple[Floats, Floats]:
    """Rising cosines, and the opacity at each."""
    # Seen from the side, the near and far turns move in and out of step once for each half pitch of angle.
    fine = np.clip(np.degrees(pitch) / 16, 0.1, 0.5)
    spans = ((179, 120, 6), (120, 104, 2 * fine), (104, 66, fine), (66, 50, 2 * fine), (50, -1, 2))
    off_axis = np.radians(np.concatenate([np.arange(start, end, -step) for start, end, step in spans]))
    # Small blocks stay in the processor's cache.
    blocks = np.array_split(off_axis, len(off_axis) // 16)
    return np.cos(off_axis), np.concatenate([_opacity(block, diameter, pitch) for block in blocks], dtype=np.float64)


def _opacity(off_axis: Floats, diameter: float, pitch: float) -> Floats:
    """The share of the closed dome's silhouette that the coil stops, at each angle (radians) off the axis.

    Every point of the dome has a phase: how many pitches it lies above the coil. A ray sweeps a range of phases
    as it crosses the shell that holds the tube, once on the near side and once on the far side. Turning the
    dome shifts all phases alike, so the chance of a hit is the length of those two ranges' union, modulo 1.
    """
    angle = off_axis.astype(np.float32)[:, None]  # single precision is ample, and several times as fast
    sine, cosine = np.sin(angle), np.cos(angle)
    middle = 1 - diameter / 2  # the radius of the tube's axis

    # Rays fill the closed silhouette: `across` runs sideways as seen from the source, and `up` towards the apex.
    across, half_chord = _ACROSS, np.sqrt(1 - _ACROSS**2)
    up = half_chord * (_ALONG_CHORD * (1 + cosine) - cosine)
    miss_squared = across**2 + up**2
    outer = np.sqrt(np.maximum(1 - miss_squared, 0))
    inner = np.sqrt(np.maximum((1 - diameter) ** 2 - miss_squared, 0))
    grazing = np.clip((np.sqrt(miss_squared) - middle) / (diameter / 2), 0, 1)
    half_width = diameter / 2 / pitch * np.sqrt(1 - grazing**2)

    def locate(depth: Floats) -> tuple[Floats, Floats]:
        """A point on each ray: its pitches above the base, and its turns about the axis."""
        forward, height = depth * sine - up * cosine, depth * cosine + up * sine
        latitude = np.arctan2(height, np.sqrt(forward**2 + across**2))
        return latitude * (middle / pitch), np.arctan2(across, forward) / (2 * np.pi)

    def swept(side: int) -> tuple[Floats, Floats]:
        """The middle of the range of phases that would be hit, and half of its length."""
        (first, first_turn), (last, last_turn) = locate(side * outer), locate(side * inner)
        reach = np.sqrt(((first - first_turn - last + last_turn) / 2) ** 2 + half_width**2)
        # The coil starts at the base.
        lowest, highest = np.maximum((first + last) / 2 - reach, 0), np.maximum((first + last) / 2 + reach, 0)
        return (lowest + highest - first_turn - last_turn) / 2, np.minimum((highest - lowest) / 2, 0.5)

    (near, near_reach), (far, far_reach) = swept(1), swept(-1)
    apart = np.abs(near - far - np.rint(near - far))
    reach, narrower = near_reach + far_reach, 2 * np.minimum(near_reach, far_reach)
    shared = np.minimum(np.maximum(reach - apart, 0) + np.maximum(reach - (1 - apart), 0), narrower)
    return np.asarray(np.average(2 * reach - shared, axis=1, weights=half_chord))
