"""Tables as people save them: CSV, TOA5 and xlsx, packed or not, in any usual encoding and notation."""

from heliogain.weather.tables.stamps import DATE_ORDERS
from heliogain.weather.tables.table import Table, read_table
from heliogain.weather.tables.times import Times, read_times
from heliogain.weather.tables.zones import parse_zone

__all__ = ["DATE_ORDERS", "Table", "Times", "parse_zone", "read_table", "read_times"]
