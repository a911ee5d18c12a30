"""/v1/optimal-orientation"""

from marshmallow import fields

from heliogain.api import inputs, outputs
from heliogain.api.collector_input import collector_field
from heliogain.api.endpoint import Call, Endpoint
from heliogain.api.outputs import Answer, Output, StudyAnswer, figures, objects, part
from heliogain.api.weather_input import weather_field
from heliogain.errors import InputError
from heliogain.fields import Choice, Count, Number, Numbers
from heliogain.studies.operation import Operation
from heliogain.studies.orientation import OBJECTIVES, Bounds, optimal_orientation
from heliogain.studies.result import Result
from heliogain.studies.surface import Surface


class OrientationRequest(inputs.SurroundingsFields, inputs.OperationFields):
    weather = weather_field()
    collector = collector_field(required=False)
    objective = Choice("What to get most of. Left out, heat with a collector and irradiation without.", OBJECTIVES)
    tilt_min = inputs.tilt("The least tilt. Left out, 0")
    tilt_max = inputs.tilt("The greatest tilt. Left out, 90")
    azimuth_min = inputs.azimuth("Where the allowed azimuths begin, going clockwise. Left out, 0")
    azimuth_max = inputs.azimuth("Where they end; below `azimuth_min` they run through north. Left out, 360")
    tilt = inputs.tilt("Holds the tilt, in place of its bounds")
    azimuth = inputs.azimuth("Holds the azimuth, in place of its bounds")
    months = Numbers(Count("The months that count, 1 for January. Left out, all.", minimum=1, maximum=12), limit=12)
    settings_per_year = Count(
        "How often the rack is set. The months are cut into the runs that give most.",
        minimum=1,
        maximum=12,
        load_default=1,
    )
    tilt_step = Number(
        "Of `grid`; the optimum does not depend on it", unit="degrees", minimum=0.1, maximum=90, load_default=5.0
    )
    azimuth_step = Number("Of `grid`", unit="degrees", minimum=0.1, maximum=180, load_default=10.0)


class Setting(Answer):
    tilt = Output("Degrees.")
    azimuth = Output("Degrees clockwise from north.")
    heat_kwh_m2 = Output("Null without a collector.", null=True)
    irradiation_kwh_m2 = Output("After shade and dirt.")


class Season(Setting):
    months = Output("1 is January.", "integer", column=True)


class OrientationAnswer(StudyAnswer):
    tilt = Output("Of the best single setting (degrees).")
    azimuth = Output("Of the best single setting (degrees).")
    heat_kwh_m2 = Output("With the settings of `seasons`; null without a collector.", null=True)
    irradiation_kwh_m2 = Output("With the settings of `seasons`, after shade and dirt.")
    unshaded_kwh_m2 = Output("The same before shade and dirt.")
    seasons = objects(Season, "One for each setting.")
    fixed = fields.Nested(Setting, required=True, metadata={"description": "The best single setting."})
    latitude_rule = fields.Nested(
        Setting, required=True, metadata={"description": "Tilted at the latitude and facing the equator, bounds aside."}
    )
    gain_over_fixed = Output("What the settings add to the objective; 0.04 is 4%.", null=True)
    gain_over_latitude_rule = Output("Likewise; negative if the bounds shut the rule out.", null=True)
    losses = part(
        "OrientationLosses",
        "From `unshaded_kwh_m2` down to heat, or to irradiation without a collector.",
        figures(outputs.HEAT_LOSSES, required=False) | figures(outputs.LIGHT_LOSSES),
    )
    grid = part(
        "OrientationGrid",
        "For a heat map of single settings.",
        {
            "tilt": Output("Of each row.", column=True),
            "azimuth": Output("Of each column.", column=True),
            "heat_kwh_m2": Output("A list for each tilt; null without a collector.", "array", null=True),
            "irradiation_kwh_m2": Output("A list for each tilt.", "array", column=True),
        },
    )
    reference_area = outputs.reference_area_output(null=True)


def run(call: Call) -> Result:
    """The best tilt and azimuth.

    For heat at the working temperature or for irradiation; for the year, chosen months, or several settings a year.
    """
    given = dict(call.inputs)
    for angle in given.keys() & {"tilt", "azimuth"}:
        if given.keys() & {f"{angle}_min", f"{angle}_max"}:
            raise InputError(angle, f"Give either `{angle}`, or `{angle}_min` and `{angle}_max`.")
        given[f"{angle}_min"] = given[f"{angle}_max"] = given.pop(angle)
    collector = call.collector() if "collector" in given else None
    for name in given.keys() & {"mean_temp", "inlet_temp"} if collector is None else ():
        raise InputError("collector", f"`{name}` has no effect without a collector. Name one, or leave it out.")
    options = call.given("objective", "months", "settings_per_year", "tilt_step", "azimuth_step")
    surroundings, operation, bounds = (
        inputs.pick(Surface, given),
        inputs.pick(Operation, given),
        inputs.pick(Bounds, given),
    )
    return optimal_orientation(call.site(), collector, surroundings, operation, bounds=bounds, **options)


blueprint = Endpoint(
    name="optimal-orientation",
    run=run,
    takes=OrientationRequest,
    gives=OrientationAnswer,
    example={"weather": "greensboro", "collector": "winkler-variosol-a", "mean_temp": 50, "settings_per_year": 2},
).blueprint()
