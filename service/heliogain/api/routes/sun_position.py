"""/v1/sun-position"""

from datetime import tzinfo
from typing import Any

import numpy as np
from marshmallow import fields, validate

from heliogain import limits
from heliogain.api import inputs
from heliogain.api.csv_format import to_csv
from heliogain.api.endpoint import Call, Endpoint
from heliogain.api.outputs import Output, StudyAnswer, part
from heliogain.arrays import Floats
from heliogain.errors import InputError
from heliogain.fields import Choice, Either, Number, StrictSchema
from heliogain.studies.result import Result
from heliogain.studies.sun_position import SUN_MODELS, sun_position

_DEFAULT_STEP_MINUTES = 60.0


class SunPositionRequest(StrictSchema):
    lat = inputs.latitude(required=True)
    lon = inputs.longitude(required=True)
    altitude = inputs.altitude(load_default=0.0)
    time = Either(
        "One ISO 8601 time or a list, with an offset or with `timezone`.",
        text=inputs.Time(""),
        array=fields.List(inputs.Time(""), validate=validate.Length(min=1)),
    )
    start = inputs.Time("The first time of a range, in place of `time`.")
    end = inputs.Time("The last time of the range, included.")
    step_minutes = Number("Step of the range. Left out, 60", unit="minutes", minimum=1 / 60, maximum=600_000)
    timezone = inputs.Zone(
        "An IANA name such as Europe/Vienna, or an offset: the zone of times with no offset, and of the answer."
    )
    model = Choice("NREL's SPA, or the series of DIN 5034.", SUN_MODELS, load_default="spa")
    tilt = inputs.tilt("Slope of a surface, to get `incidence`")
    azimuth = inputs.azimuth("Facing of that surface, clockwise from north. Left out, it faces the equator")


class SunPositionAnswer(StudyAnswer):
    time = Output("In `timezone`, or else at the first time's offset.", "string", column=True)
    elevation = Output("Above the horizon, without refraction (degrees).", column=True)
    apparent_elevation = Output("With refraction (degrees).", column=True)
    azimuth = Output("Clockwise from north (degrees).", column=True)
    declination = Output("Degrees.", column=True)
    equation_of_time = Output("True solar time less mean solar time (minutes).", column=True)
    solar_time = Output("True solar time (hours, 12 at noon).", column=True)
    hour_angle = Output("Since solar noon (degrees).", column=True)
    incidence = Output("From the surface's normal (degrees); above 90 the sun is behind.", column=True, required=False)
    days = part(
        "SunDays",
        "An entry for each local day among the times.",
        {
            "date": Output("YYYY-MM-DD.", "string", column=True),
            "sunrise": Output("Of the upper edge; null if the sun does not rise.", "string", column=True, null=True),
            "noon": Output("When the sun crosses the meridian.", "string", column=True),
            "sunset": Output("Null if the sun does not set.", "string", column=True, null=True),
            "day_length_hours": Output("Hours with the sun up.", column=True),
            "polar_day": Output("The sun stays up.", "boolean", column=True),
            "polar_night": Output("The sun stays down.", "boolean", column=True),
        },
    )


def run(call: Call) -> Result:
    """The sun's position, with sunrise, noon and sunset.

    Give `time`, or `start` and `end`. The answer has lists, even for one time.
    """
    given = call.inputs
    if "azimuth" in given and "tilt" not in given:
        raise InputError("tilt", "`azimuth` describes a surface, which needs a `tilt` too.")
    times, zone = _listed_times(given) if "time" in given else _ranged_times(given)
    call.resolved["timezone"] = str(zone)
    return sun_position(times, zone, **call.given("lat", "lon", "altitude", "model", "tilt", "azimuth"))


def _listed_times(given: dict[str, Any]) -> tuple[Floats, tzinfo]:
    for name in sorted(given.keys() & {"start", "end", "step_minutes"}):
        raise InputError(name, "Give either `time`, or `start` and `end`, not both.")
    moments = given["time"] if isinstance(given["time"], list) else [given["time"]]
    limits.check("time", len(moments), limits.SUN_TIMES, "times")
    zone = given.get("timezone")
    return np.array([inputs.in_zone(moment, zone, "time").timestamp() for moment in moments]), zone or moments[0].tzinfo


def _ranged_times(given: dict[str, Any]) -> tuple[Floats, tzinfo]:
    for name in ("start", "end"):
        if name not in given:
            missing = name if given.keys() & {"start", "end"} else "time"
            raise InputError(missing, "This field is required. Give `time`, or both `start` and `end`.")
    zone = given.get("timezone")
    first, last = (
        inputs.in_zone(given["start"], zone, "start").timestamp(),
        inputs.in_zone(given["end"], zone, "end").timestamp(),
    )
    if last < first:
        raise InputError("end", "Must not be before `start`.")
    step = given.setdefault("step_minutes", _DEFAULT_STEP_MINUTES) * 60
    count = int((last - first) / step + 1e-9) + 1
    limits.check("step_minutes", count, limits.SUN_TIMES, "times", hint="Take a longer step or a shorter range.")
    return first + step * np.arange(count), zone or given["start"].tzinfo


def _csv(result: Result) -> bytes:
    days = result["days"]
    place = {date: index for index, date in enumerate(days["date"])}
    rows = [place[time[:10]] for time in result["time"]]
    columns = {name: values for name, values in result.items() if name not in ("days", "inputs", "warnings", "version")}
    return to_csv(columns | {name: [days[name][row] for row in rows] for name in ("sunrise", "noon", "sunset")})


blueprint = Endpoint(
    name="sun-position",
    run=run,
    takes=SunPositionRequest,
    gives=SunPositionAnswer,
    example={"lat": 46.796, "lon": 23.626, "time": "2021-06-21T12:00+03:00"},
    get=True,
    formats={"csv": _csv},
).blueprint()
