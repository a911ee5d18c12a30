import numpy as np
import pytest

from heliogain.physics.fluids import WATER, propylene_glycol, tabulated

# Mass fraction, °C, kg/m³ and J/(kg K), from CoolProp 8.1.
COOLPROP = [
    (0, 4, 999.9, 4207.9),
    (0, 60, 983.2, 4185.1),
    (0, 150, 917.0, 4307.1),
    (0.05, 20, 1002.2, 4127.2),
    (0.25, 5, 1024.5, 3884.2),
    (0.35, 60, 1003.8, 3901.4),
    (0.5, 20, 1039.1, 3530.2),
    (0.6, 95, 984.8, 3675.9),
]


@pytest.mark.parametrize(("fraction", "temp", "density", "heat_capacity"), COOLPROP)
def test_properties_follow_coolprop(fraction, temp, density, heat_capacity):
    fluid = propylene_glycol(fraction)
    assert fluid.density(temp) == pytest.approx(density, rel=4e-4)
    assert fluid.heat_capacity(temp) == pytest.approx(heat_capacity, rel=2e-3)


@pytest.mark.parametrize(("pressure", "temp"), [(50, 81.317), (101.325, 99.974), (284, 131.663), (1500, 198.287)])
def test_water_boils_as_in_coolprop(pressure, temp):
    assert WATER.boiling_point(pressure) == pytest.approx(temp, abs=0.02)


def test_half_glycol_is_near_the_calgary_plant_s_figures():
    """Athaudage Dona states them for 50% by volume, which is 51 to 52% by mass, and with no temperature."""
    fluid = propylene_glycol(0.51)
    assert fluid.heat_capacity(30) == pytest.approx(3560, rel=0.01)
    assert fluid.density(0) == pytest.approx(1054, rel=0.01)
    assert fluid.freezing_point == pytest.approx(-34, abs=0.5)
    assert [propylene_glycol(0.5).boiling_point(kpa) for kpa in (101.325, 284)] == pytest.approx([105, 136], abs=2)


def test_glycol_runs_on_past_its_data_and_says_so():
    fluid, temps = propylene_glycol(0.5), np.array([-40, 60, 100, 140, np.nan])
    assert fluid.extrapolated(temps).tolist() == [True, False, False, True, False]
    assert np.all(np.diff(fluid.density(temps[:4])) < 0)
    assert fluid.heat_capacity(140) == pytest.approx(3816.9 + 45 * (3816.9 - 3683.5) / 35, rel=0.005)


def test_tables_interpolate_in_any_order_and_never_turn_negative():
    fluid = tabulated(density=[[80, 1000], [20, 1040]], heat_capacity=[[20, 3700]])
    assert fluid.density([50, 110, 1e5]) == pytest.approx([1020, 980, 500])
    assert fluid.heat_capacity([0, 200]) == pytest.approx([3700, 3700])
    assert fluid.span == (20, 80)
    assert fluid.boiling_point(300) is None
