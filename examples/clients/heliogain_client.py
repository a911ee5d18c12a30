"""A Heliogain client that needs only Python's standard library (3.8 or later).

Run as a script, it finds the best orientation at a site and sizes a hot-water system there:

    python heliogain_client.py [WEATHER_FILE]
"""

from __future__ import annotations

import json
import os
import sys
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen


class RefusedError(Exception):
    """The service refused the request. The message says how to mend it."""


class Heliogain:
    """The address and the key default to HELIOGAIN_URL and HELIOGAIN_API_KEY."""

    def __init__(self, url: str | None = None, key: str | None = None) -> None:
        self.url = (url or os.environ.get("HELIOGAIN_URL", "http://127.0.0.1:8000")).rstrip("/")
        self.key = key or os.environ.get("HELIOGAIN_API_KEY", "")

    def study(self, name: str, **inputs: Any) -> dict[str, Any]:
        """The answer of /v1/`name`. Read its `warnings`."""
        return self._post(name, json.dumps(inputs).encode(), "application/json")

    def upload(self, path: str | Path, **options: Any) -> dict[str, Any]:
        """Store a weather file. The answer's `id` is what studies take as `weather`."""
        return self._post(f"weather?{urlencode(options)}", Path(path).read_bytes(), "application/octet-stream")

    def _post(self, path: str, body: bytes, content_type: str) -> dict[str, Any]:
        request = Request(f"{self.url}/v1/{path}", body, {"Content-Type": content_type, "X-API-Key": self.key})
        try:
            with urlopen(request, timeout=300) as response:
                return json.load(response)
        except HTTPError as error:
            if "json" not in error.headers.get("Content-Type", ""):  # a proxy's own error page
                raise
            raise RefusedError(json.load(error)["detail"]) from None


def main() -> None:
    service = Heliogain()
    weather = service.upload(sys.argv[1])["id"] if len(sys.argv) > 1 else "greensboro"
    collector = {"type": "flat", "gross_area": 2.02, "eta0_b": 0.739, "kd": 0.91, "a1": 3.51, "a2": 0.017, "a5": 10620}
    common = {"weather": weather, "collector": collector}

    best = service.study("optimal-orientation", **common, mean_temp=50)
    print(f"Best: tilt {best['tilt']:.0f}, azimuth {best['azimuth']:.0f}, {best['heat_kwh_m2']:.0f} kWh/m2 at 50 C")
    for count in (1, 2, 3):
        surface = {"tilt": best["tilt"], "azimuth": best["azimuth"]}
        system = service.study("system", **common, **surface, count=count, hot_water={"daily_kg": 200})
        print(f"{count} x 2.02 m2: solar fraction {system['total']['solar_fraction']:.0%}")
    for warning in system["warnings"]:
        print(f"Warning: {warning['message']}")


if __name__ == "__main__":
    try:
        main()
    except RefusedError as refusal:
        sys.exit(str(refusal))
