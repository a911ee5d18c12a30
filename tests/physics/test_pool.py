import numpy as np
import pytest

from heliogain.physics import pool
from heliogain.physics.mains import mains_temp

PASCALS_PER_INCH_HG = 3386.39
WATTS_M2_PER_BTU_H_FT2 = 3.15459
METRES_A_SECOND_PER_FPM = 0.00508


@pytest.mark.parametrize(("temp", "pressure"), [(4, 813.5), (20, 2339.3), (40, 7384.9)])
def test_vapour_pressure_follows_the_steam_tables(temp, pressure):
    assert pool.vapour_pressure(temp) == pytest.approx(pressure, rel=0.003)


@pytest.mark.parametrize("feet_a_minute", [0, 20, 400])
def test_evaporation_is_carrier_s_equation_as_smith_et_al_print_it(feet_a_minute):
    """W·Y = (95 + 0.425 v)(pw − pa) Btu/(h ft²), with v in ft/min and pressures in inches of mercury."""
    printed = (95 + 0.425 * feet_a_minute) * WATTS_M2_PER_BTU_H_FT2 / PASCALS_PER_INCH_HG
    ours = pool.evaporation_coefficient(air_speed=feet_a_minute * METRES_A_SECOND_PER_FPM)
    assert ours == pytest.approx(printed, rel=0.001)


def test_mains_water_lags_the_air_by_five_weeks_at_44_fahrenheit():
    """There Burch and Christensen's ratio is 0.4 and their lag 35 days, after an air minimum on day 15."""
    days, climate = np.arange(1, 366), {"mean_air_temp": (44 - 32) / 1.8, "monthly_range": 20}
    north, south = (mains_temp(days, southern=southern, **climate) for southern in (False, True))
    assert days[north.argmin()] == days[south.argmax()] == 50
    assert north.mean() == pytest.approx(10, abs=0.01)
    assert np.ptp(north) == pytest.approx(8, abs=0.01)
    assert mains_temp(days, mean_air_temp=-12, monthly_range=40, southern=False).min() == 0
