"""/v1/system"""

from heliogain.api import inputs
from heliogain.api.collector_input import collector_field
from heliogain.api.csv_format import series_or_months, to_csv
from heliogain.api.endpoint import Call, Endpoint
from heliogain.api.system_inputs import EconomicsInput, SizingInput, SystemFields
from heliogain.api.system_outputs import SystemAnswer
from heliogain.api.weather_input import weather_field
from heliogain.physics import plant
from heliogain.studies.result import Result
from heliogain.studies.surface import Surface
from heliogain.studies.system import System, simulate_system


class SystemRequest(inputs.SurfaceFields, inputs.WindFields, inputs.SizeFields, SystemFields):
    weather = weather_field()
    collector = collector_field()
    period = inputs.period()
    series = inputs.series()
    economics = inputs.nested(EconomicsInput, "Prices and costs, in any one currency.")
    sizing = inputs.nested(SizingInput, "Other sizes to try.")


def run(call: Call) -> Result:
    """The share of a building's demand that the sun covers.

    It simulates collectors, loop, tank and loads through the weather, and needs at least one of `hot_water`,
    `space_heating` and `pool`. As CSV it is the series, or else the sizing grid, or else a row a month.
    """
    collector, surface, system = call.collector(), inputs.pick(Surface, call.inputs), inputs.pick(System, call.inputs)
    options = call.given("count", "area", "period", "series", "economics", "sizing")
    return simulate_system(call.site(), collector, surface, system, **options)


def _csv(result: Result) -> bytes:
    return (
        to_csv(result["sizing"]["grid"]) if "sizing" in result and "series" not in result else series_or_months(result)
    )


def warm_up() -> None:
    """Compile the plant's kernel."""
    plant.warm_up()


blueprint = Endpoint(
    name="system",
    run=run,
    takes=SystemRequest,
    gives=SystemAnswer,
    example={
        "weather": "greensboro",
        "collector": "winkler-variosol-a",
        "count": 4,
        "tilt": 35,
        "loop": {"fluid": {"glycol": 0.4}},
        "tank": {"volume": 0.3},
        "hot_water": {"daily_kg": 200, "set_temp": 55},
    },
    formats={"csv": _csv},
).blueprint()
