"""A study as an endpoint: one declaration gives its POST, its GET, its other formats and its documentation."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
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
from heliogain.api.jobs import offer
from heliogain.api.query import parse_query
from heliogain.api.services import Services, current_services
from heliogain.api.weather_input import describe_weather, load_site, unknown_id
from heliogain.collectors.loaded import LoadedCollector
from heliogain.errors import InputError, Notice
from heliogain.fields import Choice, StrictSchema
from heliogain.storage.weather_store import WeatherStore
from heliogain.studies.result import Result
from heliogain.weather import SAMPLES, Site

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
        self.headers |= _warnings_header(warnings)
        return result | {"inputs": inputs, "warnings": warnings, "version": __version__}


def _warnings_header(warnings: list[Notice]) -> dict[str, str]:
    # A CSV or a drawing has no other place for them.
    codes = dict.fromkeys(notice.code.encode("unicode_escape").decode() for notice in warnings)
    return {"X-Warnings": ", ".join(codes)} if codes else {}


class _RehearsedError(Exception):
    """The inputs have passed every check that comes before the work."""


class _Rehearsal(Call):
    """A call that stops where the work would begin: once the study has its site."""

    def site(self) -> Site:
        super().site()
        raise _RehearsedError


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
    split: Callable[[Services, Any], list[Any]] | None = None
    """Checks a job's inputs, and divides them into requests that workers run side by side."""
    merge: Callable[[Any, list[dict[str, Any]]], Result] | None = None
    """With `split`: the whole answer, from the job's inputs and the JSON answers of its parts."""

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
        return self._write(call.answer(self.run(call)), form, call.headers)

    def _write(self, answer: Result, form: str, headers: Mapping[str, str]) -> offer.Rendered:
        body = to_json(answer) if form == "json" else self.formats[form](answer)
        media_type = MEDIA_TYPES[form] + ("; charset=utf-8" if form == "csv" else "")
        return body, {"Content-Type": media_type, **headers}

    def blueprint(self) -> Blueprint:
        """The routes, at `/v1/` and the name."""
        routes = Blueprint(self.name.replace("/", "-"), __name__)
        for method in ("GET", "POST") if self.get else ("POST",):
            openapi.route(routes, method, f"/v1/{self.name}", **self._operation(method))(self._view)
        ENDPOINTS[self.name] = self
        offer.JOB_KINDS[self.name] = offer.JobKind(
            render=lambda services, given, _, form: self.render(services, given, form), merge=self._merge
        )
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
        services, (given, form) = current_services(), self.read_request()
        if offer.job_wanted() and (accepted := self._submit(services, given, form)):
            return accepted
        body, headers = self.render(services, given, form)
        return Response(body, headers=headers)

    def _submit(self, services: Services, given: Any, form: str) -> Response | None:
        """Make a job, unless the inputs can be refused without doing the work."""
        if self.split:
            parts = self.split(services, given)
            store = WeatherStore(services.data_dir)
            for weather in (part.get("weather") for part in parts):
                if isinstance(weather, str) and weather not in SAMPLES and weather not in store:
                    raise InputError("weather", unknown_id(store, weather))
            return offer.submit(self.name, given, form=form, parts=parts)
        call = _Rehearsal(services, self.schema.load(given))
        if "collector" in call.inputs and "ranges" not in call.inputs:  # ranges may give what a collector lacks
            call.collector()
        if "weather" in call.inputs:
            with suppress(_RehearsedError):
                self.run(call)
        return offer.submit(self.name, given, form=form)

    def _merge(self, given: Any, answers: list[dict[str, Any]], form: str) -> offer.Rendered:
        assert self.merge is not None
        answer = self.merge(given, answers)
        warnings = list(dict.fromkeys(answer["warnings"]))
        return self._write(answer | {"warnings": warnings, "version": __version__}, form, _warnings_header(warnings))

    def _operation(self, method: str) -> dict[str, Any]:
        summary, _, description = (inspect.getdoc(self.run) or "").partition("\n\n")
        content = openapi.json_content(self.gives) | {
            MEDIA_TYPES[f]: {"schema": {"type": "string"}} for f in self.formats
        }
        answered = {"description": summary, "headers": _HEADERS, "content": content}
        operation: dict[str, Any] = {
            "operationId": f"{method.lower()}-{self.name.replace('/', '-')}",
            "tags": ["studies"],
            "summary": summary,
            "description": description,
            "parameters": [*openapi.query_parameters(self.format_schema), offer.PREFER],
            "responses": {"200": answered} | offer.ACCEPTED | openapi.PROBLEMS,
        }
        if method == "GET":
            operation["parameters"][:0] = openapi.query_parameters(self.schema, self.example)
        else:
            operation["requestBody"] = {"required": True, "content": openapi.json_content(self.takes, self.example)}
        return operation


ENDPOINTS: dict[str, Endpoint] = {}
"""Every endpoint that has routes, by name."""
