"""Weather: reading it, checking it and placing the sun in it."""

from heliogain.weather.site import Site

__all__ = ["Site"]
