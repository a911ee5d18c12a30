"""The service against the snapshot of what it has promised, and proof that the comparison can fail."""

import json

import pytest

from tests.compatibility.contract import SNAPSHOT, Comparison, current

GONE = object()
REQUEST, ANSWER = "components schemas AnnualHeatRequest", "components schemas HeatTotal"
ROUTE = "paths /v1/annual-heat"


def test_no_change_breaks_a_caller(api):
    assert Comparison(json.loads(SNAPSHOT.read_text()), current(api.get)).breaks() == []


def breaks_after(path, change):
    old, new = json.loads(SNAPSHOT.read_text()), json.loads(SNAPSHOT.read_text())
    *parents, last = [int(key[1:]) if key.startswith("#") else key for key in path.split()]
    holder = new
    for key in parents:
        holder = holder[key]
    if change is GONE:
        del holder[last]
    else:
        holder[last] = change(holder[last]) if callable(change) else change
    return " ".join(Comparison(old, new).breaks())


@pytest.mark.parametrize(
    ("path", "change", "told"),
    [
        (ROUTE, GONE, "POST /v1/annual-heat is gone"),
        (f"{ROUTE} get operationId", "heat", "operationId"),
        (f"{ROUTE} get parameters", lambda old: [p for p in old if p["name"] != "albedo"], "query:albedo is gone"),
        (f"{ROUTE} get parameters", lambda old: [p | {"required": True} for p in old], "query:albedo is now required"),
        (f"{ROUTE} get security", lambda old: old[:-1], "authenticate"),
        (f"{ROUTE} get responses 202", GONE, "status 202"),
        (f"{ROUTE} get responses 200 content text/csv", GONE, "text/csv is gone"),
        (f"{ROUTE} get responses 200 headers X-Cache", GONE, "X-Cache"),
        (f"{REQUEST} properties azimuth", GONE, "body.azimuth is gone"),
        (f"{REQUEST} required", lambda old: [*old, "azimuth"], "azimuth is now required"),
        (f"{REQUEST} properties tilt maximum", 90, "tilt: maximum"),
        (f"{REQUEST} properties tilt exclusiveMinimum", 0, "tilt: exclusiveMinimum"),
        (f"{REQUEST} properties tilt type", "integer", "tilt: the type"),
        (f"{REQUEST} properties tilt x-unit", "radians", "tilt: x-unit"),
        (f"{REQUEST} properties sky_model enum", lambda old: old[:-1], "sky_model: an enum value"),
        (f"{REQUEST} properties sky_model default", "isotropic", "sky_model: the default"),
        (f"{REQUEST} properties albedo default", 0.25, "albedo: the default"),
        (f"{REQUEST} properties albedo anyOf", lambda old: old[:1], "albedo: the type"),
        (f"{REQUEST} properties albedo anyOf #1 items maximum", 0.5, "albedo[]: maximum"),
        (f"{REQUEST} properties weather anyOf #0 pattern", "^[a-z]+$", "weather: pattern"),
        (f"{ANSWER} properties heat_kwh", GONE, "total.heat_kwh is gone"),
        (f"{ANSWER} properties heat_kwh type", ["number", "null"], "total.heat_kwh: the type"),
        (f"{ANSWER} properties heat_kwh", lambda old: {"anyOf": [old, {"type": "array"}]}, "heat_kwh: the type"),
        (f"{ANSWER} required", [], "heat_kwh is no longer always there"),
        ("components securitySchemes header name", "X-Key", "key scheme header"),
        ("x-collector-types flat properties a1", GONE, "flat.a1 is gone"),
        ("x-collector-ids #0", GONE, "is gone"),
    ],
)
def test_a_breaking_change_is_caught(path, change, told):
    assert told in breaks_after(path, change)


@pytest.mark.parametrize(
    ("path", "change"),
    [
        ("paths /v1/new", {"get": {"responses": {}}}),
        (f"{ROUTE} get parameters", lambda old: [*old, {"name": "new", "in": "query", "schema": {}}]),
        (f"{REQUEST} properties new", {"type": "number"}),
        (f"{REQUEST} required", []),
        (f"{REQUEST} properties tilt maximum", 360),
        (f"{REQUEST} properties tilt", lambda old: {"anyOf": [old, {"type": "array"}]}),
        (f"{REQUEST} properties sky_model enum", lambda old: [*old, "new"]),
        (f"{ANSWER} properties new", {"type": "number"}),
        (f"{ANSWER} properties efficiency type", "number"),
    ],
)
def test_an_addition_passes(path, change):
    assert breaks_after(path, change) == ""
