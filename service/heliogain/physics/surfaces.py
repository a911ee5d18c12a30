"""Directions and surfaces. World vectors are (east, north, up); angles are degrees."""

import numpy as np
from numpy.typing import ArrayLike

from heliogain.arrays import Floats


def unit_vector(*, elevation: ArrayLike, azimuth: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """East, north and up of a direction."""
    height, bearing = np.radians(elevation), np.radians(azimuth)
    level = np.cos(height)
    return level * np.sin(bearing), level * np.cos(bearing), np.sin(height)


def surface_axes(*, tilt: Floats, azimuth: Floats) -> Floats:
    """Each surface's own x (across the slope), y (up it) and z (normal) as world vectors: shape (n, 3, 3)."""
    slope, bearing = np.radians(tilt), np.radians(azimuth)
    sin_t, cos_t, sin_a, cos_a = np.sin(slope), np.cos(slope), np.sin(bearing), np.cos(bearing)
    axes = np.zeros((len(tilt), 3, 3))
    axes[:, 0, 0], axes[:, 0, 1] = -cos_a, sin_a
    axes[:, 1, 0], axes[:, 1, 1], axes[:, 1, 2] = -cos_t * sin_a, -cos_t * cos_a, sin_t
    axes[:, 2, 0], axes[:, 2, 1], axes[:, 2, 2] = sin_t * sin_a, sin_t * cos_a, cos_t
    return axes


def in_surface_frame(
    *, tilt: float, azimuth: float, sun_elevation: Floats, sun_azimuth: Floats
) -> tuple[Floats, Floats, Floats]:
    """The direction of the sun along one surface's own x, y and z."""
    east, north, up = unit_vector(elevation=sun_elevation, azimuth=sun_azimuth)
    axes = surface_axes(tilt=np.array([tilt]), azimuth=np.array([azimuth]))[0]
    x, y, z = (axis[0] * east + axis[1] * north + axis[2] * up for axis in axes)
    return x, y, z


def equator_azimuth(lat: float) -> float:
    """The azimuth that faces the equator."""
    return 180.0 if lat >= 0 else 0.0
