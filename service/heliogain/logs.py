"""Logs as one JSON object a line, with the request's id and without any secret."""

import logging
import re
import sys
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any
from urllib.parse import quote, urlsplit

import orjson

from heliogain.settings import Settings

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

# The HTTP server quotes a request line that it cannot parse, and a mistyped key is nearly a key.
_KEY_IN_QUERY = re.compile(r"(api_key=)[^&\s]*", re.IGNORECASE)
_HIDDEN = "[hidden]"


class JsonFormatter(logging.Formatter):
    """A record's `fields`, given through `extra`, become members of the object."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        secrets = {*settings.api_keys, urlsplit(settings.redis_url or "").password or ""} - {""}
        self._secrets = sorted(secrets | {quote(secret, safe="") for secret in secrets}, key=len, reverse=True)

    def format(self, record: logging.LogRecord) -> str:
        entry: dict[str, Any] = {"message": record.getMessage(), **getattr(record, "fields", {})}
        if identifier := request_id.get():
            entry["request_id"] = identifier
        if record.exc_info:
            entry["traceback"] = self.formatException(record.exc_info)
        line = {"time": datetime.fromtimestamp(record.created, UTC), "level": record.levelname.lower()}
        line["logger"] = record.name
        for name, value in entry.items():
            line[name] = self._clean(value) if isinstance(value, str) else value
        return orjson.dumps(line, option=orjson.OPT_UTC_Z).decode()

    def _clean(self, text: str) -> str:
        for secret in self._secrets:
            text = text.replace(secret, _HIDDEN)
        if "=" in text:
            text = _KEY_IN_QUERY.sub(rf"\1{_HIDDEN}", text)
        # Escaped, text can neither fail to encode nor steer a terminal.
        return text if text.isascii() else text.encode("ascii", "backslashreplace").decode()


def configure(settings: Settings) -> None:
    """Send all of this process's logs and warnings to standard error."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(JsonFormatter(settings))
    # Libraries report their routine at `info` and their insides at `debug`.
    level = logging.getLevelNamesMapping()[settings.log_level.upper()]
    logging.basicConfig(handlers=[handler], level=max(level, logging.WARNING), force=True)
    logging.getLogger("heliogain").setLevel(level)
    logging.captureWarnings(True)
