"""Reading weather: beside pvlib's readers, at growing sizes, and as a first answer over HTTP."""

import io
import itertools
import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
import pvlib

from benchmarks import pvlib_peer
from benchmarks.harness import Client, Row, medians
from heliogain.weather import ReadOptions, build_site, read_weather
from tests.pvlib_chain import FLAT, PVLIB_DATA, greensboro
from tests.servers import Server
from tests.weather.files import epw, table

_PLACE = "Greensboro,NC,USA,test,723170,36.1,-79.95,-5.0,273"
_TABLE = ReadOptions(lat=36.1, lon=-79.95, altitude=273, timezone="-5", stamp="start")


def run() -> Iterator[Row]:
    year = greensboro().data[["ghi", "dni", "dhi", "air_temp", "wind_speed"]]
    year = year.set_axis(pd.date_range("2001-01-01", periods=8760, freq="h"))
    data = epw(year, place=_PLACE)
    yield from _beside_pvlib(data)
    yield from _growth(year)
    yield _first_answer(data)


def _beside_pvlib(data: bytes) -> Iterator[Row]:
    tmy3 = (PVLIB_DATA / "723170TYA.CSV").read_bytes()
    for kind, content, peer in (("EPW", data, pvlib.iotools.read_epw), ("TMY3", tmy3, pvlib.iotools.read_tmy3)):
        ours, checked, theirs = medians(
            partial(read_weather, content),
            lambda content=content: build_site(read_weather(content)),
            lambda content=content, peer=peer: peer(io.StringIO(content.decode())),
            rounds=21,
        )
        note = f"peer: pvlib's reader; {checked * 1000:.0f} ms with checks, repairs and the sun"
        yield Row(f"Read an hourly year, {kind}", ours, theirs, goal=2, note=note)


def _growth(year: pd.DataFrame) -> Iterator[Row]:
    days = pd.date_range("2001-01-01", "2010-12-31 23:00", freq="h")
    minutes = pd.date_range("2001-01-01", periods=525_600, freq="min")
    hours = (np.arange(len(minutes)) + 0.5) / 60 - 0.5
    frames = {
        "one hourly year": year,
        "ten hourly years": pd.concat([year] * 10).set_axis(days[(days.month != 2) | (days.day != 29)]),
        "a year of minutes": pd.DataFrame({k: np.interp(hours, np.arange(8760), v) for k, v in year.items()}, minutes),
    }
    for name, frame in frames.items():
        work = partial(lambda data: build_site(read_weather(data, _TABLE)), table(frame.round(1)))
        (taken,) = medians(work, rounds=5)
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        note = f"{taken / len(frame) * 1e6:.1f} µs and {peak / len(frame):.0f} bytes a row; peak {peak / 1e6:.0f} MB"
        yield Row(f"Read and check a table, {name}", taken, note=note)


def _first_answer(data: bytes) -> Row:
    serial = itertools.count()
    with Server() as server:
        client = Client(server)

        def ours() -> float:
            new = data.replace(b"COMMENTS 1,", b"COMMENTS 1,%d" % next(serial))
            stored = client.post("/v1/weather", new, "application/octet-stream")
            answer = client.post("/v1/annual-heat", {"weather": stored["id"], "collector": FLAT, "tilt": 35})
            return float(answer["total"]["heat_kwh_m2"])

        difference = ours() / _pvlib_heat(data) - 1
        taken, theirs = medians(ours, partial(_pvlib_heat, data), rounds=15)
    note = f"peer: pvlib's reader and chain, in process; the answers differ by {difference:+.2%}"
    return Row("Upload a new EPW and get annual heat, over HTTP", taken, theirs, goal=1, note=note)


def _pvlib_heat(data: bytes) -> float:
    weather, place = pvlib.iotools.read_epw(io.StringIO(data.decode()))
    return pvlib_peer.heat(pvlib_peer.prepare(weather, place, minutes_to_middle=30), 35, 180)
