"""Who may call: holders of a key, or with no keys set, anything but another site's page."""

import hashlib
import hmac
import ipaddress
import re
import socket
from collections.abc import Iterable
from urllib.parse import unquote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Forbidden, HTTPException, TooManyRequests, Unauthorized

from heliogain.api.middleware.headers import is_listed
from heliogain.api.problems import problem_response
from heliogain.errors import quoted
from heliogain.settings import Settings
from heliogain.storage.rate_limit import RateLimit
from heliogain.storage.redis_link import RedisLink

KEY_NUMBER = "heliogain.key"
"""Where the environ holds the place of the caller's key in the operator's list, from 1."""

_READING = ("GET", "HEAD")
_GUARDED = re.compile(r"/*(v1|metrics)(/|$)")  # the router takes several slashes as one


def is_guarded(path: str) -> bool:
    """Whether the path needs a key, where keys are set."""
    return _GUARDED.match(path) is not None


class Access:
    """Refuses a request for a guarded path before any of its body is read."""

    def __init__(self, app: WSGIApplication, settings: Settings, redis: RedisLink | None) -> None:
        self._app, self._origins = app, settings.cors_origins
        self._digests = [_digest(key) for key in settings.api_keys]
        self._hosts = {"127.0.0.1", "localhost", socket.gethostname().lower(), *settings.allowed_hosts}
        callers = [digest.hex()[:16] for digest in self._digests]
        self._rate = RateLimit(settings.requests_per_minute, callers, redis) if settings.requests_per_minute else None

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if is_guarded(environ["PATH_INFO"]):
            key_in_query = _take_key_from_query(environ)
            try:
                if self._digests:
                    self._check_key(environ, key_in_query)
                else:
                    self._check_site(environ)
            except HTTPException as refusal:
                return problem_response(refusal)(environ, start_response)
        return self._app(environ, start_response)

    def _check_key(self, environ: WSGIEnvironment, key_in_query: str) -> None:
        scheme, _, token = environ.get("HTTP_AUTHORIZATION", "").partition(" ")
        bearer = token.strip() if scheme.lower() == "bearer" else ""
        in_query = key_in_query if environ["REQUEST_METHOD"] in _READING else ""
        offered = [_digest(key) for key in (bearer, environ.get("HTTP_X_API_KEY"), in_query) if key]
        # Digests have one length, and every one is compared, so the time taken tells nothing about a key.
        matches = [
            i for digest in offered for i, known in enumerate(self._digests) if hmac.compare_digest(digest, known)
        ]
        if not matches:
            how = "Send it as `Authorization: Bearer KEY` or `X-API-Key: KEY`, or in a GET as `api_key=KEY`."
            cause = "The API key is not valid." if offered else "An API key is needed."
            raise Unauthorized(f"{cause} {how}", www_authenticate=WWWAuthenticate("Bearer"))
        environ[KEY_NUMBER] = matches[0] + 1
        if self._rate and environ["PATH_INFO"] != "/metrics" and (wait := self._rate.count(matches[0])):
            raise TooManyRequests(
                f"This key has made its {self._rate.per_minute:,} requests of the minute. Try again in {wait} s.",
                retry_after=wait,
            )

    def _check_site(self, environ: WSGIEnvironment) -> None:
        host = environ.get("HTTP_HOST", "localhost").lower()
        name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0].removesuffix(".")
        # A site can point its own name at this machine, and its pages then count as ours (DNS rebinding).
        if name not in self._hosts and not name.endswith(".localhost") and not _is_address(name):
            raise Forbidden(
                f"With no API keys set, the service does not answer to the name {quoted(name)}. The operator can "
                "add it to HELIOGAIN_ALLOWED_HOSTS, or set HELIOGAIN_API_KEYS."
            )
        # A browser names the page's origin in every request that could write, forms included. Programs name none.
        origin = environ.get("HTTP_ORIGIN")
        if origin is None or environ["REQUEST_METHOD"] in _READING:
            return
        if origin.lower().partition("://")[2] != host and not is_listed(origin, self._origins):
            raise Forbidden(
                f"Pages of {quoted(origin)} may not call this service. The operator can add that origin to "
                "HELIOGAIN_CORS_ORIGINS."
            )


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode(errors="replace")).digest()


def _take_key_from_query(environ: WSGIEnvironment) -> str:
    """Remove `api_key`, so that no view takes it for an input or repeats it, and return its value."""
    query = environ.get("QUERY_STRING", "")
    if "api_key=" not in query:
        return ""
    pairs = query.split("&")
    environ["QUERY_STRING"] = "&".join(pair for pair in pairs if not pair.startswith("api_key="))
    # A key holds no space, so a plus sign stands for itself.
    return next((unquote(pair.partition("=")[2]) for pair in pairs if pair.startswith("api_key=")), "")


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True
