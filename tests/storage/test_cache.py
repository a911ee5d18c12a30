"""The site cache, against a real Redis that is killed, hung and filled with garbage."""

import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import requests

from heliogain.storage.cache import KEY_PREFIX, Cache
from heliogain.storage.packing import pack, unpack
from heliogain.weather import Site
from tests import pvlib_chain
from tests.servers import RedisServer, Server, wait_until

_longitudes = itertools.count(1)


def new_site():
    """A request for a site that no cache has seen."""
    weather = pvlib_chain.made_up(-33.9, 151.2).series() | {"lon": 151.2 + next(_longitudes) * 1e-4}
    return {"weather": weather, "collector": pvlib_chain.FLAT, "tilt": 30}


def ask(server, body):
    # A server that waited on a hung Redis would never answer; this tells that from one that goes on without it.
    response = requests.post(f"{server.url}/v1/annual-heat", json=body, timeout=10)
    assert response.ok, response.text
    return response.headers["X-Cache"], response.json()


def health(server):
    return requests.get(f"{server.url}/healthz", timeout=10).json()


@pytest.fixture(scope="module")
def pair():
    with RedisServer() as redis, Server(REDIS_URL=redis.url) as first, Server(REDIS_URL=redis.url) as second:
        yield redis, first, second


def test_memory_alone_reuses_a_site(server):
    body = new_site()
    assert [ask(server, body | {"tilt": tilt})[0] for tilt in (30, 40)] == ["miss", "hit"]
    body["weather"]["air_temp"][12] += 0.1
    assert ask(server, body)[0] == "miss"


def test_a_second_server_reuses_the_first_one_s_site(pair):
    redis, first, second = pair
    for body in (new_site(), new_site() | {"weather": "sand-point"}):
        state, answer = ask(first, body)
        assert (state, ask(second, body)) == ("miss", ("hit", answer))
    assert all(redis.client.ttl(key) > 0 for key in redis.client.scan_iter())


@pytest.mark.parametrize("garbage", ["text", "pickle", "cut", "flipped", "list", "other site"])
def test_garbage_changes_no_answer_and_is_replaced(pair, garbage):
    redis, first, second = pair
    redis.client.flushall()
    ask(first, new_site())
    other = redis.client.get(redis.client.keys()[0])
    redis.client.flushall()
    body = new_site()
    _, answer = ask(first, body)
    (key,) = redis.client.keys()
    good = redis.client.getdel(key)
    if garbage == "list":
        redis.client.rpush(key, "x")
    else:
        flipped = good[:-50_000] + bytes([good[-50_000] ^ 64]) + good[-49_999:]
        kinds = {"text": b"?", "pickle": pickle.dumps({}), "cut": good[:-8], "flipped": flipped, "other site": other}
        redis.client.set(key, kinds[garbage])
    assert ask(second, body) == ("miss", answer)
    assert redis.client.get(key) == good


@pytest.mark.parametrize(("fail", "recover"), [("kill", "start"), ("hang", "resume")])
def test_an_outage_changes_no_answer_and_caching_resumes(pair, server, fail, recover):
    redis, first, second = pair
    body = new_site()
    getattr(redis, fail)()
    try:
        assert ask(first, body) == ("miss", ask(server, body)[1])
        assert ask(first, body)[0] == "hit"
        assert (health(first)["status"], health(first)["cache"]) == ("degraded", "degraded")
    finally:
        getattr(redis, recover)()
    wait_until(lambda: health(first)["cache"] == health(second)["cache"] == "redis")
    ask(first, body)  # the site computed during the outage is shared now
    assert ask(second, body)[0] == "hit"
    assert all(key.startswith(KEY_PREFIX.encode()) for key in redis.client.scan_iter())


def test_a_site_survives_packing(greensboro):
    plain, arrays = greensboro.to_parts()
    again = Site.from_parts(*unpack("key", pack("key", plain, arrays)))
    assert again.to_parts()[0] == plain
    assert all(np.array_equal(getattr(again, name), values) for name, values in arrays.items())


def small_cache(max_bytes):
    return Cache(split=lambda array: ({}, {"a": array}), join=None, max_bytes=max_bytes, redis=None)


def test_memory_is_bounded_and_drops_the_least_recently_used():
    cache = small_cache(5_000_000)  # room for two, at twice their 1 MB each
    reused = [cache.get(key, lambda: np.zeros(125_000))[1] for key in "abacab"]
    assert reused == [False, False, True, False, True, False]


def test_threads_share_one_computation():
    cache = small_cache(10**8)
    with ThreadPoolExecutor(8) as pool:
        reused = list(pool.map(lambda _: cache.get("key", lambda: np.sort(np.arange(1e6)[::-1]))[1], range(8)))
    assert reused.count(False) == 1
