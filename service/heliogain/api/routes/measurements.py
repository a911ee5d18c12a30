"""/v1/measurements"""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from flask import Response, request
from flask_smorest import Blueprint
from marshmallow import Schema, ValidationError
from werkzeug.exceptions import RequestEntityTooLarge

from heliogain import limits
from heliogain.api import openapi
from heliogain.api.body import explain, json_response, parse_json, to_json
from heliogain.api.endpoint import Call
from heliogain.api.inputs import pick
from heliogain.api.jobs import offer
from heliogain.api.measurements_answer import ColumnsAnswer, MeasurementsAnswer
from heliogain.api.measurements_config import MeasurementsConfig
from heliogain.api.services import Services, current_services
from heliogain.errors import InputError, LimitError, quoted
from heliogain.json_schema import standalone
from heliogain.studies.field_size import field_size
from heliogain.studies.measurements import Column, Layout, Options, Plant, list_columns, measurements
from heliogain.studies.surface import Surface

blueprint = Blueprint("measurements", __name__)

_SCHEMA = MeasurementsConfig()
_EXAMPLE = {"lat": 47.05, "lon": 15.44, "tilt": 30, "timezone": "UTC", "collector": "winkler-variosol-a", "area": 20}


def render(services: Services, files: Sequence[bytes], config: Any) -> tuple[bytes, dict[str, str]]:
    """The answer for these files and the unchecked `config`, with its headers. Needs no request."""
    with _within_config():
        call = Call(services, _SCHEMA.load(config))
        plant, layout, columns = _plant(call), *_layout(call.inputs)
        options = Options(**call.inputs["power_check"], **call.inputs["day_classes"], **call.inputs["fit"])
        result = measurements(files, plant, services.registry, columns=columns, layout=layout, options=options)
    return to_json(call.answer(result)), {"Content-Type": "application/json", **call.headers}


offer.JOB_KINDS["measurements"] = offer.JobKind(
    render=lambda services, config, files, _: render(services, files, config)
)


def read_request() -> tuple[list[bytes], Any]:
    """The files and the unchecked `config` of the current request."""
    if request.mimetype != "multipart/form-data":
        raise InputError("body", "Send multipart form data, as with curl -F file=@log.csv -F config=@plant.json.")
    for name in list(request.args)[:1]:
        raise InputError(name[:80], "This endpoint takes no query. Put it in `config`.")
    request.max_content_length = limits.MEASUREMENT_BYTES + limits.MEASUREMENT_CONFIG_BYTES
    request.max_form_memory_size = limits.MEASUREMENT_CONFIG_BYTES
    try:
        form, uploads = request.form, request.files
    except RequestEntityTooLarge:
        raise LimitError(
            "body",
            f"The limits are {limits.MEASUREMENT_BYTES // limits.MIB} MiB for the files, {limits.MEASUREMENT_FILES} "
            "files, and 1 MiB for a part with no file name.",
        ) from None
    for name in sorted({*form, *uploads} - {"file", "config"}):
        raise InputError(name[:80] or "body", f"{quoted(name)} is not known. The parts are `file` and `config`.")
    files, configs = (
        [upload.read() for upload in uploads.getlist(name)] + [text.encode() for text in form.getlist(name)]
        for name in ("file", "config")
    )
    if len(configs) > 1:
        raise InputError("config", "Send one `config`, for all the files.")
    limits.check("config", sum(map(len, configs)), limits.MEASUREMENT_CONFIG_BYTES, "bytes")
    try:
        return files, parse_json(configs[0], "config") if configs else {}
    except json.JSONDecodeError as error:
        raise InputError("config", f"This is not JSON: {explain(error)}") from None


@contextmanager
def _within_config() -> Iterator[None]:
    """Lay errors on `config.…`, wherever shared code names only the field."""
    try:
        yield
    except ValidationError as error:
        raise ValidationError({"config": {error.field_name: error.messages}}) from None
    except InputError as error:
        if error.field.partition(".")[0] in ("file", "config"):
            raise
        raise type(error)(f"config.{error.field}", error.message) from error


def _plant(call: Call) -> Plant:
    given = call.inputs
    collector = call.collector() if "collector" in given else None
    if "area" not in given and (collector is None or not ("count" in given or collector.areas.sized)):
        raise InputError("area", "This field is required, unless a `collector` with a size gives it.")
    if collector is None and "count" in given:
        raise InputError("count", "Counts nothing without a `collector`. Give one, or only `area`.")
    area = field_size(collector, count=given.get("count"), area=given.get("area"))[1] if collector else given["area"]
    plant = {"collector": collector, "area": area, "counted": "count" in given, "surface": pick(Surface, given)}
    return pick(Plant, given | plant | {"area_stated": bool(given.keys() & {"area", "count"})})


def _layout(config: dict[str, Any]) -> tuple[Layout, dict[str, Column]]:
    named = dict(config.get("columns", {}))
    layout = pick(Layout, config | {"time": named.pop("time", None)})
    return layout, {role: Column(column) if isinstance(column, str) else column for role, column in named.items()}


def _operation(name: str, gives: type[Schema], meaning: str, *required: str, job: bool = False) -> dict[str, Any]:
    file = {"type": "string", "format": "binary", "contentMediaType": "application/octet-stream"}
    parts = {
        "file": {"description": "CSV, TOA5 or xlsx; plain, gzipped or zipped.", "type": "array", "items": file},
        "config": standalone(_SCHEMA) | {"examples": [_EXAMPLE]},
    }
    form = {
        "schema": {"type": "object", "properties": parts, "required": list(required), "additionalProperties": False},
        "encoding": {"config": {"contentType": "application/json"}},
    }
    return {
        "operationId": f"post-{name}",
        "tags": ["studies"],
        "requestBody": {"required": True, "content": {"multipart/form-data": form}},
        "responses": openapi.responses(gives, {200: meaning}) | (offer.ACCEPTED if job else {}),
        "parameters": [offer.PREFER] * job,
    }


@openapi.route(
    blueprint,
    "POST",
    "/v1/measurements",
    **_operation("measurements", MeasurementsAnswer, "The plant beside its model.", "file", "config", job=True),
)
def analyse() -> Response:
    """A measured plant beside its collector's model.

    Gives heat by day and month, efficiency points, the ISO 24194 power check, fitted parameters and the data's faults.
    A table of steady test points gives the points and the fit.
    """
    files, config = read_request()
    if files and offer.job_wanted():
        with _within_config():  # a wrong config is refused at once
            _plant(Call(current_services(), _SCHEMA.load(config)))
        if accepted := offer.submit("measurements", config, files=files):
            return accepted
    body, headers = render(current_services(), files, config)
    return Response(body, headers=headers)


@openapi.route(
    blueprint,
    "POST",
    "/v1/measurements/columns",
    **_operation("measurements-columns", ColumnsAnswer, "Each file's columns.", "file"),
)
def columns() -> Response:
    """A file's columns, with suggested roles and units.

    The first lines of a text file are enough.
    """
    files, config = read_request()
    with _within_config():
        return json_response(list_columns(files, _layout(_SCHEMA.load(config))[0]))
