"""What was acknowledged stays whole: through kills in mid-upload, and on a full disk."""

import itertools
import os
import resource
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest
import requests

from heliogain.errors import StorageFullError
from heliogain.settings import SettingsError
from heliogain.storage.data_dir import STALE_DRAFT_SECONDS, DataDir
from heliogain.storage.weather_store import WeatherStore
from tests.client import Api
from tests.pvlib_chain import FLAT
from tests.servers import Server, wait_until
from tests.weather.files import epw, sky

KILLS = int(os.environ.get("KILL_ROUNDS", "1"))


def weather_file(name, padding=0):
    return epw(sky(days=2)).replace(b"COMMENTS 1,", f"COMMENTS 1,{name}".encode()) + b"\n" * padding


def test_a_kill_during_uploads_loses_and_corrupts_nothing_acknowledged():
    uploads, saved, names = {}, {}, itertools.count()

    def keep_writing():
        with suppress(requests.RequestException):
            for name in itertools.islice(names, 500):
                file = weather_file(name, padding=300_000)
                uploads[requests.post(f"{server.url}/v1/weather", data=file, timeout=60).json()["id"]] = file
                collector = FLAT | {"a1": 1 + name / 1000}
                assert requests.put(f"{server.url}/v1/collectors/c{name}", json=collector, timeout=60).ok
                saved[f"c{name}"] = collector["a1"]

    def kill_in_mid_write():
        """Freeze the worker whenever a draft shows, and kill it if the draft is then still there."""
        (worker,), enough, deadline = master.children(), len(uploads) + 5, time.monotonic() + 60
        earlier = set(server.data_dir.glob("weather/.part-*"))
        wait_until(lambda: len(uploads) >= enough)
        while time.monotonic() < deadline:
            if set(server.data_dir.glob("weather/.part-*")) - earlier:
                worker.suspend()
                time.sleep(0.02)
                if set(server.data_dir.glob("weather/.part-*")) - earlier:
                    break
                worker.resume()
        server.kill()

    with Server() as server:
        for _ in range(KILLS):
            master = psutil.Process(server.process.pid)
            with ThreadPoolExecutor(3) as pool:
                writers = [pool.submit(keep_writing) for _ in range(3)]
                kill_in_mid_write()
            assert [writer.exception() for writer in writers] == [None] * 3
            server.start()
        assert len(list(server.data_dir.glob("weather/.part-*"))) >= KILLS
        api, store = Api(server.url), WeatherStore(DataDir(server.data_dir, max_bytes=0))
        assert {name: store.get(name)[0] for name in uploads} == uploads
        assert {name: api.get(f"/v1/collectors/{name}")["a1"] for name in saved} == saved
        assert all(api.get(f"/v1/weather/{name}")["steps"] == 48 for name in store.ids())


@pytest.fixture
def small_disk(tmp_path):
    """A file system of 2 MiB, or None where this user may not mount one."""
    command = ["mount", "-t", "tmpfs", "-o", "size=2m", "tmpfs", tmp_path]
    mounted = os.geteuid() == 0 and subprocess.run(command, capture_output=True).returncode == 0
    yield tmp_path if mounted else None
    if mounted:
        subprocess.run(["umount", tmp_path], check=True)


def test_a_full_disk_refuses_clearly_and_changes_nothing(small_disk, tmp_path):
    with Server(DATA_DIR=tmp_path) as server:
        api = Api(server.url)
        kept = api.request("POST", "/v1/weather", data=weather_file("kept")).json()["id"]
        assert api.request("PUT", "/v1/collectors/ours", json=FLAT).ok
        heat = {"weather": kept, "collector": "ours", "tilt": 30}
        before = api.post("/v1/annual-heat", **heat), {path: path.read_bytes() for path in tmp_path.glob("*/*")}
        (worker,) = psutil.Process(server.process.pid).children()
        if small_disk:
            with pytest.raises(OSError, match="No space"):
                (tmp_path / "filler").write_bytes(bytes(3_000_000))
            assert api.get("/healthz")["storage"] == "degraded"
        else:  # a limit on the size of files fails a write part of the way through as well
            worker.rlimit(resource.RLIMIT_FSIZE, (100, resource.RLIM_INFINITY))
        writes = [
            lambda: api.request("POST", "/v1/weather", data=weather_file("new")),
            lambda: api.request("PUT", "/v1/collectors/ours", json=FLAT | {"a1": 5}),
        ]
        for refused in (write() for write in writes):
            assert (refused.status_code, "disk is full" in refused.json()["detail"]) == (507, True)
        assert (
            api.post("/v1/annual-heat", **heat),
            {path: path.read_bytes() for path in tmp_path.glob("*/*")},
        ) == before
        (tmp_path / "filler").unlink(missing_ok=True)
        worker.rlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        assert [write().status_code for write in writes] == [201, 200]


def test_the_quota_refuses_all_of_a_write_but_allows_a_replacement(tmp_path):
    data_dir = DataDir(tmp_path, max_bytes=100)
    data_dir.write("things", "a", bytes(80))
    data_dir.write("things", "a", bytes(90))
    with pytest.raises(StorageFullError, match="HELIOGAIN_MAX_STORED_MB"):
        data_dir.write_many("things", {"b": bytes(6), "c": bytes(6)})
    assert (data_dir.names("things"), data_dir.stored_bytes()) == (["a"], 90)


def test_only_stale_drafts_are_swept(tmp_path):
    (tmp_path / "weather").mkdir()
    for name, age in ((".part-old", STALE_DRAFT_SECONDS + 5), (".part-new", 5), ("old", 10**7)):
        (tmp_path / "weather" / name).touch()
        os.utime(tmp_path / "weather" / name, (0, time.time() - age))
    DataDir(tmp_path, max_bytes=0)
    assert {path.name for path in (tmp_path / "weather").iterdir()} == {".part-new", "old"}


def test_stored_files_have_the_permissions_of_any_other(tmp_path):
    DataDir(tmp_path, max_bytes=100).write("things", "a", b"a")
    (tmp_path / "plain").touch()
    assert (tmp_path / "things" / "a").stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_a_later_format_is_refused(tmp_path):
    (tmp_path / "format-version").write_text("2\n")
    with pytest.raises(SettingsError, match="has format '2'"):
        DataDir(tmp_path, max_bytes=0)
