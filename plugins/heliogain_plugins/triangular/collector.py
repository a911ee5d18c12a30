"""The module as a collector."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from marshmallow import ValidationError
from pvlib.iam import physical
from scipy.constants import zero_Celsius

from heliogain.collectors import Areas, Collector, Conditions, Direction, Floats, Notice, black_body
from heliogain_plugins import iam
from heliogain_plugins.triangular import heat_transfer
from heliogain_plugins.triangular.schema import SELECTIVE_COATINGS

_ROOT_3 = math.sqrt(3)
# Corners for an edge of 1, and the sum of the cotangents of half their angles, which sets what a rim takes away.
_SHAPES = {
    "triangle": (((0, 0), (1, 0), (0.5, _ROOT_3 / 2)), 3 * _ROOT_3),
    "trapezoid": (((0, 0), (2, 0), (1.5, _ROOT_3 / 2), (0.5, _ROOT_3 / 2)), 2 * _ROOT_3 + 2 / _ROOT_3),
}
_TRIANGLES = {"triangle": 1, "trapezoid": 3}

_ANGLES = np.linspace(0, 90, 181)
_GLASS = iam.symmetric(iam.table_curve(angles=_ANGLES.tolist(), values=physical(_ANGLES, L=0.004).tolist()))
_GLASS_KD = iam.diffuse_modifier(_GLASS)

_ALUMINIUM, _WATER = 2.43e6, 4.17e6  # J/(m³ K)
_PASSES = 3  # a fixed number keeps each point independent of the others, and the loss smooth


@dataclass(frozen=True)
class _Balance:
    """The state at each operating point, per m² of aperture."""

    top: heat_transfer.TopLoss
    gap_convection: Floats
    wind_convection: Floats
    total_loss: Floats
    efficiency_factor: Floats
    plate: Floats  # K
    useful: Floats  # W/m²


class Module(Collector):
    """A glazed plate whose losses are found anew for each temperature, tilt, wind and sky."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self._given = given
        edge, rim = given["edge"], given["edge_insulation"] + given["frame"]
        corners, corner_factor = _SHAPES[given["shape"]]
        if rim > 0.9 * edge / (2 * _ROOT_3) * (1 if given["shape"] == "triangle" else 1.5):
            raise ValidationError(
                f"With the frame, this leaves no aperture at an edge of {edge:g} m.", "edge_insulation"
            )
        self.outline = tuple((x * edge, y * edge) for x, y in corners)
        triangles = _TRIANGLES[given["shape"]]
        gross, perimeter = triangles * _ROOT_3 / 4 * edge**2, (triangles + 2) * edge
        self._aperture: float = gross - perimeter * rim + corner_factor * rim**2
        self.areas = Areas(gross=gross, aperture=self._aperture)

        conductivity = given["insulation_conductivity"]
        self._back_loss: float = conductivity / given["back_insulation"]
        self._edge_loss: float = conductivity / given["edge_insulation"] * perimeter * given["depth"] / self._aperture
        self._tau_alpha: float = given["transmittance"] * given["absorptance"]
        self.serpentine = tube = heat_transfer.Serpentine(
            pitch=given["tube_pitch"],
            diameter=given["tube_diameter"],
            bore=given["tube_diameter"] - 2 * given["tube_wall"],
            plate_conductance=given["plate_conductivity"] * given["plate_thickness"],
            bond_conductance=given["bond_conductance"],
            tube_coefficient=given["tube_coefficient"],
        )
        water = math.pi / 4 * tube.bore**2 / tube.pitch  # m³ per m², as is the metal
        metal = given["plate_thickness"] + math.pi / 4 * (tube.diameter**2 - tube.bore**2) / tube.pitch
        self.heat_capacity = self._aperture * (_ALUMINIUM * metal + _WATER * water)

        if SELECTIVE_COATINGS.get(given["colour"], (None, None))[1] == given["emittance"]:
            message = (
                f"'{given['colour']}' is a selective coating from the research literature (absorptance "
                f"{given['absorptance']:g}, emittance {given['emittance']:g}). Paint of that colour gives far less "
                "heat; for paint, give its absorptance and emittance."
            )
            self.warnings = (Notice("selective_coating", message),)

    def optical_area(self, direction: Direction) -> Floats:
        return self._aperture * self._tau_alpha * _GLASS(direction) * np.maximum(direction.z, 0.0)

    def diffuse_efficiency(self) -> float:
        return self._tau_alpha * _GLASS_KD * self._aperture / self.areas.reference

    def heat_loss(self, conditions: Conditions) -> Floats:
        return conditions.absorbed - self._aperture * self._balance(conditions).useful

    def details(self, conditions: Conditions) -> Mapping[str, Any]:
        """Coefficients are in W/(m² K) of aperture, and temperatures in °C."""
        state = self._balance(conditions)
        removal = self.serpentine.heat_removal_factor(state.total_loss, flow=self._given["flow"])
        return {
            "gross_area": self.areas.gross,
            "aperture_area": self._aperture,
            "top_loss": state.top.coefficient,
            "back_loss": self._back_loss,
            "edge_loss": self._edge_loss,
            "total_loss": state.total_loss,
            "f_prime": state.efficiency_factor,
            "f_r": removal,
            "tau_alpha": self._tau_alpha,
            "fr_ta": removal * self._tau_alpha,
            "fr_ul": removal * state.total_loss,
            "plate_temp": state.plate - zero_Celsius,
            "glass_temp": state.top.glass - zero_Celsius,
            "gap_convection": state.gap_convection,
            "wind_convection": state.wind_convection,
            "plate_radiation": state.top.plate_radiation,
            "sky_radiation": state.top.sky_radiation,
        }

    def _balance(self, conditions: Conditions) -> _Balance:
        given = self._given
        air, fluid = conditions.air_temp + zero_Celsius, conditions.mean_temp + zero_Celsius
        absorbed = conditions.absorbed / self._aperture
        net_longwave = conditions.longwave - black_body(conditions.air_temp)
        gap = heat_transfer.AirGap(width=given["gap"], tilt=conditions.tilt)
        wind = heat_transfer.wind_coefficient(conditions.wind_speed)
        if "wind_coefficient" in given:
            wind = np.full_like(wind, given["wind_coefficient"])

        plate, glass = fluid, air + (fluid - air) / 3
        for _ in range(_PASSES):
            convection = gap.coefficient(plate=plate, glass=glass)
            top = heat_transfer.top_loss(
                plate=plate,
                glass=glass,
                air=air,
                gap_convection=convection,
                wind_convection=wind,
                net_longwave=net_longwave,
                plate_emittance=given["emittance"],
                glass_emittance=given["glass_emittance"],
            )
            total = top.coefficient + (self._back_loss + self._edge_loss)
            factor = self.serpentine.efficiency_factor(total)
            available = absorbed - top.coefficient * (air - top.surroundings) - total * (fluid - air)
            # The plate runs warmer than the fluid by as much as it takes to lose the share 1 − F′.
            warmer = fluid + (1 - factor) * available / total
            glass = top.glass + (warmer - plate) * top.coefficient / (wind + top.sky_radiation)
            plate = warmer
        return _Balance(top, convection, wind, total, factor, plate, factor * available)
