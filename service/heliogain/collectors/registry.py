"""Finds the installed plugins and builds collectors from requests."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

import numpy as np
import pluggy
from marshmallow import Schema, ValidationError

from heliogain.collectors import hookspecs
from heliogain.collectors.contract import CatalogueEntry, CollectorType
from heliogain.collectors.loaded import LoadedCollector, blame
from heliogain.errors import quoted, suggest

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class InstalledType:
    """A collector type with the package that provides it."""

    kind: CollectorType
    package: str
    schema: Schema


@dataclass(frozen=True)
class PluginFailure:
    """A plugin, or part of one, that was left out."""

    plugin: str
    package: str
    error: str


@dataclass(frozen=True)
class _Request:
    key: str
    given: Mapping[str, Any] = field(compare=False)
    entry: CatalogueEntry | None = field(compare=False)


class Registry:
    """The collector types and catalogue entries on offer. A broken plugin costs only its own."""

    def __init__(self) -> None:
        self.types: dict[str, InstalledType] = {}
        self.entries: dict[str, CatalogueEntry] = {}
        self.failures: list[PluginFailure] = []
        # Callers repeat a collector while they move a slider, and its tables hang on the built object.
        self._build_cached = lru_cache(maxsize=128)(self._build)

    @classmethod
    def discover(cls) -> "Registry":
        """Load every plugin under the `heliogain` entry point, the service's own package first."""
        registry = cls()
        # pluggy's own loader stops at the first broken import and skips a repeated name in silence.
        points = entry_points(group=hookspecs.PROJECT)
        for point in sorted(points, key=lambda p: (_package(p) != hookspecs.PROJECT, _package(p), p.name)):
            try:
                plugin = point.load()
            except (Exception, SystemExit) as error:
                registry._fail(point.name, _package(point), f"it could not be imported: {error!r}")
            else:
                registry.add(plugin, name=point.name, package=_package(point))
        return registry

    def add(self, plugin: object, *, name: str, package: str) -> None:
        """Take the types and entries that `plugin` offers through its hooks."""
        manager = pluggy.PluginManager(hookspecs.PROJECT)
        manager.add_hookspecs(hookspecs)
        try:
            manager.register(plugin, name)
            manager.check_pending()
            kinds = _flatten(manager.hook.heliogain_collector_types())
            types = [(kind.name, InstalledType(kind, package, kind.schema())) for kind in kinds]
            entries = [(entry.id, entry) for entry in _flatten(manager.hook.heliogain_catalogue_entries())]
        except Exception as error:
            self._fail(name, package, f"its hooks failed: {error!r}")
            return
        for type_name, installed in types:
            if self.types.setdefault(type_name, installed) is not installed:
                owner = self.types[type_name].package
                self._fail(name, package, f"the type name '{type_name}' is already taken by package {owner}")
        for entry_id, entry in entries:
            if self.entries.setdefault(entry_id, entry) is not entry:
                self._fail(name, package, f"the catalogue id '{entry_id}' is already taken")

    def build(self, spec: str | Mapping[str, Any] | CatalogueEntry) -> LoadedCollector:
        """The collector for a catalogue id, an entry, or an object with `type` and parameters.

        Raises `marshmallow.ValidationError`, keyed by parameter.
        """
        if isinstance(spec, str):
            if spec not in self.entries:
                raise ValidationError(f"No collector has the id {quoted(spec)}. {suggest(spec, self.entries)}")
            spec = self.entries[spec]
        entry = spec if isinstance(spec, CatalogueEntry) else None
        given = {"type": spec.type, **spec.parameters} if isinstance(spec, CatalogueEntry) else dict(spec)
        given = {name: _plain(value) for name, value in given.items()}
        # The repr tells NaN from null, as JSON would not.
        return self._build_cached(_Request(repr((given, entry)), given, entry))

    def _build(self, request: _Request) -> LoadedCollector:
        given = dict(request.given)
        installed = self._installed(given.pop("type", None))
        name, package = installed.kind.name, installed.package
        with blame(name, package, "building the collector"):
            parameters = installed.schema.load(given)
            model = installed.kind.build(dict(parameters))
            return LoadedCollector(model, type_name=name, package=package, parameters=parameters, entry=request.entry)

    def _installed(self, name: object) -> InstalledType:
        if isinstance(name, str) and name in self.types:
            return self.types[name]
        problem = "This field is required." if name is None else f"{quoted(name)} is not an installed type."
        broken = [f"Plugin '{f.plugin}' (package {f.package}) was left out: {f.error}." for f in self.failures]
        raise ValidationError({"type": [" ".join([problem, suggest(name, self.types), *broken])]})

    def _fail(self, plugin: str, package: str, error: str) -> None:
        log.error("Plugin '%s' (package %s) was left out: %s", plugin, package, error)
        self.failures.append(PluginFailure(plugin, package, error))


def _package(point: EntryPoint) -> str:
    return point.dist.name if point.dist else point.module


def _plain(value: Any) -> Any:
    """`value` with lists for arrays, whose repr is rounded and shortened."""
    if isinstance(value, Mapping):
        return {name: _plain(inner) for name, inner in value.items()}
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _flatten(results: Iterable[Iterable[Any]]) -> list[Any]:
    return [item for result in results for item in result]
