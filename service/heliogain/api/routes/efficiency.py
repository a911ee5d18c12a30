"""/v1/efficiency"""

import numpy as np

from heliogain import limits
from heliogain.api import inputs
from heliogain.api.collector_input import collector_field
from heliogain.api.csv_format import to_csv
from heliogain.api.endpoint import Call, Endpoint
from heliogain.api.outputs import Output, StudyAnswer, figures, part, reference_area_output
from heliogain.fields import Number, Numbers
from heliogain.studies.efficiency import OperatingPoints, efficiency
from heliogain.studies.result import Result


def _each(item: Number) -> Numbers:
    return Numbers(item, limit=limits.OPERATING_POINTS, or_one=True)


def _light(description: str) -> Numbers:
    return _each(inputs.irradiance(description))


def _angle(description: str, minimum: float = -90) -> Numbers:
    return _each(Number(description, unit="degrees", minimum=minimum, maximum=90))


class EfficiencyRequest(inputs.FlowFields):
    collector = collector_field()
    mean_temp = _each(inputs.fluid_temp("Mean fluid temperature. Left out, 50"))
    inlet_temp = _each(inputs.fluid_temp("Inlet temperature, in place of `mean_temp`"))
    air_temp = _each(inputs.air_temp("Air temperature. Left out, 20"))
    irradiance = _light("All light on the collector's plane, of which 15% is taken as diffuse. Left out, 1,000")
    beam = _light("Beam on the collector's plane, in place of `irradiance`")
    diffuse = _light("Sky and ground light on the collector's plane, in place of `irradiance`")
    incidence = _angle("The beam's angle from the normal, across the slope. Left out, 0", minimum=0)
    incidence_across = _angle("The angle projected across the slope, in place of `incidence`")
    incidence_along = _angle("The angle projected along the slope, in place of `incidence`")
    wind_speed = _each(inputs.wind_speed("Wind at the collector. Left out, 3"))
    longwave = _each(inputs.longwave("Long-wave irradiance on the plane. Left out, σ·Ta⁴"))
    tilt = _each(inputs.tilt("Slope. Left out, 45"))


class EfficiencyAnswer(StudyAnswer):
    efficiency = Output("Power over the light on the reference area; null with no light.", column="either", null=True)
    aperture_efficiency = Output("The same per aperture area, if known.", column="either", null=True, required=False)
    power_w = Output("Of one collector; negative when losses win.", column="either")
    power_w_m2 = Output("The same per m² of reference area.", column="either")
    outlet_temp = Output("With `inlet_temp` (°C).", column="either", required=False)
    stagnation_temp = Output(
        "Where the power reaches 0 (°C), beyond the range of a test. A list only if the light or the weather is one.",
        column="either",
        null=True,
    )
    curve = part(
        "EfficiencyCurve",
        "From air temperature to stagnation, in the first point's light and weather.",
        figures(
            {
                "mean_temp": "°C.",
                "delta_temp": "Mean fluid less air temperature (K).",
                "power_w": "Of one collector.",
                "power_w_m2": "Per m² of reference area.",
            },
            column=True,
        )
        | figures({"reduced_temp": "ΔT/G (m² K/W).", "efficiency": "Null with no light."}, column=True, null=True),
    )
    details = Output("Figures of the collector's type, such as a loss breakdown.", "object")
    reference_area = reference_area_output()
    areas = part(
        "Areas",
        "Of one collector; null where unknown.",
        figures({"gross_m2": "Outer.", "aperture_m2": "Open to light.", "loss_m2": "Losing heat."}, null=True),
    )


def run(call: Call) -> Result:
    """A collector's efficiency and power at operating points.

    Each condition is one number or a list; lists must be equally long. As CSV it is a row a point.
    """
    return efficiency(call.collector(), inputs.pick(OperatingPoints, call.inputs))


def _csv(result: Result) -> bytes:
    conditions = {name: value for name, value in result["inputs"].items() if name != "collector"}
    names = ("efficiency", "aperture_efficiency", "power_w", "power_w_m2", "outlet_temp", "stagnation_temp")
    shape = np.shape(result["power_w"])
    details = {
        name: value
        for name, value in result["details"].items()
        if np.isscalar(value) or (isinstance(value, np.ndarray) and value.shape == shape)
    }
    return to_csv(conditions | {name: result[name] for name in names if name in result} | details)


blueprint = Endpoint(
    name="efficiency",
    run=run,
    takes=EfficiencyRequest,
    gives=EfficiencyAnswer,
    example={"collector": "winkler-variosol-a", "mean_temp": [25, 50, 75], "air_temp": 20, "irradiance": 800},
    get=True,
    formats={"csv": _csv},
).blueprint()
