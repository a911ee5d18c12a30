"""A study as an endpoint: one declaration gives its POST, its GET, its other formats and its documentation."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flask import Response, request
from flask_smorest import Blueprint
from marshmallow import Schema

from heliogain import __version__
from heliogain.api import openapi
from heliogain.api.body import read_json, to_json
from heliogain.api.collector_input import load_collector
from heliogain.api.query import parse_query
from heliogain.api.services import Services, current_services
from heliogain.api.weather_input import describe_weather, load_site
from heliogain.collectors.loaded import LoadedCollector
from heliogain.errors import InputError
from heliogain.fields import Choice, StrictSchema
from heliogain.studies.result import Result
from heliogain.weather import Site

MEDIA_TYPES = {"json": "application/json", "csv": "text/csv", "svg": "image/svg+xml", "dxf": "image/vnd.dxf"}

_HEADERS = {
    "X-Cache": {"description": "Whether the site was reused.", "schema": {"type": "string", "enum": ["hit", "miss"]}},
    "X-Warnings": {"description": "The codes of the answer's warnings, if any.", "schema": {"type": "string"}},
}


@dataclass
class Call:
    """One run of a study: its checked inputs, and the way from them to a site and a collector."""

    services: Services
    inputs: dict[str, Any]
    headers: dict[str, str] = field(default_factory=dict)
    resolved: dict[str, Any] = field(default_factory=dict)

    def site(self) -> Site:
        """The site of the `weather` input."""
        site, reused = load_site(self.services, self.inputs["weather"])
        self.headers["X-Cache"] = "hit" if reused else "miss"
        self.resolved["weather"] = describe_weather(self.inputs["weather"], site)
        return site

    def collector(self) -> LoadedCollector:
        """The collector of the `collector` input."""
        collector = load_collector(self.services, self.inputs["collector"])
        self.resolved["collector"] = collector.describe()
        return collector

    def given(self, *names: str) -> dict[str, Any]:
        """Those of the named inputs that are present, to pass on as keywords."""
        return {name: self.inputs[name] for name in names if name in self.inputs}

    def answer(self, result: Result) -> Result:
        """A study's result with all of its inputs, each warning once, and the version."""
        inputs = self.inputs | result.get("inputs", {}) | self.resolved
        warnings = list(dict.fromkeys(result["warnings"]))
        if warnings:  # a CSV or a drawing has no other place for them
            codes = dict.fromkeys(notice.code for notice in warnings)
            self.headers["X-Warnings"] = ", ".join(code.encode("unicode_escape").decode() for code in codes)
        return result | {"inputs": inputs, "warnings": warnings, "version": __version__}


@dataclass(frozen=True, kw_only=True)
class Endpoint:
    """`run` calls one study. Its docstring is the endpoint's summary, then its description."""

    name: str
    run: Callable[[Call], Result]
    takes: type[StrictSchema]
    gives: type[Schema]
    example: Mapping[str, Any]
    get: bool = False
    formats: Mapping[str, Callable[[Result], bytes]] = field(default_factory=dict)
    """Writers for `format`, besides JSON. The keys are among `MEDIA_TYPES`."""

    @cached_property
    def schema(self) -> Schema:
        """One instance serves all requests."""
        return self.takes()

    @cached_property
    def format_schema(self) -> Schema:
        """What a POST takes in its query."""
        formats = Choice("The form of the answer.", ["json", *self.formats], load_default="json")
        return StrictSchema.from_dict({"format": formats})()

    def render(self, services: Services, given: Any, form: str) -> tuple[bytes, dict[str, str]]:
        """The answer to the unchecked inputs `given`, in the format `form`, with its headers. Needs no request."""
        call = Call(services, self.schema.load(given))
        answer = call.answer(self.run(call))
        body = to_json(answer) if form == "json" else self.formats[form](answer)
        media_type = MEDIA_TYPES[form] + ("; charset=utf-8" if form == "csv" else "")
        return body, {"Content-Type": media_type, **call.headers}

    def blueprint(self) -> Blueprint:
        """The routes, at `/v1/` and the name."""
        routes = Blueprint(self.name.replace("/", "-"), __name__)
        for method in ("GET", "POST") if self.get else ("POST",):
            openapi.route(routes, method, f"/v1/{self.name}", **self._operation(method))(self._view)
        ENDPOINTS[self.name] = self
        return routes

    def read_request(self) -> tuple[Any, str]:
        """The current request's unchecked inputs, and the format that it asks for."""
        if request.method != "POST":
            given = parse_query(request.args.items(multi=True), self.schema)
            options = {"format": given.pop("format")} if "format" in given else {}
        else:
            given, options = read_json(), request.args.to_dict()
            for name in options.keys() & self.schema.fields.keys():
                raise InputError(name, "In a POST this belongs in the JSON body, not in the query.")
            if isinstance(given, dict) and "format" in given:
                options["format"] = given.pop("format")
        return given, self.format_schema.load(options)["format"] if options else "json"

    def _view(self) -> Response:
        body, headers = self.render(current_services(), *self.read_request())
        return Response(body, headers=headers)

    def _operation(self, method: str) -> dict[str, Any]:
        summary, _, description = (inspect.getdoc(self.run) or "").partition("\n\n")
        content = openapi.json_content(self.gives) | {
            MEDIA_TYPES[f]: {"schema": {"type": "string"}} for f in self.formats
        }
        operation: dict[str, Any] = {
            "operationId": f"{method.lower()}-{self.name.replace('/', '-')}",
            "tags": ["studies"],
            "summary": summary,
            "description": description,
            "parameters": openapi.query_parameters(self.format_schema),
            "responses": {"200": {"description": summary, "headers": _HEADERS, "content": content}} | openapi.PROBLEMS,
        }
        if method == "GET":
            operation["parameters"][:0] = openapi.query_parameters(self.schema, self.example)
        else:
            operation["requestBody"] = {"required": True, "content": openapi.json_content(self.takes, self.example)}
        return operation


ENDPOINTS: dict[str, Endpoint] = {}
"""Every endpoint that has routes, by name."""
