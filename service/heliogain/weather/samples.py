"""The typical years that pvlib ships."""

from importlib.resources import files

from heliogain.errors import InputError, quoted, suggest
from heliogain.weather.data import Weather
from heliogain.weather.options import ReadOptions
from heliogain.weather.read import read_weather

_FILES = {
    "greensboro": ("723170TYA.CSV", "Greensboro, North Carolina"),
    "sand-point": ("703165TY.csv", "Sand Point, Alaska"),
    "miami": ("12839.tm2", "Miami, Florida"),
}
SAMPLES = tuple(_FILES)


def sample_weather(name: str) -> Weather:
    """One of `SAMPLES`."""
    if name not in _FILES:
        raise InputError("weather", f"{quoted(name)} is not a sample. {suggest(name, SAMPLES)}")
    file, title = _FILES[name]
    return read_weather((files("pvlib") / "data" / file).read_bytes(), ReadOptions(name=title))
