"""The `SolarCollectorPerformance:FlatPlate` objects of an EnergyPlus input file.

EnergyPlus adds its coefficients, η = c1 + c2·ΔT/G + c3·ΔT²/G and K = 1 + c2·S + c3·S², so all but c1 change sign.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from heliogain.collectors import CatalogueEntry, LibraryRow, Notice
from heliogain_catalogue.libraries import srcc
from heliogain_catalogue.libraries.srcc import UnusableRowError

_FAMILY = "solarcollectorperformance:"
_CLASS = f"{_FAMILY}flatplate"
_FEWEST_FIELDS, _MOST_FIELDS = 7, 10
# The format has no field for the kind of collector; EnergyPlus's own data set gives it in a comment.
_OPTICAL_TYPE = re.compile(r"\s*optical\s+type\s*:(.*)", re.IGNORECASE)
_WATER_DENSITY = 1000.0  # kg/m³
_HIGHEST_GLAZED_LOSS = 12.0  # W/(m² K)


@dataclass(frozen=True)
class _Object:
    line: int
    text: str
    optical_type: str
    closed: bool = True


def recognises(text: str) -> bool:
    """Whether the text mentions a collector's performance object."""
    return _FAMILY in text.lower()


def read(text: str) -> Iterator[LibraryRow]:
    """Each performance object's collector. Other objects are passed over."""
    for found in _objects(text):
        if _FAMILY not in found.text.lower():
            continue
        kind, *fields = (field.strip() for field in found.text.split(","))
        name = " ".join(fields[0].split()) if fields else ""
        if _FAMILY not in kind.lower() and not any(field.lower() == _CLASS for field in fields):
            continue  # another object refers to one
        try:
            yield LibraryRow(line=found.line, name=name, entry=_entry(found, kind, name, fields))
        except UnusableRowError as error:
            yield LibraryRow(line=found.line, name=name, reason=str(error))


def _objects(text: str) -> Iterator[_Object]:
    parts: list[str] = []
    start, optical_type, announced = 0, "", ""
    for number, line in enumerate(text.split("\n"), 1):
        code, _, comment = line.partition("!")
        if parts and code.lstrip().lower().startswith(_FAMILY):  # the object above lacks its semicolon
            yield _Object(start, " ".join(parts), optical_type, closed=False)
            parts = []
        for piece in filter(str.strip, re.findall(r"[^;]+;?|;", code)):
            if not parts:
                start, optical_type, announced = number, announced, ""
            parts.append(piece.removesuffix(";"))
            if piece.endswith(";"):
                yield _Object(start, " ".join(parts), optical_type)
                parts = []
        if stated := _OPTICAL_TYPE.match(comment):
            announced = stated[1].strip()
    if parts:
        yield _Object(start, " ".join(parts), optical_type, closed=False)


def _entry(found: _Object, kind: str, name: str, fields: list[str]) -> CatalogueEntry:
    if kind.lower() != _CLASS:
        raise UnusableRowError(f"Only SolarCollectorPerformance:FlatPlate can be imported, not {kind[:80]!r}.")
    if not found.closed:
        raise UnusableRowError("It has no closing semicolon, so it may be cut short.")
    if not _FEWEST_FIELDS <= len(fields) <= _MOST_FIELDS:
        raise UnusableRowError(f"It has {len(fields)} fields, where {_FEWEST_FIELDS} to {_MOST_FIELDS} are expected.")
    _, area, fluid, flow, basis, c1, c2, c3, iam_1, iam_2 = fields + [""] * (_MOST_FIELDS - len(fields))
    if fluid.lower() not in ("", "water"):
        raise UnusableRowError(f"Its test fluid, {fluid[:40]!r}, is not Water.")
    gross_area, peak = srcc.number(area, "gross area"), srcc.number(c1, "first efficiency coefficient")
    first = _negated(c2, "second efficiency coefficient")
    second = _negated(c3 or "0", "third efficiency coefficient")
    if first <= 0:
        raise UnusableRowError("Its second efficiency coefficient must be negative: EnergyPlus adds it.")

    collector_type, warnings = srcc.collector_type(found.optical_type or "glazed")
    parameters: dict[str, Any] = {"gross_area": gross_area, "reference_area": "gross"}
    if basis.lower() == "inlet":
        mass_flow = srcc.number(flow or "0", "test flow") * _WATER_DENSITY
        test_flow, flow_warnings = srcc.flow_parameters(flow=mass_flow, area=gross_area, fr_ul=first)
        parameters |= {"fr_ta": peak, "fr_ul": first, "fr_ul2": second, **test_flow}
        warnings += flow_warnings
    elif basis.lower() == "average":
        parameters |= {"eta0_hem": peak, "a1": first, "a2": second}
    else:
        raise UnusableRowError(f"Its correlation type, {basis[:40]!r}, is neither Inlet nor Average.")

    b0, b1 = _negated(iam_1 or "0", "first IAM coefficient"), _negated(iam_2 or "0", "second IAM coefficient")
    if b0 or b1:
        parameters["iam"] = {"b0": b0, "b1": b1} if b1 else {"b0": b0}
    if not found.optical_type and (first > _HIGHEST_GLAZED_LOSS or b0 < -0.2):
        message = (
            "With no '! Optical Type:' comment above it, this is taken as a glazed flat plate, though its "
            "coefficients look like those of an unglazed or tubular collector."
        )
        warnings.append(Notice("type_assumed", message))
    return CatalogueEntry(
        id=srcc.make_id("idf", name),
        type=collector_type,
        parameters=parameters,
        name=name,
        source="A SolarCollectorPerformance:FlatPlate object of an EnergyPlus input file",
        evidence="second-hand",
        warnings=tuple(warnings),
    )


def _negated(text: str, label: str) -> float:
    return 0.0 - srcc.number(text, label)
