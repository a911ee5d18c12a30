"""Fields that several types use."""

from typing import Any

from heliogain.collectors import Number


def length(description: str, minimum: float, maximum: float, **options: Any) -> Number:
    """A length in metres, which drawings give in millimetres."""
    hint = "Divide millimetres by 1000."
    return Number(description, unit="m", minimum=minimum, maximum=maximum, hint=hint, **options)


def area(description: str) -> Number:
    """An area of one collector."""
    return Number(description, unit="m²", minimum=0.01, maximum=1000)


def first_order_loss(description: str, **options: Any) -> Number:
    """A heat loss coefficient."""
    hint = "Losses count as positive: drop the minus sign of a printed slope."
    return Number(description, unit="W/(m² K)", minimum=0.01, maximum=100, hint=hint, **options)
