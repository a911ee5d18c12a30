"""Thermal radiation from the sky and the ground."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import Stefan_Boltzmann, zero_Celsius

from heliogain.arrays import Floats


def black_body(temp: ArrayLike) -> Floats:
    """Emission (W/m²) of a black surface at `temp` (°C)."""
    kelvin_squared = np.square(np.asarray(temp, dtype=np.float64) + zero_Celsius)
    return np.asarray(Stefan_Boltzmann * kelvin_squared * kelvin_squared)


def longwave_on_plane(*, sky: ArrayLike, air_temp: ArrayLike, tilt: ArrayLike) -> Floats:
    """Long-wave irradiance (W/m²) on a tilted plane, from that on the horizontal and ground at air temperature."""
    sky_view = (1 + np.cos(np.radians(tilt))) / 2
    return np.asarray(sky_view * np.asarray(sky) + (1 - sky_view) * black_body(air_temp))
