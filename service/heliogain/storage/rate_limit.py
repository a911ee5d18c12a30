"""Counts each caller's requests by the minute."""

import math
import mmap
import time
from collections.abc import Sequence

from heliogain.storage.redis_link import RedisLink

WINDOW_SECONDS = 60

# One hash that never expires, so that cache pressure cannot reset a count. Redis's clock serves all replicas.
KEY = "heliogain:rate"
_COUNT = """
local now = redis.call('TIME')
now = now[1] + now[2] / 1e6
local left = (tonumber(redis.call('HGET', KEYS[1], ARGV[1] .. ':until')) or 0) - now
if left <= 0 or left > ARGV[2] + 1 then
    left = tonumber(ARGV[2])
    redis.call('HSET', KEYS[1], ARGV[1] .. ':until', now + left, ARGV[1], 0)
end
return {redis.call('HINCRBY', KEYS[1], ARGV[1], 1), math.ceil(left)}
"""


class RateLimit:
    """A caller's minute starts with its first request. With Redis out of reach, each replica counts by itself."""

    def __init__(self, per_minute: int, callers: Sequence[str], redis: RedisLink | None) -> None:
        self.per_minute, self._callers, self._redis = per_minute, callers, redis
        # Forked workers share this memory. A killed one could leave a lock held; a race only costs a count.
        self._local = memoryview(mmap.mmap(-1, 16 * len(callers))).cast("d")

    def count(self, caller: int) -> int:
        """Count a request of the caller at that index. Returns the seconds that it must wait, or 0."""
        arguments = (KEY, self._callers[caller], WINDOW_SECONDS)
        shared = self._redis.run(lambda client: client.eval(_COUNT, 1, *arguments)) if self._redis else None
        made, left = shared or self._count_here(caller)
        return min(int(left), WINDOW_SECONDS) if made > self.per_minute else 0

    def _count_here(self, caller: int) -> tuple[float, int]:
        now, until, made = time.monotonic(), 2 * caller, 2 * caller + 1
        if self._local[until] <= now:
            self._local[until], self._local[made] = now + WINDOW_SECONDS, 0.0
        self._local[made] += 1
        return self._local[made], math.ceil(self._local[until] - now)
