"""The operator's settings, read from `HELIOGAIN_*` environment variables."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

import platformdirs

PREFIX = "HELIOGAIN_"


class SettingsError(ValueError):
    """A setting cannot be used. The message names it and says what is allowed."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Each field is set by the variable of the same name in capitals, after `HELIOGAIN_`."""

    data_dir: Path = field(default_factory=lambda: platformdirs.user_data_path("heliogain", appauthor=False))
    redis_url: str | None = field(default=None, repr=False)  # may hold a password
    cache_mb: int = 128
    max_stored_mb: int = 10_240
    pvgis_url: str | None = None

    @classmethod
    def from_env(cls, env: Mapping[str, str] = os.environ) -> "Settings":
        """Read and check the settings. An empty variable counts as unset."""
        given = {key.removeprefix(PREFIX): text.strip() for key, text in env.items() if key.startswith(PREFIX)}
        given = {name: text for name, text in given.items() if text}
        return cls(
            data_dir=Path(given["DATA_DIR"]).expanduser() if "DATA_DIR" in given else cls().data_dir,
            redis_url=_url(given, "REDIS_URL", ("redis", "rediss", "unix")),
            cache_mb=_whole(given, "CACHE_MB", cls.cache_mb),
            max_stored_mb=_whole(given, "MAX_STORED_MB", cls.max_stored_mb),
            pvgis_url=_url(given, "PVGIS_URL", ("https", "http")),
        )


def _whole(given: Mapping[str, str], name: str, default: int) -> int:
    text = given.get(name, str(default))
    if not text.isdecimal():
        raise SettingsError(f"{PREFIX}{name} must be a whole number, not {text!r}.")
    return int(text)


def _url(given: Mapping[str, str], name: str, schemes: tuple[str, ...]) -> str | None:
    if name in given and urlsplit(given[name]).scheme not in schemes:
        raise SettingsError(f"{PREFIX}{name} must start with {' or '.join(s + '://' for s in schemes)}.")
    return given.get(name)
