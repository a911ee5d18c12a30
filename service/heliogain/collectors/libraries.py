"""What a plugin states about a file format that holds many collectors."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from heliogain.collectors.contract import CatalogueEntry


@dataclass(frozen=True, kw_only=True)
class LibraryRow:
    """One collector of a file: its entry, or else the reason why it has none."""

    line: int
    name: str
    entry: CatalogueEntry | None = None
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class LibraryFormat:
    """A kind of file that `/v1/collectors/import` reads. Both functions get decoded text with `\\n` line ends."""

    name: str
    description: str
    recognises: Callable[[str], bool]
    read: Callable[[str], Iterable[LibraryRow]]
    """May raise `marshmallow.ValidationError` to refuse the whole file."""
