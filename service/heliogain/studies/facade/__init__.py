"""Triangular and trapezoidal modules laid edge to edge on a wall."""

from heliogain.studies.facade.modules import Colour, Module
from heliogain.studies.facade.study import Placement, facade_layout
from heliogain.studies.facade.wall import Wall

__all__ = ["Colour", "Module", "Placement", "Wall", "facade_layout"]
