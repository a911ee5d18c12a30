import re

from openapi_spec_validator import OpenAPIV31SpecValidator


def operations(api):
    for path, methods in api.document["paths"].items():
        yield from ((path, method, operation) for method, operation in methods.items() if method != "parameters")


def test_the_document_is_valid_openapi_3_1(api):
    OpenAPIV31SpecValidator(api.document).validate()
    assert api.document["components"]["schemas"]["AnnualHeatRequest"]["properties"]["tilt"]["x-unit"] == "degrees"


def test_every_study_has_an_example_that_runs(api):
    ran = []
    for path, method, operation in operations(api):
        if operation["tags"] != ["studies"]:
            continue
        if method == "get":
            answer = api.get(path, **{p["name"]: p["example"] for p in operation["parameters"] if "example" in p})
        elif "application/json" in operation["requestBody"]["content"]:
            answer = api.post(path, **operation["requestBody"]["content"]["application/json"]["example"])
        else:
            continue
        assert {"inputs", "warnings", "version"} <= answer.keys()
        ran.append(path)
    assert ran.count("/v1/annual-heat") == 2


def test_every_request_field_is_described(api):
    schemas = api.document["components"]["schemas"]
    requests = {name: schema for name, schema in schemas.items() if schema.get("additionalProperties") is False}
    bare = [
        f"{name}.{key}"
        for name, s in requests.items()
        for key, field in s["properties"].items()
        if not field.get("description")
    ]
    assert "AnnualHeatRequest" in requests
    assert bare == []


def test_the_docs_page_needs_no_other_host(api):
    page = api.request("GET", "/docs").text
    links = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(links) >= 3
    assert all("//" not in link and api.request("GET", f"/{link}").ok for link in links)
