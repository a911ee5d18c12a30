"""50,000 mixed requests through nginx to two replicas, while Redis is killed and restarted and a replica is stopped."""

from collections.abc import Iterable

import numpy as np

from benchmarks.harness import Row
from tests.operations import load
from tests.operations.topology import Topology
from tests.servers import Server

REQUESTS = 50_000
SECONDS = 900


def run() -> Iterable[Row]:
    # The sites outgrow this cache, so that requests keep turning to Redis, or to computing while it is down.
    with Topology(workers=2, CACHE_MB=32) as topology:
        with Server() as reference:
            asks, expected = load.mix(reference, topology.nginx, sites=30, variants=60)
        outcome = load.run(topology, asks, expected, count=REQUESTS, seconds=SECONDS)
    if outcome.faults or len(outcome.times) < REQUESTS:
        raise RuntimeError(f"{len(outcome.times)} requests were answered. Wrong or failed: {outcome.faults}")
    median, p99 = np.percentile(outcome.times, [50, 99])
    rate = f"{REQUESTS / outcome.seconds:.0f} requests a second on {load.CONNECTIONS} connections"
    yield Row(
        "Mixed load through nginx, median", median, note=f"{rate}; {len(outcome.jobs)} jobs; none wrong or failed"
    )
    memory = " ".join(f"{mb:.0f}" for mb in outcome.memory_mb)
    yield Row("Mixed load through nginx, p99", p99, note=f"MB in a replica's two workers, by tenth: {memory}")
