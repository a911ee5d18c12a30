"""The source's clock and place, tested against the sun."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from heliogain.arrays import Bools, Floats
from heliogain.physics.sun import DAY, Orbit, hour_angle, spa_orbit
from heliogain.weather.data import Weather, likely_stamp
from heliogain.weather.report import Report
from heliogain.weather.screening import screen
from heliogain.weather.timeline import Timeline, build_timeline

WARN_FROM_MINUTES = 20

_RADIANS_A_MINUTE = np.pi / 720
_SHIFTS = np.arange(-720, 720)
_SHIFT_TERMS = np.stack([np.ones(1440), np.cos(_SHIFTS * _RADIANS_A_MINUTE), np.sin(_SHIFTS * _RADIANS_A_MINUTE)])
_MOST_STEPS = 20_000
_TOP_OF_AIR = 1410.0  # W/m², at perihelion


@dataclass(frozen=True)
class _Record:
    """Light beside the sun's path: the sine of its elevation is `level + swing · cos(angle)`."""

    time: Floats
    angle: Floats
    level: Floats
    swing: Floats
    half_step: Floats  # radians of hour angle
    ghi: Floats
    beam_horizontal: Floats
    dni: Floats

    def __getitem__(self, rows: Bools | slice) -> "_Record":
        return _Record(*(values[rows] for values in vars(self).values()))

    def height(self, minutes: float | Floats) -> Floats:
        return np.asarray(np.maximum(self.level + self.swing * np.cos(self.angle + minutes * _RADIANS_A_MINUTE), 0))

    def impossible_light(self, minutes: float) -> float:
        """How much of the light exceeds what falls on top of the air."""
        reach = self.half_step / _RADIANS_A_MINUTE * 2 / 3
        mean_height = (self.height(minutes - reach) + self.height(minutes) + self.height(minutes + reach)) / 3
        return float(np.maximum(self.ghi - _TOP_OF_AIR * mean_height - 5, 0).sum())


def check_clock(weather: Weather, line: Timeline, light: Mapping[str, Floats], orbit: Orbit, report: Report) -> bool:
    """Warn if the light does not keep time with the sun, and tell whether it does."""
    record = _record(weather, line, light, orbit)
    shift, method = _measure(record)
    report.quality["clock"] = {"shift_minutes": shift, "method": method}
    if _check_hemisphere(weather, record, report) and not _check_daylight_saving(weather, record, report):
        if shift is None or abs(shift) < WARN_FROM_MINUTES:
            return True
        report.warn("clock_shift", _shift_message(weather, shift, float(np.median(line.seconds)) / 60))
    return False


def find_stamp(weather: Weather, report: Report) -> str:
    """What a table's stamps mean, where nobody said: whichever of start, middle and end the sun bears out."""
    trial = Report(utc_offset=report.utc_offset)
    line = build_timeline(weather, trial)
    record = _record(weather, line, screen(weather, line, trial), spa_orbit(line.middle))
    step = float(np.median(line.seconds)) / 60
    shift, method = _measure(record)
    if shift is None:
        shift = _bright_day_shift(record) if np.ptp(line.start) > 7 * DAY else None
    stamp = likely_stamp(weather.time.min() + round(weather.clock_offset * 3600))
    reason = "that was assumed"
    if shift is not None and step >= (10 if method == "closure" else 30):
        misfits = {"start": abs(shift - step / 2), "middle": abs(shift), "end": abs(shift + step / 2)}
        if min(misfits.values()) < min(step / 4, WARN_FROM_MINUTES):
            stamp = min(misfits, key=lambda meaning: misfits[meaning])
            reason = f"the light fits the sun best {shift:+d} minutes from the stamps"
    if step > 2:
        report.warn(
            "stamp_assumed",
            f"Each stamp was taken as the {stamp} of its {step:g} minutes: {reason}. Set `stamp` to confirm or change "
            "it.",
        )
    return stamp


def _record(weather: Weather, line: Timeline, light: Mapping[str, Floats], orbit: Orbit) -> _Record:
    absent = np.full(len(line.start), np.nan)
    ghi, dni, dhi, bhi = (light.get(name, absent) for name in ("ghi", "dni", "dhi", "bhi"))
    # Without a global value, a rough one serves: only its symmetry about noon and its presence at night count.
    total = np.where(np.isnan(ghi), np.where(np.isnan(bhi), 0.0 if "dni" in light else np.nan, bhi) + dhi, ghi)
    rows = np.flatnonzero(~np.isnan(total))
    rows = rows[:: _stride(len(rows))]
    phi, delta = np.radians(weather.lat), np.radians(orbit.declination[rows])
    return _Record(
        time=line.start[rows] + line.seconds[rows] / 2 + weather.lon * 240,
        angle=np.radians(hour_angle(line.middle, lon=weather.lon, orbit=orbit)[rows]),
        level=np.sin(phi) * np.sin(delta),
        swing=np.cos(phi) * np.cos(delta),
        half_step=line.seconds[rows] / 120 * _RADIANS_A_MINUTE * (weather.stamp != "instant"),
        ghi=total[rows],
        beam_horizontal=np.where(np.isnan(bhi), ghi - dhi, bhi)[rows],
        dni=dni[rows],
    )


def _stride(size: int) -> int:
    """Thins a long record. It shares no factor with the steps of a day, so every time of day keeps its share."""
    return next(
        prime for prime in (1, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 47, 53, 59) if prime * _MOST_STEPS >= size
    )


def _measure(record: _Record) -> tuple[int | None, str | None]:
    """The minutes to add to the stamps, and the test that found them."""
    by_closure = _closure_shift(record)
    if by_closure is not None and abs(by_closure) >= WARN_FROM_MINUTES:
        return by_closure, "closure"
    # A beam that was computed on the wrong clock closes perfectly, so day against night is asked as well.
    if by_closure is not None and record.impossible_light(0) <= 1e-3 * record.ghi.sum():
        return by_closure, "closure"
    by_daylight = _daylight_shift(record)
    if by_closure is not None and (by_daylight is None or abs(by_daylight) < WARN_FROM_MINUTES):
        return by_closure, "closure"
    return by_daylight, None if by_daylight is None else "daylight"


def _closure_shift(record: _Record) -> int | None:
    """The shift at which global = diffuse + beam · sin(elevation) holds best, if it holds clearly better there."""
    sunny = record[(record.ghi > 50) & (record.dni > 50) & ~np.isnan(record.beam_horizontal)]
    if len(sunny.ghi) < 6 or np.ptp(sunny.angle) < 1:
        return None
    # The misfit is linear in the shift's cosine and sine, so one small matrix gives its square for every shift.
    swing = sunny.dni * sunny.swing
    terms = np.stack(
        [sunny.dni * sunny.level - sunny.beam_horizontal, swing * np.cos(sunny.angle), -swing * np.sin(sunny.angle)]
    )
    squares = np.einsum("is,ij,js->s", _SHIFT_TERMS, np.einsum("in,jn->ij", terms, terms), _SHIFT_TERMS)
    best = int(_SHIFTS[squares.argmin()])
    return best if abs(best) < WARN_FROM_MINUTES or squares.min() < 0.5 * squares[720] else None


def _daylight_shift(record: _Record) -> int | None:
    """The shift of the brightest days. A large one counts only if light at night confirms it."""
    shift = _bright_day_shift(record)
    if shift is None or abs(shift) < WARN_FROM_MINUTES:
        return shift
    # Afternoon cloud or a mountain makes days lopsided too, but neither brings light before sunrise.
    before = record.impossible_light(0)
    return shift if before > 1e-5 * record.ghi.sum() and record.impossible_light(shift) < 0.5 * before else None


def _bright_day_shift(record: _Record) -> int | None:
    """The shift that best centres the brightest tenth of the days on noon."""
    if not (record.ghi > 20).any():
        return None
    rough = -np.angle(np.sum(record.ghi * np.exp(1j * record.angle))) / _RADIANS_A_MINUTE
    _, day = np.unique((record.time + rough * 60) // DAY, return_inverse=True)
    possible = np.bincount(day, record.height(rough))
    clearness = np.bincount(day, record.ghi) / np.maximum(possible, 0.3 * possible.max() + 1e-9)
    bright = record[(clearness >= np.quantile(clearness, 0.9))[day]]
    bright = bright[:: len(bright.ghi) // 3000 + 1]
    shifts = np.rint(rough) + np.arange(-90, 91, 6)
    for _ in range(2):  # coarsely, then by the minute
        shapes = bright.height(shifts[:, None]) ** 1.15
        fit = (shapes * bright.ghi).sum(axis=1) ** 2 / np.maximum((shapes * shapes).sum(axis=1), 1e-9)
        best = shifts[fit.argmax()]
        shifts = best + np.arange(-5, 6)
    return int((best + 720) % 1440 - 720)


def _check_hemisphere(weather: Weather, record: _Record, report: Report) -> bool:
    """Warn if the days are as long as they would be at the opposite latitude."""
    if abs(weather.lat) < 5 or not len(record.ghi) or record.impossible_light(0) <= 2e-3 * record.ghi.sum():
        return True
    mirrored = _Record(**(vars(record) | {"level": -record.level}))
    here, there = (
        min(side.impossible_light(0), side.impossible_light(_measure(side)[0] or 0)) for side in (record, mirrored)
    )
    if here <= 2e-3 * record.ghi.sum() or there > 0.2 * here:
        return True
    report.warn(
        "latitude_sign",
        f"The light follows the seasons of latitude {-weather.lat:g}, not {weather.lat:g}, so results will be wrong. "
        f"South is negative: send the weather again with `lat={-weather.lat:g}`.",
    )
    return False


def _check_daylight_saving(weather: Weather, record: _Record, report: Report) -> bool:
    """Warn if the clock is an hour further on in summer than in winter, or the reverse, and tell whether it is."""
    summer = record.level > 0.25 * abs(np.sin(np.radians(weather.lat)))
    winter = record.level < -0.25 * abs(np.sin(np.radians(weather.lat)))
    if not summer.any() or not winter.any():
        return False
    (in_summer, _), (in_winter, _) = _measure(record[summer]), _measure(record[winter])
    if in_summer is None or in_winter is None or not 45 <= abs(in_summer - in_winter) <= 75:
        return False
    remedy = (
        "follows daylight saving: send the weather again with `timezone` as an IANA name, such as Europe/Berlin"
        if in_summer < in_winter
        else "keeps standard time all year: send the weather again with `timezone` as a fixed offset, such as +01:00"
    )
    report.warn(
        "clock_daylight_saving",
        f"The light fits the sun with the stamps moved by {in_summer:+d} minutes in summer and {in_winter:+d} in "
        f"winter. The clock probably {remedy}.",
    )
    return True


def _shift_message(weather: Weather, shift: int, step_minutes: float) -> str:
    # Clocks go wrong by quarters of an hour; the measurement is good to a few minutes.
    quarter = round(shift / 15) * 15
    advice = quarter if abs(quarter - shift) <= 5 else shift
    message = (
        f"The light fits the sun best {abs(shift)} minutes {'after' if shift > 0 else 'before'} the time that the "
        "stamps give, which makes east and west surfaces wrong. To correct it, send the weather again with "
        f"`shift_minutes={advice + weather.shift / 60:g}`."
    )
    if abs(weather.lon) > 5 and abs((shift + 8 * weather.lon + 720) % 1440 - 720) <= 12:
        return f"{message} Or the longitude has the wrong sign (west is negative): `lon={-weather.lon:g}` fits as well."
    if abs(shift) > step_minutes + 10:
        return f"{message} A wrong `timezone` is the likely cause."
    return message
