"""What the benchmarks share: timing ours and a peer in turns, a lean HTTP client, and memory."""

import http.client
import statistics
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import orjson
import psutil

from tests.servers import Server

PEER_PYTHON = Path(__file__).resolve().parents[1] / ".venv-peers" / "bin" / "python"


@dataclass(frozen=True)
class Row:
    """A line of the table. Times are seconds; `goal` is how many times faster than the peer ours should be."""

    work: str
    ours: float
    peer: float | None = None
    goal: float | None = None
    note: str = ""


class Client:
    """One kept-alive connection. Its time includes writing the request's JSON and reading the answer's."""

    def __init__(self, server: Server) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=600)

    def post(self, path: str, body: Any, content_type: str = "application/json") -> Any:
        data = body if isinstance(body, bytes) else orjson.dumps(body)
        try:
            self._connection.request("POST", path, data, {"Content-Type": content_type})
            response = self._connection.getresponse()
        except ConnectionError:  # the server closes a connection that sat idle while the peer ran
            self._connection.close()
            self._connection.request("POST", path, data, {"Content-Type": content_type})
            response = self._connection.getresponse()
        answer = response.read()
        if response.status >= 300:
            raise RuntimeError(f"{path} answered {response.status}: {answer[:500]!r}")
        return orjson.loads(answer)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(*works: Callable[[], object], rounds: int) -> list[float]:
    """The median time of each piece of work. They take turns, after one round to warm up, so that noise hits all."""
    times = [[seconds(work) for work in works] for _ in range(rounds + 1)][1:]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def run_peer(script: str, *arguments: str) -> Any:
    """Run a script of `peers/` in the peers' own environment, and return the JSON on its last line."""
    done = subprocess.run(
        [PEER_PYTHON, Path(__file__).parent / "peers" / script, *arguments], capture_output=True, check=True, text=True
    )
    return orjson.loads(done.stdout.splitlines()[-1])


def peak_worker_mb(server: Server) -> float:
    """The highest resident memory that any of the server's workers has had (MB). Linux only."""
    statuses = (
        Path(f"/proc/{worker.pid}/status").read_text() for worker in psutil.Process(server.process.pid).children()
    )
    return max(int(status.split("VmHWM:")[1].split()[0]) for status in statuses) * 1024 / 1e6
