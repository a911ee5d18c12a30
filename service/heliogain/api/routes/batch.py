"""/v1/annual-heat/batch"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from marshmallow import fields, validate

from heliogain import limits
from heliogain.api import inputs, outputs
from heliogain.api.collector_input import collector_field, load_collector
from heliogain.api.csv_format import to_csv
from heliogain.api.endpoint import Call, Endpoint
from heliogain.api.outputs import Output, StudyAnswer, figures, part
from heliogain.api.services import Services
from heliogain.api.surfaces_input import SurfacesField, as_columns
from heliogain.api.weather_input import weather_field
from heliogain.errors import Notice
from heliogain.fields import Either, Flag, Fraction, Number
from heliogain.studies.batch import annual_heat_batch, merge_batches
from heliogain.studies.batch.study import MONTHLY_COLUMNS
from heliogain.studies.operation import Operation
from heliogain.studies.result import Result
from heliogain.studies.surface import Surface

_PART_SURFACES = 50_000
_ASYNC_HINT = "Split the batch or, where the server has Redis, send it with `Prefer: respond-async`."
_TOTALS = {"area_m2": "Reference area of all the collectors.", "surfaces": "How many.", "failed": "With an error."}


class BatchRequest(inputs.SurroundingsFields, inputs.OperationFields):
    weather = Either(
        "The weather, as for annual heat, or a list of them to run every surface at each site.",
        **weather_field().forms,
        array=fields.List(weather_field(), validate=validate.Length(min=1, max=limits.JOB_SITES)),
        required=True,
    )
    collector = collector_field()
    surfaces = SurfacesField("Columns, or a list of objects. Each has angles, a `normal` or `vertices`.", required=True)
    north_angle = Number(
        "From the model's +Y to true north, counter-clockwise",
        unit="degrees",
        minimum=-360,
        maximum=360,
        load_default=0.0,
    )
    coverage = Fraction("The share of each surface's area that collectors cover.", above=0, load_default=1.0)
    count = inputs.collector_count("Collectors on each surface that has no area. Left out, one.")
    area = Number("Their reference area, in place of `count`", unit="m²", minimum=1e-6, maximum=1e7)
    period = inputs.period()
    monthly = Flag("Adds `monthly`, and monthly lists for each surface.", load_default=False)


class BatchAnswer(StudyAnswer):
    surfaces = part(
        "BatchSurfaces",
        "Columns in the order given. A surface with an error has null for every figure.",
        {
            "site": Output("With several sites, the index in `weather`.", "integer", column=True, required=False),
            "id": Output("As given, or the index.", ("string", "number"), column=True),
            **figures(
                {"tilt": "Degrees.", "azimuth": "From true north.", "area_m2": "Covered."}, column=True, null=True
            ),
            **{k: v for k, v in outputs.heat_outputs(column=True, null=True).items() if k != "heat_mj_m2"},
            **{
                f"monthly_{name}": Output("A list by month for each surface.", "array", column=True, required=False)
                for name in MONTHLY_COLUMNS
            },
            "error": Output("Why a surface has no result, or null.", "string", column=True, null=True),
        },
    )
    total = part("BatchTotal", "Figures per m² are weighted by area.", outputs.heat_outputs() | figures(_TOTALS))
    monthly = part(
        "BatchMonthly", "Of all surfaces.", outputs.month_labels() | outputs.heat_outputs(column=True), required=False
    )
    sites = part(
        "BatchSites",
        "With several sites, the total of each.",
        {"name": Output("Of the site.", "string", column=True)}
        | outputs.heat_outputs(column=True)
        | figures(_TOTALS, column=True),
        required=False,
    )
    losses = outputs.heat_losses_output()
    reference_area = outputs.reference_area_output()


def run(call: Call) -> Result:
    """Annual heat on many surfaces.

    Each result is the single call's within 0.1%. A degenerate surface gets an `error` of its own and fails no other.
    Surfaces do not shade each other; give each a `horizon` for that. As CSV it is a row a surface.
    """
    sites = _sites(call.inputs)
    limits.check(
        "surfaces", len(call.inputs["surfaces"].id) * len(sites), limits.SURFACES, "surfaces", hint=_ASYNC_HINT
    )
    if not isinstance(call.inputs["weather"], list):
        return _at_one_site(call)
    calls = [Call(call.services, call.inputs | {"weather": site}) for site in sites]
    answers = [[each.answer(_at_one_site(each))] for each in calls]
    call.headers["X-Cache"] = max(each.headers["X-Cache"] for each in calls)  # "miss" if any was
    return merge_batches(answers, by_site=True)


def _at_one_site(call: Call) -> Result:
    collector, given = call.collector(), call.inputs
    options = call.given("north_angle", "coverage", "count", "area", "period", "monthly")
    surroundings, operation = inputs.pick(Surface, given), inputs.pick(Operation, given)
    return annual_heat_batch(call.site(), collector, given["surfaces"], surroundings, operation, **options)


def split(services: Services, given: Any) -> list[dict[str, Any]]:
    """A job's unchecked request as requests of one site and a slice of the surfaces each, site by site."""
    loaded = BatchRequest().load(given)
    load_collector(services, loaded["collector"])
    inputs.pick(Operation, loaded)
    sites, columns = _sites(given), as_columns(given["surfaces"])
    count = len(columns["id"])
    limits.check("surfaces", count * len(sites), limits.JOB_SURFACES, "surfaces")
    limits.check("monthly", count * len(sites) * loaded["monthly"], limits.SURFACES, "surfaces with monthly lists")
    slices = [
        {name: column[first : first + _PART_SURFACES] for name, column in columns.items()}
        for first in range(0, count, _PART_SURFACES)
    ]
    return [given | {"weather": site, "surfaces": surfaces} for site in sites for surfaces in slices]


def merge(given: Mapping[str, Any], answers: Sequence[Result]) -> Result:
    """The whole answer, from the JSON answers to what `split` gave."""
    parts = [answer | {"warnings": [Notice(**notice) for notice in answer["warnings"]]} for answer in answers]
    each = len(parts) // len(_sites(given))
    sites = [parts[first : first + each] for first in range(0, len(parts), each)]
    return merge_batches(sites, by_site=isinstance(given["weather"], list)) | {"version": answers[0]["version"]}


def _sites(given: Mapping[str, Any]) -> list[Any]:
    return given["weather"] if isinstance(given["weather"], list) else [given["weather"]]


def _csv(result: Result) -> bytes:
    columns = {name: values for name, values in result["surfaces"].items() if not name.startswith("monthly_")}
    if "monthly" in result:
        labels = result["monthly"]
        for index, heat in enumerate(np.asarray(result["surfaces"]["monthly_heat_kwh"]).T):
            year = f"{labels['year'][index]}_" if "year" in labels else ""
            columns[f"heat_kwh_{year}{labels['month'][index]:02}"] = heat
    return to_csv(columns)


blueprint = Endpoint(
    name="annual-heat/batch",
    run=run,
    takes=BatchRequest,
    gives=BatchAnswer,
    example={
        "weather": "greensboro",
        "collector": "winkler-variosol-a",
        "surfaces": [
            {"id": "roof", "tilt": 35, "azimuth": 180, "area": 24},
            {"id": "east wall", "normal": [1, 0, 0], "area": 12},
            {"id": "south wall", "vertices": [[0, 0, 0], [6, 0, 0], [6, 0, 3], [0, 0, 3]]},
        ],
    },
    formats={"csv": _csv},
    split=split,
    merge=merge,
).blueprint()
