"""/v1/compare"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from marshmallow import ValidationError, fields, validate

from heliogain import limits
from heliogain.api import inputs, outputs
from heliogain.api.collector_input import catalogue_ids, collector_field, load_collector
from heliogain.api.csv_format import to_csv
from heliogain.api.endpoint import Call, Endpoint
from heliogain.api.outputs import Answer, Output, StudyAnswer, objects
from heliogain.api.weather_input import weather_field
from heliogain.collectors.loaded import LoadedCollector
from heliogain.errors import InputError, Notice, PluginError
from heliogain.fields import Choice, Numbers
from heliogain.studies.compare import MEAN_TEMPS, compare
from heliogain.studies.operation import Operation
from heliogain.studies.result import Result
from heliogain.studies.surface import Surface


class CompareRequest(inputs.SurfaceFields, inputs.OperationFields, inputs.SizeFields):
    weather = weather_field()
    collectors = fields.List(
        collector_field(),
        validate=validate.Length(min=1),
        metadata={"description": "Catalogue ids or collector objects. Left out, the whole catalogue."},
    )
    mean_temps = Numbers(
        inputs.fluid_temp("Mean fluid temperatures to rank at. With no temperature given, 25, 50 and 75"),
        limit=limits.COMPARED_TEMPERATURES,
    )
    mean_temp = inputs.monthly(inputs.fluid_temp("One mean temperature, or twelve, in place of `mean_temps`"))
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
    heat_kwh = Output("Of one collector, or of `count` or `area`; null where the size is unknown.", null=True)
    losses = outputs.heat_losses_output()
    warnings = Output("The codes of the warnings that bear on it.", "string", column=True)


class Ranking(Answer):
    mean_temp = Output("°C, or twelve; null at an inlet temperature.", column="either", null=True)
    inlet_temp = Output("°C, or twelve.", column="either", required=False)
    items = objects(RankedCollector, "Best per m² first.")


class CompareAnswer(StudyAnswer):
    rankings = objects(Ranking, "One for each temperature.")


def run(call: Call) -> Result:
    """Collectors ranked by annual heat.

    At each temperature, per m² and per collector. As CSV it is a row for each collector and temperature.
    """
    left_out: list[Notice] = []
    surface, options = inputs.pick(Surface, call.inputs), call.given("count", "area", "reference_area", "period")
    result = compare(call.site(), _collectors(call, left_out), surface, operations=_operations(call.inputs), **options)
    result["warnings"] += left_out
    return result


def _operations(given: dict[str, Any]) -> list[Operation]:
    if not given.keys() & {"mean_temp", "inlet_temp"}:
        temps = given.setdefault("mean_temps", MEAN_TEMPS)
        return [inputs.pick(Operation, given | {"mean_temp": float(temp)}) for temp in temps]
    if "mean_temps" in given:
        raise InputError("mean_temps", "Give only one of `mean_temps`, `mean_temp` and `inlet_temp`.")
    return [inputs.pick(Operation, given)]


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


def _temperature(ranking: Result) -> dict[str, float]:
    """For the first column. Twelve values show as their mean."""
    name = "inlet_temp" if "inlet_temp" in ranking else "mean_temp"
    return {name: float(np.mean(ranking[name]))}


def _csv(result: Result) -> bytes:
    rows = [
        {**_temperature(ranking), **item, **item["losses"], "warnings": " ".join(item["warnings"])}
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
