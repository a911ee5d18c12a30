"""NREL's TMY3."""

from heliogain.errors import InputError
from heliogain.weather.formats.reading import Reading
from heliogain.weather.options import ReadOptions
from heliogain.weather.tables.rows import Rows
from heliogain.weather.tables.sheet import Sheet
from heliogain.weather.tables.stamps import joined, parse_stamps

_COLUMNS = {
    "ghi": "ghi (w/m^2)",
    "dni": "dni (w/m^2)",
    "dhi": "dhi (w/m^2)",
    "air_temp": "dry-bulb (c)",
    "dew_point": "dew-point (c)",
    "wind_speed": "wspd (m/s)",
}


def read(sheet: Sheet, options: ReadOptions) -> Reading | None:
    """A TMY3 file. Each stamp ends its hour, in standard time."""
    top = sheet.find(r"Date \(MM/DD/YYYY\)\W+Time \(HH:MM\)\W+ETR", within=8)
    if not top:
        return None
    station = list(sheet.head[top - 1].cells)
    while len(station) > 7 and not station[-1]:
        station.pop()
    if len(station) < 7:
        raise InputError(
            sheet.field,
            f"Line {sheet.head[top - 1].number}: a TMY3 file begins with station, name, state, time zone, latitude, "
            "longitude and altitude.",
        )
    names = [cell.lower() for cell in sheet.head[top].cells]
    rows = Rows(sheet, top + 1, width=len(names))
    stamps = joined(rows.cells(0, "the date"), rows.cells(1, "the time"))
    # A spreadsheet may have rewritten the dates in its own order, which a whole year makes plain.
    clock, _ = parse_stamps(stamps, order=options.date_order or ("mdy" if len(rows) < 1000 else None), error=rows.error)
    return Reading(
        format="tmy3",
        name=station[1],
        zone=station[-4],
        lat=station[-3],
        lon=station[-2],
        altitude=station[-1],
        clock=clock,
        stamp="end",
        step=3600,
        typical=len(rows) < 9000,  # the same layout also carries series of many years
        channels={key: rows.numbers(names.index(name), f"'{name}'") for key, name in _COLUMNS.items() if name in names},
        notices=rows.notices,
        error=rows.error,
    )
