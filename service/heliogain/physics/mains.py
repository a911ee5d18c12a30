"""The temperature of mains water, from the climate."""

import numpy as np
from numpy.typing import ArrayLike

from heliogain.arrays import Floats


def mains_temp(day: ArrayLike, *, mean_air_temp: float, monthly_range: float, southern: bool) -> Floats:
    """°C on each `day` of the year (1 is 1 January), and never below freezing.

    `monthly_range` is the warmest month's mean air temperature less the coldest's (K). This is Burch and Christensen's
    correlation ("Towards Development of an Algorithm for Mains Water Temperature"), which is stated in °F.
    """
    above_44_f = mean_air_temp * 1.8 + 32 - 44
    ratio, lag = max(0.4 + 0.01 * above_44_f, 0), 35 - above_44_f
    phase = np.radians(0.986 * (np.asarray(day) - 15 - lag) + (90 if southern else -90))
    return np.asarray(np.maximum(mean_air_temp + 6 / 1.8 + ratio * monthly_range / 2 * np.sin(phase), 0))
