"""Gives each request an id, a line in the log and a place in the metrics."""

import logging
import random
import re
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import request

from heliogain.api import metrics
from heliogain.api.middleware.access import KEY_NUMBER
from heliogain.logs import request_id

log = logging.getLogger("heliogain.request")

_ROUTE = "heliogain.route"
_USABLE_ID = re.compile(r"[\w.:-]{1,64}", re.ASCII)
_POLLED = ("/healthz", "/metrics")


def note_route() -> None:
    """For Flask to call before a view: only it knows the rule that matched."""
    if rule := request.url_rule:
        request.environ[_ROUTE] = rule.rule


class Record:
    """Keeps a caller's or a proxy's `X-Request-ID`. Neither the query nor any other header is logged."""

    def __init__(self, app: WSGIApplication) -> None:
        self._app = app

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        began, identifier = time.perf_counter(), environ.get("HTTP_X_REQUEST_ID", "")
        if not _USABLE_ID.fullmatch(identifier):
            identifier = f"{random.getrandbits(128):032x}"

        def start(status: str, headers: list[tuple[str, str]], *rest: Any) -> Any:
            _record(environ, int(status[:3]), dict(headers).get("X-Cache"), time.perf_counter() - began)
            return start_response(status, [*headers, ("X-Request-ID", identifier)], *rest)

        token = request_id.set(identifier)
        try:
            return self._app(environ, start)
        finally:
            request_id.reset(token)


def _record(environ: WSGIEnvironment, status: int, site: str | None, seconds: float) -> None:
    method, path = environ["REQUEST_METHOD"], environ["PATH_INFO"]
    with suppress(OSError):  # a full or cleaned temporary folder must cost no answer
        metrics.record(route=environ.get(_ROUTE, "none"), method=method, status=status, seconds=seconds, site=site)
    level = logging.ERROR if status >= 500 else logging.DEBUG if status < 400 and path in _POLLED else logging.INFO
    if log.isEnabledFor(level):
        fields = {"method": method, "path": path, "status": status, "ms": round(seconds * 1000, 2)}
        fields |= {"client": environ.get("REMOTE_ADDR"), "key": environ.get(KEY_NUMBER), "cache": site}
        # `log.log` would walk the stack for a file name that is never shown.
        log.handle(log.makeRecord(log.name, level, "", 0, "request", (), None, extra={"fields": fields}))
