"""An xlsx sheet as tab-separated text, so that one reader serves both."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineWorkbook

from heliogain import limits
from heliogain.errors import InputError, quoted, suggest

_CELLS = 20_000_000  # the parser lays a sheet out whole, empty cells included, at 32 bytes each
_CELL_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d*)""")
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["'](\d+)""")
_BREAKS = str.maketrans('\t\n\r"', "    ")


def workbook_text(archive: zipfile.ZipFile, data: bytes, *, limit: int, field: str, sheet: str | None) -> bytes:
    """The named sheet, or else the one with most rows. `archive` is `data`, opened."""
    _check_size(archive, limit, field)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is not None and sheet not in book.sheet_names:
            raise InputError("sheet", f"The workbook has no sheet {quoted(sheet)}. {suggest(sheet, book.sheet_names)}")
        sheets = (book.get_sheet_by_name(name) for name in ([sheet] if sheet else book.sheet_names[:50]))
        rows = max(sheets, key=lambda found: found.height).to_python(skip_empty_area=False)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the parser is Rust, whose panics are no `Exception`
        raise InputError(field, "The workbook is damaged. Save it again, as xlsx or CSV.") from error
    lines, size = [], 0
    for row in rows:
        lines.append("\t".join(map(_cell_text, row)))
        size += len(lines[-1])
        limits.check(field, size, limit, "unpacked bytes")
    return "\n".join(lines).encode()


def _check_size(archive: zipfile.ZipFile, limit: int, field: str) -> None:
    limits.check(field, sum(entry.file_size for entry in archive.infolist()), limit, "unpacked bytes")
    for entry in archive.infolist():
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile
        with archive.open(entry) as file:
            content = file.read(entry.file_size)
        for count in _STRING_COUNT.findall(content):
            limits.check(field, int(count[:15]), _CELLS, "texts in one workbook")
        if b"sheetData" in content:
            width = height = 0
            for address in _CELL_ADDRESS.finditer(content):
                letters, digits = address.groups()
                width = max(width, _column_number(letters))
                height = max(height, int(digits[:15] or 0))
            limits.check(field, width * height, _CELLS, "cells in one sheet", hint="Save it as CSV.")


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters[:8].upper():
        number = number * 26 + letter - 64
    return number


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime):
        # Excel keeps times as fractions of a day, so 10:00 may come back as 09:59:59.999.
        whole = (min(value, datetime(9999, 1, 1)) + timedelta(seconds=0.5)).replace(microsecond=0)
        return whole.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value).translate(_BREAKS)
