"""Stored weather. An upload is one file: a line of JSON, then the bytes as they were sent."""

import hashlib
from collections.abc import Mapping
from typing import Any

import orjson

from heliogain.storage.data_dir import DataDir

_UPLOADS, _PVGIS = "weather", "pvgis"
_PREFIX = "wx-"  # so that no spreadsheet takes an id for a number


def upload_id(data: bytes, options: Mapping[str, Any]) -> str:
    """The id of these bytes read with these options."""
    digest = hashlib.sha256(orjson.dumps(options, option=orjson.OPT_SORT_KEYS) + b"\n")
    digest.update(data)
    return _PREFIX + digest.hexdigest()[:24]


class WeatherStore:
    """Uploads by id, and PVGIS's typical years by place."""

    def __init__(self, data_dir: DataDir) -> None:
        self._dir = data_dir

    def __contains__(self, weather_id: str) -> bool:
        return self._dir.exists(_UPLOADS, weather_id)

    def ids(self) -> list[str]:
        """Every upload's id, sorted."""
        return self._dir.names(_UPLOADS)

    def put(self, weather_id: str, data: bytes, options: Mapping[str, Any], summary: Mapping[str, Any]) -> bool:
        """Store an upload under its `upload_id`, and tell whether it is new. A damaged copy is replaced."""
        if self.get(weather_id) is not None:
            return False
        self._dir.write(_UPLOADS, weather_id, orjson.dumps({"options": options, "summary": summary}) + b"\n" + data)
        return True

    def get(self, weather_id: str) -> tuple[bytes, dict[str, Any]] | None:
        """An upload's bytes and options; None if it is absent or no longer matches its id."""
        line, _, data = (self._dir.read(_UPLOADS, weather_id) or b"").partition(b"\n")
        header = _header(line)
        if header is None or upload_id(data, header["options"]) != weather_id:
            return None
        return data, header["options"]

    def header(self, weather_id: str) -> dict[str, Any] | None:
        """An upload's `options` and `summary`, without reading its data."""
        if weather_id not in self:
            return None
        try:
            with (self._dir.root / _UPLOADS / weather_id).open("rb") as file:
                return _header(file.readline(1 << 20))
        except FileNotFoundError:  # another process deleted it just now
            return None

    def delete(self, weather_id: str) -> bool:
        """Remove an upload, and tell whether it was there."""
        return self._dir.delete(_UPLOADS, weather_id)

    def has_pvgis(self, lat: float, lon: float) -> bool:
        """Whether PVGIS's year for this place is stored."""
        return self._dir.exists(_PVGIS, _place(lat, lon))

    def get_pvgis(self, lat: float, lon: float) -> bytes | None:
        """PVGIS's answer for this place, as it came."""
        return self._dir.read(_PVGIS, _place(lat, lon))

    def put_pvgis(self, lat: float, lon: float, data: bytes) -> None:
        """Keep PVGIS's answer for this place."""
        self._dir.write(_PVGIS, _place(lat, lon), data)

    def delete_pvgis(self, lat: float, lon: float) -> None:
        """Forget it, so that it is fetched again."""
        self._dir.delete(_PVGIS, _place(lat, lon))


def _header(line: bytes) -> dict[str, Any] | None:
    try:
        header = orjson.loads(line)
    except orjson.JSONDecodeError:
        return None
    whole = isinstance(header, dict) and all(isinstance(header.get(key), dict) for key in ("options", "summary"))
    return header if whole else None


def _place(lat: float, lon: float) -> str:
    return f"tmy_{lat:.3f}_{lon:.3f}.json"
