"""Heliogain: the heat a solar thermal collector gives, on any surface, at any site."""

__version__ = "0.1.0"
