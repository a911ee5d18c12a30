"""Prometheus metrics. Where `PROMETHEUS_MULTIPROC_DIR` was set before this import, they cover all workers."""

import os
from collections.abc import Iterable, Mapping
from functools import cache

from prometheus_client import CollectorRegistry, Counter, Histogram, disable_created_metrics, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

disable_created_metrics()

_OWN = CollectorRegistry()
_REQUESTS = Counter("heliogain_requests", "Requests answered.", ["route", "method", "status"], registry=_OWN)
_SECONDS = Histogram(
    "heliogain_request_seconds",
    "Time to work out an answer.",
    ["route"],
    buckets=(0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60),
    registry=_OWN,
)
_SITES = Counter("heliogain_site_cache", "Sites reused (hit) and computed (miss).", ["result"], registry=_OWN)
_METHODS = {"GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS"}

# Finding a series by its labels takes longer than counting.
_requests, _seconds, _sites = cache(_REQUESTS.labels), cache(_SECONDS.labels), cache(_SITES.labels)


def record(*, route: str, method: str, status: int, seconds: float, site: str | None) -> None:
    """Count a request. `route` is a rule, not a path, so that no caller can make up new series."""
    _requests(route, method if method in _METHODS else "other", status).inc()
    _seconds(route).observe(seconds)
    if site:
        _sites(site).inc()


def exposition(gauges: Mapping[str, tuple[str, float]]) -> bytes:
    """The counts so far, then `gauges`, each a description and a value by name."""

    class Everything(Collector):
        def collect(self) -> Iterable[Metric]:
            shared = "PROMETHEUS_MULTIPROC_DIR" in os.environ
            yield from (MultiProcessCollector(None) if shared else _OWN).collect()
            for name, (description, value) in gauges.items():
                yield GaugeMetricFamily(name, description, value)

    return generate_latest(Everything())
