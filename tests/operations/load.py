"""A bounded mix of requests through nginx while parts fail. Each answer must equal a lone server's, byte for byte."""

import http.client
import random
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from urllib.parse import urlencode

import orjson
import psutil

from tests.operations.topology import KEY
from tests.pvlib_chain import FLAT
from tests.weather.files import epw, sky

CONNECTIONS = 8


@dataclass(frozen=True)
class Ask:
    method: str
    path: str
    body: bytes = b""
    as_job: bool = False


def send(connection, method, path, body=b"", **headers):
    connection.request(method, path, body or None, {"X-API-Key": KEY, **headers})
    response = connection.getresponse()
    return response.status, response.read()


def connect(server):
    return http.client.HTTPConnection("127.0.0.1", server.port, timeout=120)


def mix(reference, entrance, *, sites, variants):
    """Each request with its weight, and the status and body that `reference` gives it."""
    rng, asks = random.Random(8), {}

    def add(weight, method, path, **inputs):
        query = f"?{urlencode(inputs)}" if method == "GET" and inputs else ""
        asks[Ask(method, f"/v1/{path}{query}", b"" if method == "GET" else orjson.dumps(inputs))] = weight

    upload, save = (
        Ask("POST", "/v1/weather", epw(sky(start="2021-07-07"))),
        Ask("PUT", "/v1/collectors/ours", orjson.dumps(FLAT)),
    )
    for server in (reference, entrance):
        uploaded = orjson.loads(send(connect(server), upload.method, upload.path, upload.body)[1])["id"]
        assert send(connect(server), save.method, save.path, save.body)[0] < 300
    asks |= {upload: 1, save: 1}
    for index in range(sites):
        weather = {"source": "clear-sky", "lat": -60 + 120 * index / sites, "lon": 10, "air_temp": 10}
        add(10 / sites, "POST", "annual-heat", weather=weather, collector=FLAT, tilt=30)
    for _ in range(variants):
        on = {"weather": rng.choice(["greensboro", "miami", "sand-point", uploaded]), "tilt": rng.randrange(90)}
        named = rng.choice(["winkler-variosol-a", "triangle-black", "ours"])
        surfaces = {
            "tilt": [rng.randrange(90) for _ in range(100)],
            "azimuth": [rng.randrange(360) for _ in range(100)],
        }
        add(35 / variants, "POST", "annual-heat", **on, collector=FLAT, mean_temp=rng.randrange(20, 90))
        add(15 / variants, "GET", "annual-heat", **on, collector=named, format="csv")
        add(10 / variants, "GET", "tilt-irradiance", **on)
        add(10 / variants, "GET", "efficiency", collector=named, mean_temp=on["tilt"], air_temp=20, irradiance=900)
        add(5 / variants, "GET", "sun-position", lat=on["tilt"], lon=15, time="2021-06-21T12:00Z")
        add(4 / variants, "POST", "annual-heat/batch", weather=on["weather"], collector=named, surfaces=surfaces)
        add(
            4 / variants,
            "POST",
            "system",
            **on | {"weather": "greensboro"},
            collector=FLAT,
            hot_water={"daily_kg": 200},
        )
        add(4 / variants, "POST", "annual-heat", **on | {"tilt": -on["tilt"] - 1}, collector=FLAT)
    add(0.8, "GET", "collectors/ours")
    batch = next(ask for ask in asks if ask.path.endswith("batch"))
    asks[Ask(batch.method, batch.path, batch.body, as_job=True)] = 0.2
    connection = connect(reference)
    expected = {ask: send(connection, ask.method, ask.path, ask.body) for ask in asks}
    assert all(status == 200 or b'"tilt":-' in ask.body for ask, (status, _) in expected.items())
    for stored in (f"/v1/weather/{uploaded}", save.path):
        send(connection, "DELETE", stored)
    return asks, expected


@dataclass
class Outcome:
    seconds: float = 0.0
    times: list = field(default_factory=list)
    faults: Counter = field(default_factory=Counter)
    jobs: list = field(default_factory=list)
    events: list = field(default_factory=list)
    memory_mb: list = field(default_factory=list)
    """Of the replica that stays, at each tenth of the run."""


def run(topology, asks, expected, *, count, seconds):
    """Send `count` requests, or as many as fit into `seconds`."""
    plan = random.Random(8).choices(list(asks), list(asks.values()), k=count)
    plan[0] = plan[count // 3] = next(ask for ask in asks if ask.as_job)  # one with Redis up, one with it down
    outcome, began, finished = Outcome(), time.perf_counter(), threading.Event()
    mishaps = {2: topology.redis.kill, 4: topology.redis.start, 6: topology.replicas[1].process.terminate}

    def call(share):
        connection = connect(topology.nginx)
        for ask in share:
            if (sent := time.perf_counter()) > began + seconds:
                return
            got = send(connection, ask.method, ask.path, ask.body, **{"Prefer": "respond-async"} if ask.as_job else {})
            outcome.times.append(time.perf_counter() - sent)
            if ask.as_job and got[0] == 202:
                outcome.jobs.append((orjson.loads(got[1])["id"], ask))
            elif got != expected[ask]:
                outcome.faults[ask.path, got[0], got[1][:200]] += 1

    def meddle():
        for tenth in range(1, 11):
            while len(outcome.times) < count * tenth // 10 and not finished.wait(0.005):
                pass
            if tenth in mishaps:
                mishaps[tenth]()
                outcome.events.append(len(outcome.times))
            master = psutil.Process(topology.replicas[0].process.pid)
            outcome.memory_mb.append(sum(worker.memory_info().rss for worker in master.children()) / 1e6)

    with ThreadPoolExecutor(CONNECTIONS + 1) as pool:
        meddler = pool.submit(meddle)
        try:
            list(pool.map(call, [plan[index::CONNECTIONS] for index in range(CONNECTIONS)]))
        finally:
            finished.set()
        outcome.seconds = time.perf_counter() - began
        meddler.result()
    _collect_jobs(connect(topology.nginx), outcome, expected)
    return outcome


def _collect_jobs(connection, outcome, expected):
    deadline = time.monotonic() + 120
    for job, ask in outcome.jobs:
        while (got := send(connection, "GET", f"/v1/jobs/{job}/result"))[0] == 409 and time.monotonic() < deadline:
            time.sleep(0.1)
        if got[0] != 200 or orjson.loads(got[1]) != orjson.loads(expected[ask][1]):
            outcome.faults["job", got[0], got[1][:200]] += 1
