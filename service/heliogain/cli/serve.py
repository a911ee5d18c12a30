"""`heliogain serve`"""

import argparse
import logging
import os
from typing import Any

from heliogain.settings import Settings


def add_parser(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser("serve", help="run the HTTP service")
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, default=8000, help="port to listen on (default: %(default)s)")
    parser.add_argument(
        "--workers", type=int, default=min(os.cpu_count() or 1, 4), help="processes (default: %(default)s)"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    """Serve until told to stop."""
    # Imported here, since they take seconds that `--help` should not.
    from gunicorn.app.base import BaseApplication

    from heliogain.api.app import create_app
    from heliogain.api.endpoint import ENDPOINTS

    logging.basicConfig(level=logging.INFO)
    app = create_app(Settings.from_env())
    example = "&".join(f"{name}={value}" for name, value in ENDPOINTS["annual-heat"].example.items())
    link = f"http://{arguments.host}:{arguments.port}/v1/annual-heat?{example}"
    options = {
        "bind": f"{arguments.host}:{arguments.port}",
        "workers": arguments.workers,
        "worker_class": "gthread",
        "threads": 4,
        "timeout": 120,
        "limit_request_line": 8190,
        "control_socket_disable": True,
        "when_ready": lambda _: print(f"Heliogain is ready. Try {link}", flush=True),
    }

    class Server(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> Any:
            return app

    Server().run()
