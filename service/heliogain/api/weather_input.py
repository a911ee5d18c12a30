"""The `weather` field of a request, and the site that it stands for."""

import hashlib
from collections.abc import Callable
from typing import Any

from marshmallow import fields

from heliogain import __version__, limits
from heliogain.api import inputs
from heliogain.api.body import to_json
from heliogain.api.services import Services
from heliogain.errors import InputError, quoted, suggest
from heliogain.fields import Choice, Either, Number, Numbers, StrictSchema, Text
from heliogain.weather import SAMPLES, Site, Weather, build_site, sample_weather, series_weather
from heliogain.weather.site import MODEL_VERSION


def _channel(description: str, unit: str) -> Numbers:
    return Numbers(Number(description, unit=unit), limit=limits.WEATHER_STEPS, gaps=True)


class SeriesWeather(StrictSchema):
    source = Choice("Values given in the request.", ["series"], required=True)
    lat = inputs.latitude(required=True)
    lon = inputs.longitude(required=True)
    start = inputs.Time("The beginning of the first interval.", required=True)
    step_minutes = Number("Length of each interval", unit="minutes", above=0, maximum=180, load_default=60.0)
    ghi = _channel("Global horizontal irradiance", "W/m²")
    dni = _channel("Beam normal irradiance", "W/m²")
    dhi = _channel("Diffuse horizontal irradiance", "W/m²")
    air_temp = _channel("Air temperature", "°C")
    wind_speed = _channel("Wind speed", "m/s")


def weather_field(*, required: bool = True) -> Either:
    """The field, which `load_site` resolves."""
    description = f"A sample ({', '.join(SAMPLES)}), an uploaded file's id, or an object with a `source`."
    return Either(description, text=Text(), mapping=fields.Nested(SeriesWeather), required=required)


def load_site(services: Services, weather: Any) -> tuple[Site, bool]:
    """The site for a loaded `weather` field, and whether it came from the cache."""
    if isinstance(weather, str):
        if weather not in SAMPLES:
            raise InputError("weather", f"No weather has the id {quoted(weather)}. {suggest(weather, SAMPLES)}")
        return _cached(services, weather, lambda: sample_weather(weather))
    given = {name: value for name, value in weather.items() if name != "source"}
    return _cached(services, weather, lambda: series_weather(**given))


def describe_weather(weather: Any, site: Site) -> dict[str, Any]:
    """The weather for an answer's `inputs`."""
    return ({"id": weather} if isinstance(weather, str) else {"source": weather["source"]}) | site.summary


def _cached(services: Services, identity: Any, read: Callable[[], Weather]) -> tuple[Site, bool]:
    key = hashlib.sha256(to_json([__version__, MODEL_VERSION, identity])).hexdigest()
    return services.sites.get(key, lambda: build_site(read()))
