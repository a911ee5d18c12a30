"""JSON Schema for marshmallow schemas, shared by the OpenAPI document and the list of collector types."""

from typing import Any

from apispec import APISpec
from apispec.ext.marshmallow import MarshmallowPlugin
from marshmallow import Schema, fields

from heliogain.fields import Described, JsonSchema, StrictSchema

OPENAPI_VERSION = "3.1.0"


def teach(converter: Any) -> None:
    """Let an apispec converter describe Heliogain's fields, and say that unknown ones are refused."""

    def describe(part: Any) -> JsonSchema:
        convert = converter.field2property if isinstance(part, fields.Field) else converter.resolve_nested_schema
        return dict(convert(part))

    def own_keywords(_: Any, field: fields.Field[Any], **__: Any) -> JsonSchema:
        return field.json_schema(describe) if isinstance(field, Described) else {}

    convert_schema = converter.schema2jsonschema

    def closed(schema: Any) -> JsonSchema:
        strict = issubclass(schema if isinstance(schema, type) else type(schema), StrictSchema)
        return dict(convert_schema(schema)) | ({"additionalProperties": False} if strict else {})

    converter.add_attribute_function(own_keywords)
    converter.schema2jsonschema = closed


def standalone(schema: Schema) -> JsonSchema:
    """The JSON Schema of `schema`, with no references in it."""
    plugin = MarshmallowPlugin(schema_name_resolver=lambda _: "")
    APISpec("", "", OPENAPI_VERSION, plugins=[plugin])
    converter: Any = plugin.converter
    teach(converter)
    return dict(converter.schema2jsonschema(schema))
