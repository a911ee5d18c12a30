"""The request of a façade layout, and the modules that it stands for."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from marshmallow import ValidationError, fields, post_load, validate

from heliogain import limits
from heliogain.api import inputs
from heliogain.api.collector_input import collector_field, load_collector
from heliogain.api.services import Services
from heliogain.api.weather_input import weather_field
from heliogain.errors import InputError
from heliogain.fields import Choice, Count, Either, Number, Numbers, StrictSchema, Text
from heliogain.studies.facade import Colour, Module, Placement
from heliogain.studies.facade.modules import Tile, tile_of
from heliogain.studies.facade.study import COLOURINGS, GRIDS

_MOST_CORNERS, _MOST_OPENINGS, _MOST_KINDS = 200, 500, 16
_COLOUR = "colour"  # the parameter by which a collector type takes a colour's name


def _coordinate(description: str = "", **options: Any) -> Number:
    return Number(description, unit="m", minimum=-10_000, maximum=10_000, **options)


def _listed(item: fields.Field[Any], description: str, least: int, most: int, **options: Any) -> fields.List[Any]:
    length = validate.Length(min=least, max=most, error=f"Must have from {least} to {most} entries.")
    return fields.List(item, validate=length, metadata={"description": description}, **options)


def _polygon(description: str, **options: Any) -> fields.List[Any]:
    return _listed(Numbers(_coordinate(), length=2), description, 3, _MOST_CORNERS, **options)


class ColourInput(StrictSchema):
    name = Text("A value of the modules' `colour` parameter.", required=True)
    share = Number("Its weight in the modules' area.", minimum=1e-6, maximum=1e6, load_default=1.0)


class PlacementInput(inputs.Block):
    builds = Placement
    module = Count("Index into `modules`.", minimum=0, maximum=_MOST_KINDS - 1, load_default=0)
    colour = Text("Left out, the first of `colours`, or the module's own.")
    x = _coordinate(
        "Of the first corner: the left end of the longest edge, when the module stands on it", required=True
    )
    y = _coordinate("Of the first corner", required=True)
    rotation = Number(
        "Counter-clockwise about that corner", unit="degrees", minimum=-360, maximum=360, load_default=0.0
    )


class PanelInput(StrictSchema):
    width = Number("Of a panel", unit="m", minimum=0.2, maximum=20, required=True)
    height = Number("Of a panel", unit="m", minimum=0.2, maximum=20, required=True)


class FacadeRequest(inputs.SurfaceFields, inputs.OperationFields):
    weather = weather_field()
    tilt = inputs.tilt(load_default=90.0)
    outline = _polygon("The wall's corners [x, y] in metres, as seen from outside with y upwards.", required=True)
    openings = _listed(_polygon("Corners [x, y]."), "Windows and doors.", 0, _MOST_OPENINGS, load_default=list)
    margin = Number(
        "Kept free along the outline and around openings", unit="m", minimum=0, maximum=10, load_default=0.0
    )
    modules = _listed(
        collector_field(),
        "Collectors with a triangle's or a trapezoid's outline. Left out, one of each.",
        1,
        _MOST_KINDS,
    )
    colours = _listed(
        Either(text=Text(), mapping=fields.Nested(ColourInput)),
        "Names, or {name, share}. Left out, the modules' own.",
        1,
        _MOST_KINDS,
    )
    colouring = Choice("Colours mixed evenly, or one after the other.", COLOURINGS, load_default="scattered")
    grid = Choice("Which way the rows run. Left out, whichever covers more.", GRIDS)
    pattern = _listed(fields.Nested(PlacementInput), "Evaluates these, in place of filling.", 1, limits.FACADE_MODULES)
    panel = inputs.nested(
        PanelInput, "The rectangle to compare with.", load_default=lambda: {"width": 1.0, "height": 2.0}
    )
    period = inputs.period()

    @post_load
    def _as_arrays(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        if "colours" in data:
            data["colours"] = [Colour(each) if isinstance(each, str) else Colour(**each) for each in data["colours"]]
        return data | {"outline": np.array(data["outline"]), "openings": [np.array(each) for each in data["openings"]]}


def load_modules(services: Services, given: Mapping[str, Any]) -> tuple[list[Module], list[Colour]]:
    """The modules in every colour that the request uses, and those colours."""
    specs = given.get("modules") or _default_modules(services)
    own = [load_collector(services, spec, field=f"modules.{index}") for index, spec in enumerate(specs)]
    own_names = [str(collector.parameters.get(_COLOUR, "plain")) for collector in own]
    if "colours" in given:
        names = [[colour.name for colour in given["colours"]]] * len(own)
    elif "pattern" in given:
        used = [[each.colour for each in given["pattern"] if each.module == index] for index in range(len(own))]
        names = [[name, *filter(None, others)] for name, others in zip(own_names, used, strict=True)]
    elif len(set(own_names)) > 1:
        raise InputError("colours", "The modules differ in colour. Give `colours`, and each is laid in all of them.")
    else:
        names = [own_names[:1]] * len(own)
    modules = []
    for index, (spec, collector) in enumerate(zip(specs, own, strict=True)):
        stated = {"type": collector.type_name, **collector.entry.parameters} if collector.entry else spec
        others = [name for name in dict.fromkeys(names[index]) if name != own_names[index]][:_MOST_KINDS]
        recoloured = {name: load_collector(services, stated | {_COLOUR: name}, field="colours") for name in others}
        for other in recoloured.values():
            if {**other.parameters, _COLOUR: None} == {**collector.parameters, _COLOUR: None}:
                message = (
                    "Its own parameters override the colour, so every colour would give the same heat. Remove them."
                )
                raise InputError(f"modules.{index}", message)
        modules.append(
            Module(
                {name: recoloured.get(name, collector) for name in names[index] if name in (*others, own_names[index])}
            )
        )
    return modules, given.get("colours") or [Colour(own_names[0])]


def _default_modules(services: Services) -> list[dict[str, Any]]:
    """The first triangle and the first trapezoid of its size among the installed types' examples."""
    found: dict[Tile, dict[str, Any]] = {}
    for name, installed in services.registry.types.items():
        for example in installed.kind.examples:
            spec = {"type": name, **{key: value for key, value in example.items() if key != _COLOUR}}
            with suppress(ValidationError, InputError):
                if tile := tile_of(services.registry.build(spec)):
                    found.setdefault(tile, spec)
    if not found:
        raise InputError(
            "modules", "This field is required, since no installed type has an example that fits the grid."
        )
    edge = next(iter(found)).edge
    return [spec for tile, spec in found.items() if tile.edge == edge]
