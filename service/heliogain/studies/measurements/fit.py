"""Fitted parameters, and the collector objects that carry them into other studies."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from marshmallow import ValidationError

from heliogain.arrays import Floats, Ints
from heliogain.collectors.registry import Registry
from heliogain.fields import flatten_errors
from heliogain.studies.measurements.equation import LOSSES, Rating, Values, evaluate, hemispherical, rating_of
from heliogain.studies.measurements.model import Model
from heliogain.studies.measurements.regression import CONFIDENCE, PARAMETERS, Estimate, estimate
from heliogain.studies.result import Result, ratio

STEADY = ("eta0_b", "a1", "a2")
_RATED = {"eta0_b", "kd", "iam", "reference_area", *LOSSES}
_ANY_RATING = re.compile(r"eta0_\w+|fr_\w+|test_\w+|[abc]\d|bu|eps_over_alpha")  # a datasheet's names, of every age


@dataclass(frozen=True)
class Sample:
    """Points to fit: the equation's terms, the measured power (W/m²), and each one's day if they are from a log."""

    terms: Mapping[str, Floats]
    power: Floats
    day: Ints | None


class Fitter:
    """Fits that start from one model, or from a typical flat plate if there is none."""

    def __init__(self, model: Model | None, registry: Registry) -> None:
        self.model, self._registry = model, registry

    @cached_property
    def rating(self) -> Rating:
        """The model in the form that is fitted."""
        return rating_of(self.model)

    def fit(self, sample: Sample, names: Sequence[str], *, least: int, why_few: str = "") -> Result:
        """One method's part of the answer. With fewer than `least` points nothing is fitted."""
        count, start = len(sample.power), self.rating.values
        if count < least:
            too_few = f"It needs {least} points, and there are {count}. {why_few}".strip()
            return {"point_count": count, "parameters": {}, "collector": None, "reason": too_few}
        found = estimate(sample.terms, sample.power, sample.day, start, names)
        rated = evaluate(sample.terms, start)[0]
        collector, reason = self._collector(found)
        report = {
            "point_count": count,
            "parameters": dict(
                self._parameter(found, name, steady=names == STEADY) for name in PARAMETERS if name in names
            ),
            "rmse_w_m2": float(np.sqrt(np.mean(np.square(found.residuals)))),
            "r_squared": 1 - ratio(np.square(found.residuals).sum(), np.var(sample.power) * count)[()],
            "collector": collector,
            "reason": reason,
        }
        if self.model:
            report["model_rmse_w_m2"] = float(np.sqrt(np.mean(np.square(sample.power - rated))))
            report["relative_error"] = ratio(sample.power.sum(), rated.sum())[()] - 1
            if absorptance := self._absorptance(self.model, found):
                report["absorptance"] = absorptance
        return report

    def _parameter(self, found: Estimate, name: str, *, steady: bool) -> tuple[str, Result]:
        # A steady test cannot tell beam from diffuse, so its η0 is the hemispherical one.
        factor = hemispherical(found.values) if steady and name == "eta0_b" else 1.0
        used, margin, bounds = found.values[name], found.margins.get(name, np.nan), PARAMETERS[name]
        value = used if name in found.margins else np.nan
        rated = self.rating.values[name] if self.model else np.nan
        return "eta0_hem" if steady and name == "eta0_b" else name, {
            "determined": name in found.margins,
            "value": value * factor,
            "low": np.maximum(value - margin, bounds.lowest) * factor,
            "high": np.minimum(value + margin, bounds.highest) * factor,
            "used": used * factor,
            "model": rated * factor,
            "relative_error": ratio(value, rated)[()] - 1,
            "reason": found.reasons.get(name),
        }

    def _collector(self, found: Estimate) -> tuple[dict[str, Any] | None, str | None]:
        if "eta0_b" not in found.margins:
            return None, f"The peak efficiency could not be determined. {found.reasons['eta0_b']}"
        base = self._base()
        if base is None:
            return None, "No installed type can carry a test rating for a collector of this shape."
        values = found.values
        numbers = {name: values[name] for name in ("eta0_b", "kd", *LOSSES) if values[name] or name in (*STEADY, "kd")}
        collector = base | {name: float(f"{value:.5g}") for name, value in numbers.items()}
        if collector.get("a5", np.inf) < 200:  # as good as none, and a type would take it for kilojoules
            collector["a5"] = 0.0
        if "iam" not in base or values["b0"] != self.rating.values["b0"]:
            collector |= {"iam": iam} if (iam := self.rating.iam(values["b0"])) else {}
        try:
            self._registry.build(collector)
        except ValidationError as error:
            causes = flatten_errors({error.field_name: error.messages})
            return None, " ".join(f"The fitted {name} is refused: {' '.join(why)}" for name, why in causes.items())
        return collector, None

    def _base(self) -> dict[str, Any] | None:
        """The model's own type less its rating, or else the plainest installed type that takes one, with its size."""
        fields = {name: set(installed.schema.fields) for name, installed in self._registry.types.items()}
        rated = sorted((name for name in fields if fields[name] >= _RATED), key=lambda name: len(fields[name]))
        if self.model is None:
            return {"type": rated[0]} if rated else None
        collector = self.model.collector
        areas = collector.areas
        if collector.type_name in rated:
            kept = {name: value for name, value in collector.parameters.items() if not _ANY_RATING.fullmatch(name)}
            return {"type": collector.type_name, **kept, "reference_area": areas.basis}
        if not rated or self.rating.modifier is None:
            return None
        sizes = {"gross_area": areas.gross, "aperture_area": areas.aperture} if areas.sized else {}
        return {"type": rated[0], "reference_area": areas.basis} | {name: a for name, a in sizes.items() if a}

    def _absorptance(self, model: Model, found: Estimate) -> Result | None:
        """The absorptance at which the model has the fitted η0, for a type that has that parameter."""
        collector = model.collector
        stated = collector.parameters.get("absorptance")
        if not isinstance(stated, float) or "eta0_b" not in found.margins:
            return None
        other = 0.8 * stated if stated > 0.5 else 1.25 * stated
        try:
            changed = self._registry.build({"type": collector.type_name, **collector.parameters, "absorptance": other})
        except ValidationError:
            return None
        start: Values = self.rating.values
        gain = (rating_of(Model(changed, model.tilt)).values["eta0_b"] - start["eta0_b"]) / (other - stated)
        if gain <= 1e-6:
            return None
        value, margin = stated + (found.values["eta0_b"] - start["eta0_b"]) / gain, found.margins["eta0_b"] / gain
        return {"value": value, "low": value - margin, "high": value + margin, "model": stated}


def fit_report(fits: Mapping[str, Result]) -> Result:
    """The answer's `fit`: each method, and the collector of the first that gives one."""
    best = next((method for method, fit in fits.items() if fit["collector"]), None)
    return {"method": best, "collector": fits[best]["collector"] if best else None, "confidence": CONFIDENCE, **fits}
