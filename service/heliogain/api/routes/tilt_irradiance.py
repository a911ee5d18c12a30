"""/v1/tilt-irradiance"""

from heliogain.api import inputs
from heliogain.api.csv_format import series_or_months
from heliogain.api.endpoint import Call, Endpoint
from heliogain.api.outputs import LIGHT_LOSSES, Output, StudyAnswer, figures, month_labels, part, series_labels
from heliogain.api.weather_input import weather_field
from heliogain.physics import kernel
from heliogain.studies.result import Result
from heliogain.studies.surface import Surface
from heliogain.studies.tilt_irradiance import tilt_irradiance

_PARTS = {
    "beam_kwh_m2": "Straight from the sun.",
    "sky_kwh_m2": "From the sky, with the light around the sun.",
    "ground_kwh_m2": "Reflected by the ground.",
}
_FIGURES = {
    "irradiation_kwh_m2": "Light on the plane after shade and dirt: beam, sky and ground together.",
    **_PARTS,
    "unshaded_kwh_m2": "Light on the plane before shade and dirt.",
}
_STEP_MEANS = {f"{name}_w_m2": "Mean over the step." for name in ("irradiance", "beam", "sky", "ground")}


class TiltIrradianceRequest(inputs.SurfaceFields):
    weather = weather_field()
    period = inputs.period()
    series = inputs.series()


class TiltIrradianceAnswer(StudyAnswer):
    total = part("IrradiationTotal", "Over all the data.", figures(_FIGURES | {"hours": "Hours of weather covered."}))
    monthly = part("IrradiationMonthly", "By month.", month_labels() | figures(_FIGURES, column=True))
    losses = part("LightLosses", "They add up to unshaded less irradiation.", figures(LIGHT_LOSSES))
    series = part(
        "IrradiationSeries",
        "By step, with means in W/m², or by day.",
        series_labels()
        | figures(_STEP_MEANS | _PARTS, column=True, required=False)
        | {
            "irradiation_kwh_m2": Output("In the step or the day.", column=True),
            "accumulated_irradiation_kwh_m2": Output("Since the first step.", column=True),
        },
        required=False,
    )


def run(call: Call) -> Result:
    """Sunlight on a tilted plane.

    Beam, sky and ground light in total and by month. As CSV it is the series, or else a row a month.
    """
    return tilt_irradiance(call.site(), inputs.pick(Surface, call.inputs), **call.given("period", "series"))


warm_up = kernel.compile_all

blueprint = Endpoint(
    name="tilt-irradiance",
    run=run,
    takes=TiltIrradianceRequest,
    gives=TiltIrradianceAnswer,
    example={"weather": "greensboro", "tilt": 35, "azimuth": 180},
    get=True,
    formats={"csv": series_or_months},
).blueprint()
