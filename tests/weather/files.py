"""Small weather files written from a made-up sky, for tests to damage."""

import io
import zipfile
from functools import cache

import numpy as np
import pandas as pd
import pvlib

from heliogain.weather import ReadOptions, build_site, read_weather

PLACE = {"lat": 47.0, "lon": 15.0, "timezone": "+01:00"}


@cache
def _sky(start, days, minutes, lat, lon, zone):
    index = pd.date_range(start, periods=round(days * 1440 / minutes), freq=pd.Timedelta(minutes=minutes))
    middle = (index + pd.Timedelta(minutes=minutes / 2 - 60 * zone)).tz_localize("UTC")
    elevation = pvlib.solarposition.ephemeris(middle, lat, lon).apparent_elevation.to_numpy()
    clear = pvlib.clearsky.simplified_solis(elevation)
    sunny = np.where(index.day_of_year % 3 == 0, 0.4, 1.0)
    dni, dhi = (clear["dni"] * sunny * (elevation > 1)).round(1), (clear["dhi"] * (elevation > 1)).round(1)
    ghi = (dhi + dni * np.sin(np.radians(elevation))).round(1)
    air_temp = (12 + 6 * np.sin((index.hour + index.minute / 60 - 9) / 12 * np.pi)).to_numpy().round(1)
    return pd.DataFrame({"ghi": ghi, "dni": dni, "dhi": dhi, "air_temp": air_temp, "wind_speed": 2.5}, index)


def sky(start="2021-06-14", days=4, minutes=60, lat=47.0, lon=15.0, zone=1):
    """Clear and hazy days by pvlib, indexed by each step's beginning in local standard time."""
    return _sky(start, days, minutes, lat, lon, zone).copy()


def table(frame, time="%Y-%m-%d %H:%M", **csv):
    return frame.rename_axis("time").to_csv(date_format=time, **csv).encode()


def epw(frame, *, place="Graz,ST,AUT,test,1,47.0,15.0,1.0,350", minute=lambda end: 0, per_hour=1):
    head = [f"LOCATION,{place}", "DESIGN CONDITIONS,0", "TYPICAL/EXTREME PERIODS,0", "GROUND TEMPERATURES,0"]
    head += ["HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0", "COMMENTS 1,", "COMMENTS 2,"]
    head += [f"DATA PERIODS,1,{per_hour},Data,Sunday,1/1,12/31"]
    rows = [
        f"{t.year},{t.month},{t.day},{t.hour + 1},{minute(t.minute + 60 // per_hour)},?,{air},5.0,70,98000,9999,9999,"
        f"320,{ghi},{dni},{dhi},999999,999999,999999,9999,180,{wind},5,5,9999,99999,9,999999999,0,0,0,88,0.2,0,0"
        for t, ghi, dni, dhi, air, wind in frame.itertuples()
    ]
    return "\n".join(head + rows).encode() + b"\n"


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(sheets):
    import openpyxl

    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def site_of(data, **options):
    return build_site(read_weather(data, ReadOptions(**options)))


def table_site(data, **options):
    """A table at the made-up sky's default place, stamped at the start of each step."""
    return site_of(data if isinstance(data, bytes) else table(data), **(PLACE | {"stamp": "start"} | options))


def warned(site):
    return {notice.code: notice.message for notice in site.warnings}


def kwh(site, channel="ghi"):
    return float(np.sum(getattr(site, channel) * site.hours)) / 1000


def assert_same(site, other, atol=1e-9):
    np.testing.assert_array_equal(site.start, other.start)
    for name in ("seconds", "ghi", "dni", "dhi", "air_temp", "wind_speed", "sun_elevation"):
        np.testing.assert_allclose(getattr(site, name), getattr(other, name), atol=atol, err_msg=name)
