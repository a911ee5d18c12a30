"""The browser workbench: its page, its files, and the chart library from the installed plotly package."""

import gzip
import hashlib
from functools import cache
from importlib.resources import files
from pathlib import Path

from flask import Blueprint, Response, request, send_from_directory

import heliogain

_FILES = Path(heliogain.__file__).parent / "web"
# Not left to the system's table: Windows may call a script text/plain, and browsers then refuse it as a module.
_MEDIA_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_DAY = 86_400  # s

blueprint = Blueprint("workbench", __name__)


@blueprint.get("/")
def page() -> Response:
    """The workbench's page."""
    return asset("index.html")


@blueprint.get("/workbench/<path:name>")
def asset(name: str) -> Response:
    """One of the workbench's files."""
    # Browsers check each file's ETag at every visit, so that they never mix the modules of two releases.
    return send_from_directory(_FILES, name, mimetype=_MEDIA_TYPES.get(Path(name).suffix))


@blueprint.get("/workbench/plotly.min.js")
def chart_library() -> Response:
    """Plotly, gzipped where the browser takes that."""
    packed, digest = _packed_library()
    if request.accept_encodings["gzip"]:
        response = Response(packed, mimetype="text/javascript", headers={"Content-Encoding": "gzip"})
    else:
        response = Response(gzip.decompress(packed), mimetype="text/javascript")
    response.set_etag(digest, weak=True)
    response.vary.add("Accept-Encoding")
    response.cache_control.max_age = _DAY
    response.make_conditional(request)
    return response


@cache
def _packed_library() -> tuple[bytes, str]:
    script = (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
    return gzip.compress(script, compresslevel=4), hashlib.sha256(script).hexdigest()[:32]
