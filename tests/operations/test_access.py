"""Keys, origins, the rate limit, and what the logs and the metrics then hold."""

import json
import re
import socket
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import requests
from prometheus_client.parser import text_string_to_metric_families

from heliogain.api.app import create_app
from heliogain.settings import Settings
from heliogain.storage import rate_limit
from tests.client import Api
from tests.operations.gate import install
from tests.pvlib_chain import FLAT
from tests.servers import RedisServer, Server, wait_until
from tests.weather.files import epw, sky

KEYS = ("first+key/0123456789", "second-key-0123456789", "third-key-0123456789", "fourth-key-0123456789")
KEY = {"X-API-Key": KEYS[0]}
FRIEND, STRANGER = "https://tools.example.com", "https://other.example.org"
PER_MINUTE = 150
POINT = {"collector": FLAT, "mean_temp": 50, "air_temp": 20, "irradiance": 1000}
SUN = "/v1/sun-position?lat=47&lon=15&time=2021-06-21T12:00Z"


@pytest.fixture(scope="module")
def redis():
    with RedisServer() as running:
        yield running


@pytest.fixture(scope="module")
def keyed(redis, tmp_path_factory):
    env = install(tmp_path_factory.mktemp("plugins"), holding=False, broken=True)
    settings = {"API_KEYS": ", ".join(KEYS), "CORS_ORIGINS": f"{FRIEND}/", "REQUESTS_PER_MINUTE": PER_MINUTE}
    with Server(workers=2, env=env, REDIS_URL=redis.url, CASHE_MB=5, **settings) as server:
        yield server


def get(server, path, **headers):
    return requests.get(server.url + path, headers=headers, timeout=60)


def test_every_route_but_the_open_ones_needs_a_key(keyed):
    api = Api(keyed.url)
    for path, methods in api.document["paths"].items():
        for method in methods.keys() - {"parameters"} if path != "/healthz" else ():
            response = api.request(method.upper(), re.sub(r"{\w+}", "x", path))
            assert (response.status_code, response.headers["WWW-Authenticate"].strip()) == (401, "Bearer"), path
            assert {"bearer": []} in methods[method]["security"]
            assert {} not in methods[method]["security"]
    assert all(get(keyed, path).ok for path in ("/healthz", "/docs", "/docs/start.js", "/openapi.json"))
    assert [get(keyed, path).status_code for path in (f"/{SUN}", "/%761/efficiency", "//metrics")] == [401] * 3


@pytest.mark.parametrize(
    ("query", "headers", "status"),
    [
        ("", {"Authorization": f"Bearer {KEYS[1]}"}, 200),
        ("", {"Authorization": f"bearer  {KEYS[0]}"}, 200),
        ("", KEY | {"Authorization": "Basic YTpi"}, 200),
        (f"&api_key={KEYS[0]}", {}, 200),
        ("&api_key=first%2Bkey%2F0123456789", {}, 200),
        ("", {"X-API-Key": KEYS[0][:-1]}, 401),
        ("", {"X-API-Key": KEYS[0] + "0"}, 401),
        ("", {"X-API-Key": "schlüssel"}, 401),
        ("", {"Authorization": "Bearer"}, 401),
        ("&api_key=", {}, 401),
    ],
)
def test_the_ways_to_send_a_key(keyed, query, headers, status):
    response = get(keyed, SUN + query, **headers)
    assert response.status_code == status
    assert "0123456789" not in response.text


def test_a_key_in_the_query_cannot_write(keyed):
    assert requests.post(f"{keyed.url}/v1/efficiency?api_key={KEYS[1]}", json=POINT, timeout=60).status_code == 401


def test_the_log_is_json_with_request_ids_and_no_key(keyed):
    get(keyed, f"{SUN}&api_key={KEYS[1][:-1]}")
    get(keyed, f"/v1/sun-position&api_key={KEYS[1]}")
    get(keyed, f"/v1/{KEYS[1]}/%0A%1B%FF", **{"X-Request-ID": KEYS[1]})
    with socket.create_connection(("127.0.0.1", keyed.port)) as connection:
        connection.sendall(f"GET /v1/x?api_key={KEYS[1]}\r\n\r\n".encode())
        assert b"application/problem+json" in connection.recv(4096)
    given = get(keyed, f"{SUN}&api_key={KEYS[1]}", **{"X-Request-ID": "from-the-proxy"})
    made = get(keyed, SUN, **{"X-Request-ID": 'no "id"'})
    lines = {line.get("request_id"): line for line in map(json.loads, keyed.log.splitlines())}
    wanted = {"method": "GET", "path": "/v1/sun-position", "status": 200, "key": 2, "level": "info"}
    assert given.headers["X-Request-ID"] == "from-the-proxy"
    assert wanted.items() <= lines["from-the-proxy"].items()
    assert (len(made.headers["X-Request-ID"]), lines[made.headers["X-Request-ID"]]["status"]) == (32, 401)
    assert "Invalid request" in keyed.log
    assert "key-012345678" not in keyed.log
    assert "/healthz" not in keyed.log


def test_the_start_names_a_slip_and_health_a_broken_plugin(keyed):
    assert "HELIOGAIN_CASHE_MB is no setting, and is ignored. Did you mean HELIOGAIN_CACHE_MB?" in keyed.log
    health = get(keyed, "/healthz").json()
    assert (health["status"], [broken["plugin"] for broken in health["broken_plugins"]]) == ("degraded", ["lost"])


def samples(server):
    families = text_string_to_metric_families(get(server, "/metrics", **KEY).text)
    return {(s.name, *sorted(s.labels.values())): s.value for family in families for s in family.samples}


def test_metrics_add_up_over_workers_and_outlive_them(keyed):
    def ask(_):
        return requests.post(f"{keyed.url}/v1/efficiency", json=POINT, headers=KEY, timeout=60).status_code

    master = psutil.Process(keyed.process.pid)
    for round_ in (1, 2):
        wait_until(lambda: len(master.children()) == 2)
        with ThreadPoolExecutor(6) as pool:
            assert set(pool.map(ask, range(30))) == {200}
        for _ in range(4):
            found = samples(keyed)
            assert found["heliogain_requests_total", "/v1/efficiency", "200", "POST"] == 30 * round_
            assert found["heliogain_request_seconds_count", "/v1/efficiency"] == 30 * round_
        workers = master.children()
        for worker in workers:
            worker.kill()
        psutil.wait_procs(workers, timeout=30)
    assert (found["heliogain_broken_plugins",], found["heliogain_redis_up",]) == (1, 1)


def test_only_listed_origins_get_cors(keyed, server):
    def preflight(to, origin):
        headers = {"Origin": origin, "Access-Control-Request-Method": "PUT"}
        return requests.options(f"{to.url}/v1/efficiency", headers=headers, timeout=60)

    allowed = preflight(keyed, FRIEND)
    assert (allowed.status_code, allowed.headers["Access-Control-Allow-Origin"]) == (204, FRIEND)
    assert "X-API-Key" in allowed.headers["Access-Control-Allow-Headers"]
    assert get(keyed, SUN, Origin=FRIEND).headers["Access-Control-Allow-Origin"] == FRIEND  # it can read the 401
    for response in (preflight(keyed, STRANGER), preflight(server, FRIEND), get(server, SUN, Origin=FRIEND)):
        assert not any(name.startswith("Access-Control") for name in response.headers)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Origin": "http://127.0.0.1:{port}"}, 200),
        ({"Origin": "http://localhost:{port}", "Host": "localhost:{port}"}, 200),
        ({"Origin": "http://[::1]:{port}", "Host": "[::1]:{port}"}, 200),
        ({"Origin": STRANGER, "Content-Type": "text/plain"}, 403),
        ({"Origin": STRANGER, "Content-Type": "application/x-www-form-urlencoded"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "http://other.example.org:{port}", "Host": "other.example.org:{port}"}, 403),
        ({"Host": "localhost.example.org:{port}"}, 403),
    ],
)
def test_with_no_keys_another_site_s_page_cannot_write(api, server, headers, status):
    headers = {name: value.format(port=server.port) for name, value in headers.items()}
    assert api.request("POST", "/v1/efficiency", data=json.dumps(POINT), headers=headers).status_code == status


def test_another_site_s_form_stores_nothing(api):
    before = api.get("/v1/weather")["total"]
    form = {"file": ("weather.epw", epw(sky(days=2, start="2021-03-03")))}
    assert api.request("POST", "/v1/weather", files=form, headers={"Origin": STRANGER}).status_code == 403
    assert api.get("/v1/weather")["total"] == before


def test_listed_hosts_and_origins_pass_with_no_keys(tmp_path):
    client = create_app(Settings(data_dir=tmp_path, allowed_hosts=("solar.lan",), cors_origins=(FRIEND,))).test_client()
    statuses = [
        client.post("/v1/efficiency", json=POINT, headers={"Host": "Solar.lan:8000", "Origin": origin}).status_code
        for origin in (FRIEND, "http://solar.lan:8000", STRANGER)
    ]
    assert statuses == [200, 200, 403]


def test_pages_may_load_only_their_own_scripts(server):
    headers = get(server, "/docs").headers
    assert "default-src 'self'" in headers["Content-Security-Policy"]
    assert headers["X-Content-Type-Options"] == "nosniff"


def test_the_rate_limit_is_shared_through_redis(keyed, redis, tmp_path):
    settings = Settings(data_dir=tmp_path, api_keys=KEYS[::-1], redis_url=redis.url, requests_per_minute=PER_MINUTE)
    replica, key = create_app(settings).test_client(), {"X-API-Key": KEYS[2]}
    asks = [lambda: get(keyed, "/v1/none", **key), lambda: replica.get("/v1/none", headers=key)]
    assert {ask().status_code for ask in asks * (PER_MINUTE // 2)} == {404}
    for refused in (ask() for ask in asks):
        assert (refused.status_code, 1 <= int(refused.headers["Retry-After"]) <= 60) == (429, True)
    assert get(keyed, SUN, **{"X-API-Key": KEYS[1]}).ok
    assert redis.client.ttl(rate_limit.KEY) == -1
    for field in redis.client.hkeys(rate_limit.KEY):  # a minute passes
        if field.endswith(b":until"):
            redis.client.hincrbyfloat(rate_limit.KEY, field, -60)
    assert asks[0]().status_code == 404


def test_with_redis_down_a_replica_s_workers_count_together(keyed, redis):
    redis.kill()
    statuses = [get(keyed, "/v1/none", **{"X-API-Key": KEYS[3]}).status_code for _ in range(PER_MINUTE + 2)]
    assert statuses == [404] * PER_MINUTE + [429] * 2
