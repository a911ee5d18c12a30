"""The `collector` field of a request, and the collector that it stands for."""

from typing import Any

from marshmallow import ValidationError, fields

from heliogain.api.services import Services
from heliogain.collectors.loaded import LoadedCollector
from heliogain.fields import Either, Text


def collector_field(*, required: bool = True) -> Either:
    """The field, which `load_collector` resolves."""
    description = "A catalogue id, or an object with `type` and the parameters that /v1/collector-types lists for it."
    return Either(description, text=Text(), mapping=fields.Dict(), required=required)


def load_collector(services: Services, collector: Any, *, field: str = "collector") -> LoadedCollector:
    """The collector for a loaded `collector` field. Errors are keyed under `field`."""
    try:
        return services.registry.build(collector)
    except ValidationError as error:
        raise ValidationError({field: {error.field_name: error.messages}}) from None
