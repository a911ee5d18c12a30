"""SAM's library of SRCC ratings: a header, a row of units, a row of variable names, then a collector a row."""

import csv
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from marshmallow import ValidationError

from heliogain.collectors import CatalogueEntry, LibraryRow, Notice
from heliogain_catalogue.libraries import srcc
from heliogain_catalogue.libraries.srcc import UnusableRowError

_NEEDED = ("name", "type", "area", "frta", "frul")
_READ = (*_NEEDED, "srccnumber", "testfluid", "testflowrate", "iam")
_UNITS = {"testflowrate": "kg/s", "area": "m2"}
_FLUIDS = {"": "water", "0": "water", "water": "water", "1": "glycol", "glycol": "glycol"}
# FRta and FRUL that the library gives to collectors whose test it lacks.
_PLACEHOLDERS = ((0.3, 2.0), (0.6, 15.0))
_FIRST_TERMS = Notice(
    "first_terms_only",
    "SAM's library keeps only the first term of SRCC's two-term loss and incidence angle fits. That usually "
    "overstates the heat, typically by 7% at 50 °C and by more when hotter. Prefer the certificate's full rating.",
)
_HEADER_WITHIN, _LONGEST_LINE = 50, 10_000


@dataclass(frozen=True)
class _Header:
    line: int
    delimiter: str
    names: list[str]


def recognises(text: str) -> bool:
    """Whether one of the first lines names the rating's columns."""
    return _find_header(text) is not None


def read(text: str) -> Iterator[LibraryRow]:
    """Each row's collector."""
    header = _find_header(text)
    if header is None:
        raise ValidationError("No line near the top names the columns FRta and FRUL.")
    for name in _READ:
        if (times := header.names.count(name)) > 1 or (not times and name in _NEEDED):
            problem = "more than one" if times else "no"
            raise ValidationError(f"Line {header.line}: the header has {problem} '{name}' column.")
    for line, cells in _records(text, header.delimiter, after=header.line):
        row = dict(zip(header.names, cells, strict=False))
        name = " ".join(row.get("name", "").split())
        if name.lower() == "units":
            _check_units(line, row)
        elif any(cells) and name != "[0]" and _key(row.get("frta", "")) != "frta" and not cells[0].startswith("#"):
            try:
                if any(cells[len(header.names) :]) or len(cells) < len(header.names):
                    raise UnusableRowError(f"It has {len(cells)} cells, where the header has {len(header.names)}.")
                yield LibraryRow(line=line, name=name, entry=_entry(name, row))
            except UnusableRowError as error:
                yield LibraryRow(line=line, name=name, reason=str(error))


def _key(cell: str) -> str:
    return re.sub(r"[^a-z0-9]", "", cell.lower())


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]


def _find_header(text: str) -> _Header | None:
    for number, line in enumerate(text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN], 1):
        for delimiter in ",;\t|":
            names = [_key(cell) for cell in _cells(line[:_LONGEST_LINE], delimiter)]
            if "frta" in names and "frul" in names:
                while not names[-1]:
                    names.pop()
                return _Header(number, delimiter, names)
    return None


def _records(text: str, delimiter: str, *, after: int) -> Iterator[tuple[int, list[str]]]:
    """Cells with their line number. A quote left open costs its own row, not those below."""
    lines, number = text.split("\n"), after
    while number < len(lines):
        record, first = lines[number], number + 1
        number += 1
        if record.count('"') % 2 and number < len(lines) and lines[number].count('"') % 2:
            record, number = f"{record} {lines[number]}", number + 1  # a line break inside a cell
        if len(record) > _LONGEST_LINE:
            raise ValidationError(f"Line {first} is longer than {_LONGEST_LINE:,} characters.")
        if record:
            yield first, _cells(record, delimiter)


def _check_units(line: int, row: Mapping[str, str]) -> None:
    for name, unit in _UNITS.items():
        if _key(row.get(name, "").replace("²", "2")) not in ("", _key(unit)):
            raise ValidationError(f"Line {line}: the unit {row[name][:20]!r} must be {unit}.")
    if "btu" in row.get("frul", "").lower():
        raise ValidationError(f"Line {line}: FRUL must be in W/(m² K).")


def _number(row: Mapping[str, str], name: str, label: str, *, default: str = "") -> float:
    # No value here reaches 1,000, so a comma can only be a decimal mark.
    return srcc.number((row.get(name) or default).replace(",", "."), label)


def _entry(name: str, row: Mapping[str, str]) -> CatalogueEntry:
    area, fr_ta, fr_ul = _number(row, "area", "area"), _number(row, "frta", "FRta"), _number(row, "frul", "FRUL")
    if (fr_ta, fr_ul) in _PLACEHOLDERS:
        raise UnusableRowError(f"FRta {fr_ta:g} with FRUL {fr_ul:g} is the library's placeholder, not a test result.")
    if not name:
        raise UnusableRowError("It has no name.")
    fluid = _FLUIDS.get(re.sub(r"[.,]0+$", "", row.get("testfluid", "").lower()))
    if fluid is None:
        raise UnusableRowError("Its test fluid is neither 0 (water) nor 1 (glycol).")
    kind, warnings = srcc.collector_type(row["type"])
    flow = _number(row, "testflowrate", "test flow", default="0")
    parameters, flow_warnings = srcc.flow_parameters(flow=flow, area=area, fr_ul=fr_ul)

    b0 = _number(row, "iam", "IAM", default="0")
    if b0 > 0:
        parameters["iam"] = {"b0": b0}
    elif b0 < 0:
        message = f"Without its second term, a b0 of {b0:g} would make the gain grow without bound, so it is left out."
        warnings.append(Notice("iam_dropped", message))

    certificate = row.get("srccnumber", "")[:40]
    return CatalogueEntry(
        id=srcc.make_id("srcc", certificate or name),
        type=kind,
        parameters={
            "gross_area": area,
            "reference_area": "gross",
            "fr_ta": fr_ta,
            "fr_ul": fr_ul,
            "test_fluid": fluid,
            **parameters,
        },
        name=name,
        source=f"SRCC {certificate or 'rating'}, as listed in SAM's collector library",
        evidence="second-hand",
        warnings=(_FIRST_TERMS, *warnings, *flow_warnings),
    )
