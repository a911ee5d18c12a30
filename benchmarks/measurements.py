"""A year of one-minute data from Graz (114 MB): our whole answer over HTTP, against SunPeek's load and power check."""

import statistics
from collections.abc import Iterable

import orjson
from urllib3 import encode_multipart_formdata

from benchmarks.harness import Client, Row, peak_worker_mb, run_peer, seconds
from tests import graz
from tests.servers import Server

ROUNDS = 3
MEMORY_GOAL_MB = 1500


def run() -> Iterable[Row]:
    path = graz.package().DEMO_DATA_PATH_1YEAR
    answers, ours, peers = [], [], []
    with Server() as server:
        client = Client(server)

        def send() -> None:
            parts = {"file": (path.name, path.read_bytes()), "config": orjson.dumps(graz.config())}
            answers.append(client.post("/v1/measurements", *encode_multipart_formdata(parts)))

        for _ in range(ROUNDS):
            ours.append(seconds(send))
            peers.append(run_peer("sunpeek_check.py", str(path)))
        memory = peak_worker_mb(server)
    check, peer = answers[-1]["power_check"], peers[-1]
    note = (
        f"peak {memory:.0f} MB{' (missed)' * (memory > MEMORY_GOAL_MB)}, SunPeek {peer['peak_mb']:.0f} MB; "
        f"{check['valid_hours']} valid hours at {check['ratio']:.3f}, "
        f"SunPeek {peer['valid_hours']} at {peer['ratio']:.3f}"
    )
    peer_seconds = statistics.median(peer["seconds"] for peer in peers)
    yield Row("Measured plant, a year of minutes, against SunPeek", statistics.median(ours), peer_seconds, 3, note)
