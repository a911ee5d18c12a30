"""What stands between the sky and a collector: the horizon, the row in front, and dirt."""

from dataclasses import dataclass

import numpy as np

from heliogain.arrays import Bools, Floats

HORIZON_BINS = 768  # about half a degree each, and a multiple of the kernel's block

# Patkó et al., "The optimization of sun collector parameters": η0 under carbon black, over that when clean.
DUST_LOADS = np.array([0.0, 75.0, 150.0, 225.0])  # g/m²
_DUST_FACTORS = np.array([0.5147, 0.3917, 0.2749, 0.1808]) / 0.5147

_BIN_AZIMUTHS = (np.arange(HORIZON_BINS) + 0.5) * 360 / HORIZON_BINS


@dataclass(frozen=True)
class Horizon:
    """The skyline's `elevation` (degrees) at each `azimuth`, joined by straight lines all the way round.

    Without `azimuth` the points are evenly spaced, clockwise from north. Two points at one azimuth make a step.
    """

    elevation: Floats
    azimuth: Floats | None = None

    @property
    def one_sided(self) -> bool:
        """Whether the points leave over half the circle to one raised line, as when they describe a lone obstacle."""
        if self.azimuth is None:
            return False
        order = np.argsort(self.azimuth, kind="stable")
        gaps = np.diff(self.azimuth[order], append=self.azimuth[order[0]] + 360)
        ends = order[[gaps.argmax(), (gaps.argmax() + 1) % len(order)]]
        return bool(gaps.max() > 180 and self.elevation[ends].max() > 0)

    def binned(self) -> Floats:
        """The elevation in each bin of azimuth."""
        count = len(self.elevation)
        azimuth = np.arange(count) * 360 / count if self.azimuth is None else self.azimuth
        order = np.argsort(azimuth, kind="stable")
        azimuth, elevation = azimuth[order], self.elevation[order]
        around = np.concatenate([azimuth[-1:] - 360, azimuth, azimuth[:1] + 360])
        heights = np.concatenate([elevation[-1:], elevation, elevation[:1]])
        return np.asarray(np.maximum(np.interp(_BIN_AZIMUTHS, around, heights), 0))


@dataclass(frozen=True, kw_only=True)
class Rows:
    """Long parallel rows on level ground: `pitch` apart (m), each `length` up its slope (m).

    The front row stands free. Without `count` there are so many that it does not matter.
    """

    pitch: float
    length: float
    count: int | None = None

    @property
    def behind(self) -> float:
        """The share of the rows that have another in front."""
        return 1.0 if self.count is None else 1 - 1 / self.count

    def overlap(self, tilt: Floats | float) -> Bools:
        """Whether at each tilt a row reaches over the foot of the next."""
        return np.asarray((self.pitch < self.length * np.abs(np.cos(np.radians(tilt))) - 1e-9) & (self.count != 1))

    def views(self, tilt: Floats) -> tuple[Floats, Floats, Floats]:
        """By crossed strings: an inner row's view of the sky and of the ground, and the ground's view of the sky."""
        spacing = self.pitch / self.length
        skew = 2 * spacing * np.cos(np.radians(tilt))
        short, long = np.sqrt(np.maximum(1 + spacing**2 - skew, 0)), np.sqrt(np.maximum(1 + spacing**2 + skew, 0))
        return (1 + spacing - short) / 2, (1 + spacing - long) / 2, (short + long - 2) / (2 * spacing)


def dust_loss(load: Floats | float) -> Floats:
    """The share of light lost to `load` g/m² of soot, which is the worst kind of dust."""
    return np.asarray(1 - np.interp(load, DUST_LOADS, _DUST_FACTORS))
