"""What compose.yaml describes, as plain processes on loopback, with its nginx configuration and Redis options."""

import shutil
from contextlib import ExitStack, suppress
from pathlib import Path

import requests
import yaml

from tests.servers import Child, RedisServer, Server, Worker, free_port

ROOT = Path(__file__).parents[2]
COMPOSE = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
KEY = "the-team-s-key-0123456789"
NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")


class Nginx(Child):
    """Only the two files of addresses differ from the deployed configuration."""

    def __init__(self, replicas):
        super().__init__()
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.folder.chmod(0o755)  # started by root, its workers run as nobody
        shutil.copy(ROOT / "deploy/nginx/nginx.conf", self.folder)
        (self.folder / "listen.conf").write_text(f"listen 127.0.0.1:{self.port};\n")
        options = (ROOT / "deploy/nginx/replicas.conf").read_text().partition("api:8000 resolve")[2]
        (self.folder / "replicas.conf").write_text("".join(f"server 127.0.0.1:{r.port}{options}" for r in replicas))
        self.command = [NGINX, "-p", self.folder, "-e", "stderr", "-c", self.folder / "nginx.conf"]

    def _ready(self):
        with suppress(requests.RequestException):
            return requests.get(f"{self.url}/healthz", timeout=5).ok


class Topology(ExitStack):
    """nginx, the replicas, a worker and Redis. Keywords are further settings."""

    def __init__(self, *, workers, **settings):
        super().__init__()
        self._workers, self._settings = workers, settings

    def __enter__(self):
        with ExitStack() as started:
            self.redis = started.enter_context(RedisServer(*COMPOSE["redis"]["command"][1:]))
            settings = {"REDIS_URL": self.redis.url, "API_KEYS": KEY, **self._settings}
            self.replicas = []
            for _ in range(COMPOSE["api"]["deploy"]["replicas"]):
                self.replicas.append(started.enter_context(Server(workers=self._workers, **settings)))
                settings["DATA_DIR"] = self.replicas[0].data_dir
            self.worker = started.enter_context(Worker(**settings))
            self.nginx = started.enter_context(Nginx(self.replicas))
            self.push(started.pop_all())
        return self
