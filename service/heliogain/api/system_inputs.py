"""The blocks of a /v1/system request. Each loads as its dataclass, which holds the defaults."""

from typing import Any

from marshmallow import fields, validate

from heliogain import limits
from heliogain.api.fluid_input import FluidField
from heliogain.api.inputs import Block, PeriodInput, collector_count, mass_flow, monthly, nested
from heliogain.fields import Choice, Count, Flag, Fraction, Number, Numbers, StrictSchema
from heliogain.studies.system import Cover, Economics, HeatDump, HotWater, Loop, Pool, Sizing, SpaceHeating, Tank
from heliogain.studies.system.design import LOADS


def _temp(description: str, minimum: float, maximum: float, **options: Any) -> Number:
    return Number(description, unit="°C", minimum=minimum, maximum=maximum, **options)


def _mains_temp() -> Numbers:
    return monthly(_temp("Cold water; one value or twelve. Left out, it is estimated from the climate", 0, 60))


def _volume(description: str) -> Number:
    return Number(description, unit="m³", minimum=0.001, maximum=1e6, hint="Divide litres by 1,000.")


def _by_step(description: str, unit: str) -> Numbers:
    return Numbers(Number(description, unit=unit, minimum=0, maximum=1e8), limit=limits.WEATHER_STEPS)


def _money(description: str, **options: Any) -> Number:
    return Number(description, minimum=0, maximum=1e15, **options)


class LoopInput(Block):
    builds = Loop
    fluid = FluidField("Left out, water.")
    flow = mass_flow("Mass flow of the whole field, over its whole area", load_default=Loop.flow)
    in_series = Count("Collectors in each string.", minimum=1, maximum=100, load_default=Loop.in_series)
    hx_effectiveness = Fraction(
        "Of the heat exchangers to tank and pool; 1 for none.", minimum=0.01, load_default=Loop.hx_effectiveness
    )
    pipe_ua = Number("Loss of both legs to the outdoor air. Left out, 2.3 · √area", unit="W/K", minimum=0, maximum=1e6)
    pump_power = Number("Electricity while it runs. Left out, 20 + 5 · area", unit="W", minimum=0, maximum=1e8)
    on_delta = Number(
        "The pump starts with the collectors this far above the store",
        unit="K",
        above=0,
        maximum=50,
        load_default=Loop.on_delta,
    )
    off_delta = Number(
        "It stops with their outlet this far above it", unit="K", minimum=0, maximum=40, load_default=Loop.off_delta
    )
    pressure = Number(
        "Absolute pressure at the collectors",
        unit="kPa",
        minimum=50,
        maximum=4000,
        hint="2 bar on a gauge is about 300 kPa.",
        load_default=Loop.pressure,
    )


class TankInput(Block):
    builds = Tank
    volume = _volume("Of water. Left out, 0.075 for each m² of collector")
    ua = Number("Loss to its room. Left out, 1 W/K for each m² of its surface", unit="W/K", minimum=0, maximum=1e6)
    max_temp = _temp("No layer gets hotter; charging stops when all are at this", 20, 150, load_default=Tank.max_temp)
    room_temp = _temp("Around the tank", 0, 60, load_default=Tank.room_temp)
    layers = Count("Mixed layers; 1 is a fully mixed tank.", minimum=1, maximum=50, load_default=Tank.layers)
    initial_temp = _temp("At the start. Left out, that of the mains, or of the room with no hot water", 0, 150)


class HotWaterInput(Block):
    builds = HotWater
    daily_kg = Number("Water drawn at `set_temp`", unit="kg a day", above=0, maximum=1e8)
    persons = Number("People served, in place of `daily_kg`.", above=0, maximum=1e6)
    kg_per_person = Number("With `persons`. Left out, 50", unit="kg a day", above=0, maximum=1000)
    series_kg = _by_step("Water drawn in each step of the weather, in place of `daily_kg`", "kg")
    profile = Numbers(
        Number(
            "Weight of each hour, from midnight in local standard time. Left out, a home's.", minimum=0, maximum=1e9
        ),
        length=24,
    )
    set_temp = _temp("At the tap", 1, 100, load_default=HotWater.set_temp)
    mains_temp = _mains_temp()


class SpaceHeatingInput(Block):
    builds = SpaceHeating
    ua = Number("The building's loss coefficient, ventilation included", unit="W/K", above=0, maximum=1e8)
    balance_temp = _temp("With `ua`: the air temperature below which it needs heat. Left out, 15", -20, 40)
    series_kwh = _by_step("Heat needed in each step of the weather, in place of `ua`", "kWh")
    supply_temp = _temp("To the radiators or the floor", 20, 120, load_default=SpaceHeating.supply_temp)
    return_temp = _temp("From them. Left out, 10 K below the supply", 10, 119)
    season = nested(PeriodInput, "The days with heating. Left out, all.")


class CoverInput(Block):
    builds = Cover
    start_hour = Count("It goes on, in local standard time.", minimum=0, maximum=24, load_default=Cover.start_hour)
    end_hour = Count("It comes off; at `start_hour`, never.", minimum=0, maximum=24, load_default=Cover.end_hour)
    evaporation_cut = Fraction("The share of evaporation that it stops.", load_default=Cover.evaporation_cut)
    resistance = Number("To heat", unit="m² K/W", minimum=0, maximum=5, load_default=Cover.resistance)
    transmittance = Fraction("The share of the sun's heat that still gets in.", load_default=Cover.transmittance)


class PoolInput(Block):
    builds = Pool
    area = Number("Of the water", unit="m²", minimum=0.5, maximum=1e5, required=True)
    depth = Number("Mean depth", unit="m", minimum=0.2, maximum=20, load_default=Pool.depth)
    set_temp = _temp("A backup holds the water at this", 5, 45, load_default=Pool.set_temp)
    max_temp = _temp("The collectors heat it up to this. Left out, 2 K above `set_temp`", 5, 50)
    season = nested(PeriodInput, "The days with heating. Left out, all.")
    cover = nested(CoverInput, "A cover for part of each day.")
    activity = Numbers(
        Number("Evaporation factor, one or one an hour: 0.74 quiet, 1.26 busy.", minimum=0, maximum=5),
        length=24,
        or_one=True,
        load_default=Pool.activity,
    )
    daily_makeup_kg = Number("Fresh water", unit="kg a day", minimum=0, maximum=1e8, load_default=Pool.daily_makeup_kg)
    mains_temp = _mains_temp()
    indoor = Flag("Whether it lies in a hall.", load_default=Pool.indoor)
    hall_temp = _temp("Indoors: of the air and the walls. Left out, 1 K above `set_temp`", 0, 50)
    hall_humidity = Fraction("Indoors: relative humidity. Left out, 0.6.")
    wind_factor = Number("Outdoors: wind on the water over the weather's. Left out, 0.2.", minimum=0, maximum=1)
    absorptance = Fraction("Outdoors: the share of sunlight that it absorbs. Left out, 0.85.")
    shade = Fraction("Outdoors: the share of sunlight kept off it. Left out, 0.")


class HeatDumpInput(Block):
    builds = HeatDump
    temp = _temp("It holds the collectors at this", 40, 250, load_default=HeatDump.temp)


class EconomicsInput(Block):
    builds = Economics
    fuel_price = _money("Per kWh of the backup's fuel.")
    electricity_price = _money("Per kWh, for the pump. Left out, `fuel_price`.")
    backup_efficiency = Number(
        "Heat over fuel; a heat pump's is above 1.",
        minimum=0.05,
        maximum=10,
        hint="Write 90% as 0.9.",
        load_default=Economics.backup_efficiency,
    )
    investment = _money("The installed cost, or its fixed part.", load_default=Economics.investment)
    cost_per_m2 = _money("Further cost for each m² of collector.", load_default=Economics.cost_per_m2)
    cost_per_m3 = _money("Further cost for each m³ of tank.", load_default=Economics.cost_per_m3)
    maintenance = _money("Cost a year.", load_default=Economics.maintenance)
    lifetime_years = Count("Years of service.", minimum=1, maximum=100, load_default=Economics.lifetime_years)
    discount_rate = Fraction("A year.", minimum=-0.1, maximum=0.9, load_default=Economics.discount_rate)
    price_growth = Fraction("Of energy, a year.", minimum=-0.5, maximum=0.9, load_default=Economics.price_growth)
    fuel_co2 = Number("Emitted by the fuel", unit="kg/kWh", minimum=0, maximum=5, hint="Divide grams by 1,000.")
    electricity_co2 = Number("Left out, `fuel_co2`", unit="kg/kWh", minimum=0, maximum=5, hint="Divide grams by 1,000.")


class SizingInput(Block):
    builds = Sizing
    counts = Numbers(collector_count("Numbers of collectors to try."), limit=limits.SIZING_GRID)
    volumes = Numbers(_volume("Tank volumes to try"), limit=limits.SIZING_GRID)
    target = Fraction("The solar fraction that `smallest` must reach.")


class SystemFields(StrictSchema):
    """The fields of a `System`."""

    loop = nested(LoopInput, "The circuit through the collectors.")
    tank = nested(TankInput, "The store for hot water and space heating.")
    hot_water = nested(HotWaterInput, "A load of hot water.")
    space_heating = nested(SpaceHeatingInput, "A load of space heating.")
    pool = nested(PoolInput, "A swimming pool, heated straight from the loop.")
    heat_dump = nested(HeatDumpInput, "A cooler for heat that no load takes.")
    priority = fields.List(
        Choice("A load.", LOADS),
        validate=validate.Length(max=len(LOADS)),
        metadata={"description": "Loads, the most urgent first. Left out: hot water, space heating, pool."},
    )
    substep_minutes = Number(
        "The longest step while the pump may run. Left out, 15, or less where the system needs it",
        unit="min",
        minimum=0.1,
        maximum=60,
    )
