"""Reading a weather file, whose format is told from its content."""

from heliogain import limits
from heliogain.errors import InputError
from heliogain.weather.data import Weather
from heliogain.weather.formats import epw, tmy2, tmy3
from heliogain.weather.options import ReadOptions
from heliogain.weather.tables.sheet import Sheet
from heliogain.weather.tables.unpack import plain_text

_FIELD = "file"
_READERS = (epw.read, tmy3.read, tmy2.read)


def read_weather(data: bytes, options: ReadOptions | None = None) -> Weather:
    """The weather in a file. Raises `InputError` with the cause, or `LimitError`."""
    options = options or ReadOptions()
    text = plain_text(data, limit=limits.WEATHER_FILE_BYTES, field=_FIELD, member=options.member, sheet=options.sheet)
    sheet = Sheet(text, field=_FIELD, max_rows=limits.WEATHER_STEPS, decimal=options.decimal)
    for reader in _READERS:
        if reading := reader(sheet, options):
            return reading.weather(options)
    raise InputError(_FIELD, "This is not an EPW, TMY3 or TMY2 file.")
