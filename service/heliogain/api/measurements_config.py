"""The `config` part of a request to /v1/measurements."""

from typing import Any

from marshmallow import ValidationError, fields, post_load, validate

from heliogain import limits
from heliogain.api import inputs
from heliogain.api.collector_input import collector_field
from heliogain.api.fluid_input import FluidField
from heliogain.api.inputs import nested
from heliogain.fields import Choice, Count, Either, Fraction, Number, StrictSchema, Text
from heliogain.physics.sky import SKY_MODELS
from heliogain.studies.measurements import Accuracy, Column, Options
from heliogain.studies.measurements.roles import ROLES, Role
from heliogain.studies.surface import Surface
from heliogain.weather.data import STAMPS
from heliogain.weather.tables import DATE_ORDERS


class ColumnInput(inputs.Block):
    builds = Column
    name = Text("The column's name in the header.", required=True)
    unit = Text("Left out, it is the header's, or else the role's first.", longest=40)
    file = Count(
        "Which file holds it, from 0. Left out, each that has the name.",
        minimum=0,
        maximum=limits.MEASUREMENT_FILES - 1,
    )


def _column(role: Role) -> Either:
    description = f"{role.label}: a name, or {{name, unit}}. Units: {', '.join(role.units)}."
    return Either(description, text=Text(), mapping=fields.Nested(ColumnInput))


_TIME = Either(
    "One column; or a date and a time; or year, month, day, hour and minute. Left out, it is looked for.",
    text=Text(),
    array=fields.List(Text(), validate=validate.Length(1, 6)),
)
ColumnsInput = type("ColumnsInput", (StrictSchema,), {"time": _TIME} | {n: _column(r) for n, r in ROLES.items()})


class AccuracyInput(inputs.Block):
    builds = Accuracy
    flow = Fraction("Of the flow meter, as a share of its reading.", maximum=0.5)
    temp = Number("Of each of the inlet and outlet thermometers", unit="K", minimum=0, maximum=10)
    irradiance = Fraction("Of the pyranometer, as a share of its reading.", maximum=0.5)
    power = Fraction("Of a heat meter, in place of flow, temp and fluid.", maximum=0.5)
    fluid = Fraction("Of density times heat capacity.", maximum=0.5)
    area = Fraction("Of the area.", maximum=0.5)


class PowerCheckInput(StrictSchema):
    formula = Count("1 uses global light, 2 beam and diffuse. Left out, 2 where the data allow.", minimum=1, maximum=2)
    safety_factor = Fraction("The least ratio that passes.", minimum=0.5, load_default=Options.safety_factor)


class DayClassesInput(StrictSchema):
    clear_above = Number(
        "Standard score above which a day is clear.", minimum=-5, maximum=5, load_default=Options.clear_above
    )
    cloudy_below = Number(
        "Standard score below which a day is cloudy.", minimum=-5, maximum=5, load_default=Options.cloudy_below
    )

    @post_load
    def _ordered(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        return _in_order(data, "cloudy_below", "clear_above")


class FitInput(StrictSchema):
    interval_minutes = Count(
        "Length of the means that are plotted and fitted.", minimum=1, maximum=60, load_default=Options.interval_minutes
    )
    steady_min_wind = Number(
        "Least wind for a steady point", unit="m/s", minimum=0, maximum=75, load_default=Options.steady_min_wind
    )
    steady_max_wind = Number(
        "Most wind for a steady point", unit="m/s", minimum=0, maximum=75, load_default=Options.steady_max_wind
    )

    @post_load
    def _ordered(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        return _in_order(data, "steady_min_wind", "steady_max_wind")


def _in_order(data: dict[str, Any], low: str, high: str) -> dict[str, Any]:
    if data[low] > data[high]:
        raise ValidationError(f"Must not exceed `{high}`, which is {data[high]:g}.", low)
    return data


def _group(schema: type[StrictSchema], description: str) -> fields.Nested:
    return nested(schema, description, load_default=lambda: schema().load({}))


class MeasurementsConfig(inputs.SizeFields):
    lat = inputs.latitude()
    lon = inputs.longitude()
    altitude = inputs.altitude(load_default=0.0)
    tilt = inputs.tilt()
    azimuth = inputs.azimuth("Facing, clockwise from north: 180 is south. Left out, it faces the equator")
    rows = nested(inputs.RowsInput, "Parallel rows on level ground, to work out when they shade each other.")
    horizon = inputs.HorizonField("The skyline in degrees, to work out when it shades the field.")
    albedo = inputs.monthly(Fraction("Reflectance of the ground, for transposing."), load_default=Surface.albedo)
    sky_model = Choice("For transposing horizontal irradiance.", SKY_MODELS, load_default=Surface.sky_model)

    collector = collector_field(required=False)
    count = inputs.collector_count("Number of collectors, in place of `area`.")
    area = Number(
        "Of the field: gross, or aperture if the collector has no other", unit="m²", minimum=0.01, maximum=1e7
    )
    fluid = FluidField("Left out, water.")
    pressure = Number(
        "Absolute, at the collectors, for the boiling point",
        unit="kPa",
        minimum=20,
        maximum=4000,
        hint="2 bar on a gauge are 301 kPa.",
    )
    flow_meter = Choice("Where a volume flow is measured.", ["inlet", "outlet"], load_default="inlet")
    accuracy = nested(AccuracyInput, "The sensors' stated accuracy.")

    columns = nested(ColumnsInput, "Which column holds what. Left out, usual names are recognised.")
    data = Choice("What the rows are. Left out, a table with no time column is test points.", ["log", "test-points"])
    timezone = Text("Of times without an offset: an IANA name, or a fixed offset such as +01:00.", longest=60)
    stamp = Choice("Which point of its interval a row's time is, or that it is the instant of a reading.", STAMPS)
    date_order = Choice("Of dates that could be read either way.", DATE_ORDERS)
    decimal = Choice("The decimal mark, where the file leaves doubt.", [".", ","])
    sheet = Text("The workbook's sheet. Left out, the longest.")
    member = Text("The file to read in a zip that holds several.")

    power_check = _group(PowerCheckInput, "Settings of the power check.")
    day_classes = _group(DayClassesInput, "The bounds between clear, partly cloudy and cloudy days.")
    fit = _group(FitInput, "Settings of the efficiency points and the fits.")
