"""The OpenAPI document, and a page that shows it with no outside address."""

from pathlib import Path

import flask_swagger_ui
from flask import Blueprint, Response, current_app, send_from_directory

DOCUMENT = "heliogain.openapi"

_ASSETS = Path(flask_swagger_ui.__file__).parent / "dist"
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Heliogain API</title>
<link rel="icon" href="docs/favicon-32x32.png">
<link rel="stylesheet" href="docs/swagger-ui.css">
<div id="api"></div>
<script src="docs/swagger-ui-bundle.js"></script>
<script src="docs/start.js"></script>
</html>
"""
_START = """fetch("openapi.json").then((response) => response.json()).then((spec) => {
  // Swagger UI would fill each object in a query with made-up values, and send those. As text, it starts empty.
  for (const operation of Object.values(spec.paths).flatMap(Object.values)) {
    for (const parameter of (operation.parameters ?? []).filter((each) => each.content)) {
      const names = Object.keys(parameter.content["application/json"].schema.properties ?? {});
      parameter.description += ` A JSON object${names.length ? ` with ${names.join(", ")}` : ""}.`;
      parameter.schema = {type: "string"};
      delete parameter.content;
    }
  }
  SwaggerUIBundle({spec, dom_id: "#api", validatorUrl: null, tryItOutEnabled: true});
});
"""

# Routes on Flask's own kind of blueprint stay out of the document.
blueprint = Blueprint("pages", __name__)


@blueprint.get("/openapi.json")
def document() -> Response:
    """The OpenAPI document."""
    return Response(current_app.extensions[DOCUMENT], mimetype="application/json")


@blueprint.get("/docs")
def page() -> Response:
    """The page that shows the document."""
    return Response(_PAGE, mimetype="text/html")


@blueprint.get("/docs/<name>")
def asset(name: str) -> Response:
    """The page's script, or one of Swagger UI's files."""
    if name == "start.js":
        return Response(_START, mimetype="text/javascript")
    return send_from_directory(_ASSETS, name, max_age=3600)
