"""Puts the application together."""

import importlib
import pkgutil
from types import ModuleType

from flask import Flask

from heliogain import limits
from heliogain.api import openapi, routes
from heliogain.api.body import to_json
from heliogain.api.middleware.access import Access
from heliogain.api.middleware.headers import BrowserHeaders
from heliogain.api.middleware.record import Record, note_route
from heliogain.api.middleware.turns import Turns
from heliogain.api.problems import handle_errors
from heliogain.api.routes import docs
from heliogain.api.services import EXTENSION, Services
from heliogain.settings import Settings


def create_app(settings: Settings | None = None) -> Flask:
    """The WSGI application, with its kernels compiled. Settings default to the environment's."""
    app = Flask("heliogain", static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = max(limits.WEATHER_FILE_BYTES, limits.MEASUREMENT_BYTES) + limits.MIB
    services = app.extensions[EXTENSION] = Services.start(settings or Settings.from_env())
    document = openapi.register(app, [module.blueprint for module in route_modules()])
    openapi.describe_keys(document, required=bool(services.settings.api_keys))
    app.extensions[docs.DOCUMENT] = to_json(document)
    handle_errors(app)
    _add_middleware(app, services)
    warm_up()
    return app


def _add_middleware(app: Flask, services: Services) -> None:
    app.before_request(note_route)
    guarded = Access(Turns(app.wsgi_app), services.settings, services.redis)
    app.wsgi_app = Record(BrowserHeaders(guarded, services.settings.cors_origins))  # type: ignore[method-assign]


def route_modules() -> list[ModuleType]:
    """Every module of `api.routes`."""
    names = [found.name for found in pkgutil.iter_modules(routes.__path__)]
    return [importlib.import_module(f"{routes.__name__}.{name}") for name in names]


def warm_up() -> None:
    """Compile the kernels, or load them from numba's cache, so that no request waits for that."""
    for module in route_modules():
        if hasattr(module, "warm_up"):
            module.warm_up()
