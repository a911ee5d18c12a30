"""Weather: reading it, checking it and placing the sun in it."""

from heliogain.weather.build import build_site
from heliogain.weather.data import Weather
from heliogain.weather.options import ReadOptions
from heliogain.weather.read import read_weather
from heliogain.weather.samples import SAMPLES, sample_weather
from heliogain.weather.series import series_weather
from heliogain.weather.site import Site
from heliogain.weather.synthetic import clear_sky_weather, monthly_weather

__all__ = [
    "SAMPLES",
    "ReadOptions",
    "Site",
    "Weather",
    "build_site",
    "clear_sky_weather",
    "monthly_weather",
    "read_weather",
    "sample_weather",
    "series_weather",
]
