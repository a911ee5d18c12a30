"""A connection to Redis that a request can afford to lose."""

import logging
import time
from collections.abc import Callable
from typing import Any, TypeVar

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from heliogain.settings import SettingsError

log = logging.getLogger(__name__)

T = TypeVar("T")

TIMEOUT_SECONDS = 0.25
REST_SECONDS = 2.0


def connect(url: str, **options: Any) -> redis.Redis:
    """A client, which first contacts Redis when it is used."""
    try:
        client = redis.Redis.from_url(url, protocol=2, **options)
        client.connection_pool.make_connection()  # only here are the URL's options tried
    except (ValueError, TypeError, redis.RedisError) as error:
        raise SettingsError(f"HELIOGAIN_REDIS_URL cannot be used: {error}") from None
    return client


class RedisLink:
    """Runs commands with a short timeout. After a failure it rests, so that a hung Redis delays few requests."""

    def __init__(self, url: str) -> None:
        self._client = connect(
            url,
            socket_timeout=TIMEOUT_SECONDS,
            socket_connect_timeout=TIMEOUT_SECONDS,
            # One more try replaces a pooled connection that a restart of Redis has closed.
            retry=Retry(NoBackoff(), 1, supported_errors=(redis.ConnectionError,)),
        )
        self._rest_until = self._quiet_until = 0.0
        self._failing = False

    def run(self, command: Callable[[redis.Redis], T]) -> T | None:
        """What `command` returns, or None when Redis is out of reach or refuses it."""
        if time.monotonic() < self._rest_until:
            return None
        try:
            answer = command(self._client)
        except redis.ResponseError as error:  # it is there, but full or holding something else under the key
            if time.monotonic() > self._quiet_until:
                log.warning("Redis refused a command: %s", error)
                self._quiet_until = time.monotonic() + 60
            return None
        except (redis.RedisError, OSError, ValueError) as error:
            if not self._failing:
                log.warning("Redis is out of reach; going on without it: %s", error)
            self._failing, self._rest_until = True, time.monotonic() + REST_SECONDS
            return None
        if self._failing:
            log.info("Redis is back.")
            self._failing = False
        return answer

    def reachable(self) -> bool:
        """Whether Redis answers now."""
        return bool(self.run(lambda client: client.ping()))
