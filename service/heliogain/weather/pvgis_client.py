"""Fetches a typical year from PVGIS, within the limits of its "API non-interactive service" page."""

import threading
import time

import orjson
import requests

from heliogain.errors import InputError, UnavailableError, quoted
from heliogain.limits import MIB

_PAUSE = 0.25  # s between one process's calls, so that seven of them stay under PVGIS's 30 a second
_RETRY_WAITS = (0.5, 1.5)  # s
_BUSY = (429, 529)  # too many calls, and too many computations at once
_TIMEOUT = (5, 30)  # s to connect, and to wait for data
_DEADLINE = 45  # s for a whole answer
_LARGEST = 8 * MIB
_RETRY_AFTER = 10

_turn = threading.Lock()


def fetch_typical_year(base_url: str, *, lat: float, lon: float) -> bytes:
    """PVGIS's JSON. A place that it refuses is an `InputError`; any other failure an `UnavailableError`."""
    for wait in (*_RETRY_WAITS, None):
        status, body, asked = _get(f"{base_url.rstrip('/')}/tmy", {"lat": lat, "lon": lon, "outputformat": "json"})
        if status not in _BUSY:
            break
        if wait is None or asked > 2:
            raise UnavailableError("PVGIS is busy. Try again shortly.", retry_after=asked or _RETRY_AFTER)
        time.sleep(max(wait, asked))
    if status == 400:
        raise InputError(
            "weather",
            f"PVGIS has no typical year for latitude {lat:g}, longitude {lon:g}: {_reason(body)}. It covers land only. "
            "Check the signs (south and west are negative), or move a point on the coast inland.",
        )
    if status != 200:
        raise UnavailableError(f"PVGIS answered with status {status}.", retry_after=_RETRY_AFTER)
    return body


def _get(url: str, query: dict[str, float | str]) -> tuple[int, bytes, int]:
    """The status, the body, and the seconds that `Retry-After` asks for."""
    with _turn:
        time.sleep(_PAUSE)
    deadline, body = time.monotonic() + _DEADLINE, bytearray()
    try:
        # A redirect could lead anywhere, and only the operator says where this server may call.
        with requests.get(url, params=query, timeout=_TIMEOUT, allow_redirects=False, stream=True) as response:
            for block in response.iter_content(8192):
                body += block
                if len(body) > _LARGEST or time.monotonic() > deadline:
                    raise UnavailableError("PVGIS's answer is too large or too slow.", retry_after=_RETRY_AFTER)
    except requests.RequestException as error:  # its text would show the address, which may hold a password
        message = f"PVGIS cannot be reached ({type(error).__name__})."
        raise UnavailableError(message, retry_after=_RETRY_AFTER) from None
    asked = response.headers.get("Retry-After", "")
    return response.status_code, bytes(body), min(int(asked[:9]), 3600) if asked.isdecimal() else 0


def _reason(body: bytes) -> str:
    try:
        return quoted(orjson.loads(body)["message"], width=200)
    except (orjson.JSONDecodeError, KeyError, TypeError):
        return "it gave no reason"
