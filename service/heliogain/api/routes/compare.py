"""/v1/compare"""

from collections.abc import Iterator
from typing import Any

from marshmallow import ValidationError, fields, validate

from heliogain import limits
from heliogain.api import inputs, outputs
from heliogain.api.collector_input import catalogue_ids, collector_field, load_collector
from heliogain.api.csv_format import to_csv
from heliogain.api.endpoint import Call, Endpoint
from heliogain.api.outputs import Answer, Output, StudyAnswer, objects
from heliogain.api.weather_input import weather_field
from heliogain.collectors.loaded import LoadedCollector
from heliogain.errors import Notice, PluginError
from heliogain.fields import Choice, Numbers
from heliogain.studies.compare import MEAN_TEMPS, compare
from heliogain.studies.result import Result
from heliogain.studies.surface import Surface


class CompareRequest(inputs.SurfaceFields, inputs.WindFields):
    weather = weather_field()
    collectors = fields.List(
        collector_field(),
        validate=validate.Length(min=1),
        metadata={"description": "Catalogue ids or collector objects. Left out, the whole catalogue."},
    )
    mean_temps = Numbers(
        inputs.fluid_temp("Mean fluid temperatures to rank at"),
        limit=limits.COMPARED_TEMPERATURES,
        load_default=list(MEAN_TEMPS),
    )
    reference_area = Choice(
        "Puts every figure per this area, and leaves out collectors that do not state it.", ("gross", "aperture")
    )
    period = inputs.period()


_Figures: Any = Answer.from_dict(dict(outputs.heat_outputs()))


class RankedCollector(_Figures):  # type: ignore[misc]
    rank = Output("By heat per m², among the collectors with the same `reference_area`.", "integer")
    rank_per_collector = Output("By heat of one collector; null where its size is unknown.", "integer", null=True)
    id = Output("The catalogue id, or the type and place in the request, such as flat#0.", "string")
    name = Output("From the catalogue.", "string", null=True)
    type = Output("The collector's type.", "string")
    reference_area = outputs.reference_area_output()
    area_m2 = Output("That area, of one collector.", null=True)
    heat_kwh = Output("Of one collector; null where its size is unknown.", null=True)
    losses = outputs.heat_losses_output()
    warnings = Output("The codes of the warnings that bear on it.", "string", column=True)


class Ranking(Answer):
    mean_temp = Output("°C.")
    items = objects(RankedCollector, "Best per m² first.")


class CompareAnswer(StudyAnswer):
    rankings = objects(Ranking, "One for each temperature.")


def run(call: Call) -> Result:
    """Collectors ranked by annual heat.

    At each temperature, per m² and per collector. As CSV it is a row for each collector and temperature.
    """
    left_out: list[Notice] = []
    surface, options = inputs.pick(Surface, call.inputs), call.given("mean_temps", "reference_area", "period")
    result = compare(call.site(), _collectors(call, left_out), surface, **options)
    result["warnings"] += left_out
    return result


def _collectors(call: Call, left_out: list[Notice]) -> Iterator[tuple[str, LoadedCollector]]:
    """Built one at a time, since each holds its tables. A broken one fails a list, but not the whole catalogue."""
    listed = call.inputs.get("collectors") or list(catalogue_ids(call.services))
    limits.check("collectors", len(listed), limits.COMPARED_COLLECTORS, "collectors", hint="List those to compare.")
    for index, given in enumerate(listed):
        try:
            collector = load_collector(call.services, given, field=f"collectors.{index}")
        except (ValidationError, PluginError) as error:
            if "collectors" in call.inputs:
                raise
            left_out.append(Notice("collector_left_out", f"{given}: {error}"))
        else:
            yield given if isinstance(given, str) else f"{collector.type_name}#{index}", collector


def _csv(result: Result) -> bytes:
    rows = [
        {"mean_temp": ranking["mean_temp"], **item, **item["losses"], "warnings": " ".join(item["warnings"])}
        for ranking in result["rankings"]
        for item in ranking["items"]
    ]
    return to_csv({name: [row[name] for row in rows] for name in rows[0] if name != "losses"})


blueprint = Endpoint(
    name="compare",
    run=run,
    takes=CompareRequest,
    gives=CompareAnswer,
    example={
        "weather": "greensboro",
        "tilt": 35,
        "collectors": ["winkler-variosol-a", "riomay-ecotube", "energie-solaire"],
    },
    formats={"csv": _csv},
).blueprint()
