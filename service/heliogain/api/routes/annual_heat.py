"""/v1/annual-heat"""

from heliogain.api import inputs, outputs
from heliogain.api.collector_input import collector_field
from heliogain.api.csv_format import series_or_months
from heliogain.api.endpoint import Call, Endpoint
from heliogain.api.outputs import Output, StudyAnswer, figures, part
from heliogain.api.weather_input import weather_field
from heliogain.studies.annual_heat import annual_heat
from heliogain.studies.operation import Operation
from heliogain.studies.result import Result
from heliogain.studies.surface import Surface

_IN_EVERY_SERIES = {
    "heat_kwh": "Heat in the step or the day.",
    "heat_kwh_m2": "The same per m² of reference area.",
    "irradiation_kwh_m2": "Light on the collector before shade and dirt.",
    "accumulated_heat_kwh": "Heat since the first step.",
    "accumulated_heat_kwh_m2": "The same per m² of reference area.",
}
_IN_SOME_SERIES = {
    "irradiance_w_m2": "Mean over the step, before shade and dirt.",
    "air_temp": "In the step (°C).",
    "power_w": "Mean over the step, of all the collectors.",
    "power_w_m2": "The same per m² of reference area.",
    "operating_hours": "Hours with heat in the day.",
}


class AnnualHeatRequest(inputs.SurfaceFields, inputs.OperationFields, inputs.SizeFields):
    weather = weather_field()
    collector = collector_field()
    period = inputs.period()
    series = inputs.series()


class AnnualHeatAnswer(StudyAnswer):
    total = part(
        "HeatTotal", "Over all the data.", outputs.heat_outputs() | {"hours": Output("Hours of weather covered.")}
    )
    monthly = part("HeatMonthly", "By month.", outputs.month_labels() | outputs.heat_outputs(column=True))
    losses = outputs.heat_losses_output()
    reference_area = outputs.reference_area_output()
    series = part(
        "HeatSeries",
        "By step or by day.",
        outputs.series_labels()
        | figures(_IN_EVERY_SERIES, column=True)
        | figures(_IN_SOME_SERIES, column=True, required=False)
        | {"outlet_temp": Output("With `inlet_temp` (°C); null while idle.", column=True, null=True, required=False)},
        required=False,
    )


def run(call: Call) -> Result:
    """A collector's heat at a fixed temperature.

    Steps in which the losses win, and steps with no light, count as 0. As CSV it is the series, or else a row a month.
    """
    collector, surface, operation = (
        call.collector(),
        inputs.pick(Surface, call.inputs),
        inputs.pick(Operation, call.inputs),
    )
    return annual_heat(call.site(), collector, surface, operation, **call.given("count", "area", "period", "series"))


blueprint = Endpoint(
    name="annual-heat",
    run=run,
    takes=AnnualHeatRequest,
    gives=AnnualHeatAnswer,
    example={"weather": "greensboro", "collector": "winkler-variosol-a", "tilt": 35, "mean_temp": 50},
    get=True,
    formats={"csv": series_or_months},
).blueprint()
