"""Five models of the diffuse sky, reduced to one form that does not depend on the surface.

On a plane of tilt β with the sun at incidence θ, each model gives

    sky = (isotropic · (1 + cos β)/2 + band · band_view) · (1 + glow · cos²θ) + circumsolar · cos θ

So a site's sky is split once, and serves any number of surfaces.
"""

from dataclasses import dataclass

import numpy as np
from pvlib import atmosphere, irradiance

from heliogain.arrays import Floats

SKY_MODELS = ("perez", "isotropic", "klucher", "haydavies", "reindl")


@dataclass(frozen=True)
class SkyParts:
    """The terms of the equation above, in W/m² but for `glow`."""

    isotropic: Floats
    circumsolar: Floats
    band: Floats
    glow: Floats


def split_sky(model: str, *, ghi: Floats, dni: Floats, dhi: Floats, dni_extra: Floats, elevation: Floats) -> SkyParts:
    """Split diffuse irradiance (W/m²). With the sun below the horizon every model is isotropic."""
    none = np.zeros_like(dhi)
    up = elevation > 0
    sine = np.sin(np.radians(elevation))
    lit_ghi = np.where(ghi > 0, ghi, np.inf)
    if model == "isotropic":
        return SkyParts(dhi, none, none, none)
    if model == "klucher":
        # Bălan et al. add this factor and build it on the beam; Klucher multiplies, and builds it on the diffuse.
        clearness = np.where(up & (ghi > 0), np.maximum(1 - (dhi / lit_ghi) ** 2, 0), 0)
        return SkyParts(dhi, none, dhi * clearness, clearness * np.cos(np.radians(elevation)) ** 3)
    if model in ("haydavies", "reindl"):
        anisotropy = np.where(up, np.minimum(dni / dni_extra, 1), 0)
        isotropic = dhi * (1 - anisotropy)
        circumsolar = dhi * anisotropy / np.maximum(sine, np.sin(np.radians(1)))
        band = isotropic * np.sqrt(np.maximum(dni * sine, 0) / lit_ghi) if model == "reindl" else none
        return SkyParts(isotropic, circumsolar, band, none)
    if model == "perez":
        return _perez(dni=dni, dhi=dhi, dni_extra=dni_extra, elevation=elevation)
    raise ValueError(f"No sky model is called {model!r}.")


def band_view(model: str, *, sky_view: Floats, ground_view: Floats, horizon_view: Floats) -> Floats:
    """How much of the model's bright band at the horizon a surface takes.

    For a plane this is sin β in Perez's model, and (1 + cos β)/2 · sin³(β/2) in Klucher's and Reindl's.
    """
    if model == "perez":
        return horizon_view
    return np.asarray(sky_view * (ground_view / (sky_view + ground_view)) ** 1.5)


def _perez(*, dni: Floats, dhi: Floats, dni_extra: Floats, elevation: Floats) -> SkyParts:
    # pvlib keeps the coefficients private, so read the terms off a 45° plane that faces the sun.
    lit = (elevation > 0) & (dhi > 0)
    zenith, tilt = 90 - elevation[lit], np.radians(45)
    airmass = atmosphere.get_relative_airmass(zenith)
    terms = irradiance.perez(45, 0, dhi[lit], dni[lit], dni_extra[lit], zenith, 0, airmass, return_components=True)
    parts = SkyParts(dhi.copy(), np.zeros_like(dhi), np.zeros_like(dhi), np.zeros_like(dhi))
    parts.isotropic[lit] = terms["poa_isotropic"] / ((1 + np.cos(tilt)) / 2)
    parts.circumsolar[lit] = terms["poa_circumsolar"] / np.cos(np.radians(zenith) - tilt)
    parts.band[lit] = terms["poa_horizon"] / np.sin(tilt)
    return parts
