"""A sound little collector type, and a way to give it one fault."""

from types import SimpleNamespace

import numpy as np

from heliogain import collectors as hc


class Parameters(hc.StrictSchema):
    size = hc.Number("Area", unit="m²", above=0, load_default=2.0)


class Slab(hc.Collector):
    def __init__(self, given):
        self.areas = hc.Areas(gross=given["size"])

    def optical_area(self, direction):
        return 0.8 * self.areas.gross * np.maximum(direction.z, 0)

    def heat_loss(self, conditions):
        return 4 * self.areas.gross * (conditions.mean_temp - conditions.air_temp)


def slab_type(name="slab", schema=Parameters, **faults):
    return hc.CollectorType(name=name, schema=schema, build=type("Faulty", (Slab,), faults), examples=[{}])


def plugin(offer):
    """A plugin whose hook returns what `offer` does."""
    return SimpleNamespace(heliogain_collector_types=hc.hookimpl(lambda: offer()))
