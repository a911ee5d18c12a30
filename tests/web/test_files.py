"""How the workbench's files are served, and what they may not contain."""

import re
from pathlib import Path

import pytest

import heliogain

WEB = Path(heliogain.__file__).parent / "web"
SOURCES = {path.relative_to(WEB).as_posix(): path.read_text("utf-8") for path in WEB.rglob("*.*")}


@pytest.mark.parametrize(
    ("path", "media_type", "caching"),
    [
        ("/", "text/html", "no-cache"),
        ("/workbench/js/main.js", "text/javascript", "no-cache"),
        ("/workbench/style/page.css", "text/css", "no-cache"),
        ("/workbench/plotly.min.js", "text/javascript", "max-age=86400"),
    ],
)
def test_a_file_is_sent_once(api, path, media_type, caching):
    first = api.request("GET", path)
    assert (first.headers["Content-Type"].partition(";")[0], first.headers["Cache-Control"]) == (media_type, caching)
    assert api.request("GET", path, headers={"If-None-Match": first.headers["ETag"]}).status_code == 304


def test_the_chart_library_is_packed_for_those_who_accept_that(api):
    packed, plain = (
        api.request("GET", "/workbench/plotly.min.js", headers={"Accept-Encoding": encoding})
        for encoding in ("gzip", "identity")
    )
    assert packed.content == plain.content
    assert int(packed.headers["Content-Length"]) < int(plain.headers["Content-Length"]) / 2


@pytest.mark.parametrize("name", ["missing.js", "js", "..%2Fsettings.py"])
def test_nothing_else_is_served(api, name):
    assert api.request("GET", f"/workbench/{name}").status_code == 404


def test_no_source_writes_markup_or_names_a_collector_type(registry):
    types = "|".join(map(re.escape, registry.types))
    forbidden = re.compile(rf"""innerHTML|outerHTML|insertAdjacentHTML|document\.write|["'`]({types})["'`]""")
    assert len(SOURCES) > 20
    assert {name: found[0] for name, text in SOURCES.items() if (found := forbidden.search(text))} == {}
