"""What both libraries need to turn an SRCC rating into parameters."""

import re
import unicodedata
from typing import Any

from heliogain.collectors import Notice

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d{1,2})?", re.ASCII | re.IGNORECASE)
_TYPES = {"glazed": "flat", "unglazed": "unglazed", "tubular": "evacuated", "evacuated": "evacuated"}
_USUAL_FLOW = 0.02  # kg/(s m²)
_LOWEST_CREDIBLE_FLOW = 0.005
_WATER_CP = 4180.0


class UnusableRowError(ValueError):
    """The row cannot become a collector. The message says why."""


def number(text: str, label: str) -> float:
    """The value of a cell that must hold one."""
    if not text:
        raise UnusableRowError(f"It has no {label}.")
    if len(text) > 40 or not _NUMBER.fullmatch(text):
        raise UnusableRowError(f"Its {label}, {text[:40]!r}, is not a number.")
    return float(text.lower().replace("d", "e"))


def make_id(prefix: str, text: str) -> str:
    """An id of lower-case letters, digits and hyphens."""
    plain = unicodedata.normalize("NFKD", text.replace("+", " plus ")).encode("ascii", "ignore").decode().lower()
    slug = "-".join(re.findall(r"[a-z0-9]+", plain))
    if not slug:
        raise UnusableRowError("Its name has no Latin letter or digit to make an id of.")
    return f"{prefix}-{slug}"[:100].rstrip("-")


def collector_type(label: str) -> tuple[str, list[Notice]]:
    """The type for an SRCC label such as "Glazed Flat-Plate"."""
    found = _TYPES.get(re.split(r"[^a-z]", label.lower())[0])
    if found is None:
        raise UnusableRowError(f"Its type, {label[:40]!r}, is none of Glazed Flat-Plate, Unglazed and Tubular.")
    if found != "evacuated":
        return found, []
    message = "The library does not say whether these tubes have heat pipes, so no minimum tilt is applied."
    return found, [Notice("tube_kind_unknown", message)]


def flow_parameters(*, flow: float, area: float, fr_ul: float) -> tuple[dict[str, Any], list[Notice]]:
    """`test_flow` from a collector's flow (kg/s), if that is credible.

    The libraries repeat the flow of the one size that was tested for its larger siblings. Taken at its word, such
    a flow inflates the rating when it is converted to mean temperature, in the worst rows to an η0 above 1.
    """
    if flow < 0:
        raise UnusableRowError("Its test flow is negative.")
    if flow == 0 or area <= 0:
        return {}, []
    per_area = flow / area
    if per_area < _LOWEST_CREDIBLE_FLOW:
        message = (
            f"The listed test flow is only {per_area:.2g} kg/(s m²), and is probably that of a smaller model. It is "
            "left out."
        )
        return {}, [Notice("test_flow_dropped", message)]
    as_listed, as_usual = (1 - fr_ul / (2 * rate * _WATER_CP) for rate in (per_area, _USUAL_FLOW))
    warnings = []
    if as_listed > 0 and as_usual / as_listed > 1.02:
        message = (
            f"The listed test flow is low, {per_area:.2g} kg/(s m²). If it is that of a smaller model, tested at "
            f"{_USUAL_FLOW:g}, the heat is overstated by {as_usual / as_listed - 1:.0%}."
        )
        warnings.append(Notice("test_flow_low", message))
    return {"test_flow": float(f"{per_area:.6g}")}, warnings
