"""JSON Schemas of the protocol, of every operation and of the records."""

import math
from typing import Any

import msgspec
from nearfield_reports import record
from nearfield_reports.certificate import record as certificate

from ..declare import catalogue
from ..declare.operation import Operation
from ..declare.parameters import Axes, Choice, Complex, Integer, Parameter
from ..subjects.handshake import HELLO, Greeting

Schema = dict[str, Any]

_DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
_ANY_REAL: Schema = {"anyOf": [{"type": ["number", "null"]}, {"enum": ["inf", "-inf", "nan"]}]}


def schemas() -> dict[str, Schema]:
    """Each schema by name."""
    found = {
        "protocol": _protocol(),
        "results": record.schema(),
        "certificate": certificate.schema(),
    }
    found |= {name: _operation(operation) for name, operation in catalogue.operations().items()}
    return {name: {**_DIALECT, **schema} for name, schema in found.items()}


def _protocol() -> Schema:
    id = {"type": "integer", "minimum": 1}
    kinds = {"enum": ["domain", "unsupported", "internal"]}
    error = _object(kind=kinds, message={"type": "string"})
    messages = {
        "hello": {"const": HELLO},
        "greeting": msgspec.json.schema(Greeting)["$defs"]["Greeting"],
        "request": _object(
            id=id, op={"enum": list(catalogue.operations())}, args={"type": "object"}
        ),
        "result": _object(id=id, result={"description": "See the operation's own schema."}),
        "error": _object(id=id, error=error),
    }
    return {
        "title": "One line of the nearfield protocol, version 1",
        "anyOf": [{"$ref": f"#/$defs/{name}"} for name in messages],
        "$defs": messages,
    }


def _operation(operation: Operation) -> Schema:
    result = operation.result
    answer = _array(_ANY_REAL, result.shape, operation)
    if result.complex:
        answer = {"anyOf": [answer, _object(re=answer, im=answer)]}
    arguments = {
        parameter.name: _argument(parameter, operation) for parameter in operation.parameters
    }
    return {
        "title": operation.name,
        "description": f"{operation.summary} ({operation.source})",
        "type": "object",
        "properties": {
            "op": {"const": operation.name},
            "args": {**_object(**arguments), "additionalProperties": False},
            "result": {"description": _described(result.meaning, result.unit), **answer},
        },
    }


def _argument(parameter: Parameter, operation: Operation) -> Schema:
    description = _described(parameter.meaning, parameter.unit, parameter.rule())
    entry: Schema = {"type": "integer" if isinstance(parameter, Integer) else "number"}
    if isinstance(parameter, Choice):
        return {"description": description, "enum": list(parameter.options)}
    if isinstance(parameter, Complex):
        real = {**entry, "minimum": 0} if parameter.passive else entry
        real = {"anyOf": [real, {"const": "inf"}]} if parameter.open_allowed else real
        parts = [_array(part, parameter.shape, operation) for part in (real, entry)]
        return {"description": description, **_object(re=parts[0], im=parts[1])}
    if isinstance(parameter, Integer) or not parameter.per:
        bounds = {"minimum": parameter.low, "maximum": parameter.high}
        entry |= {name: bound for name, bound in bounds.items() if math.isfinite(bound)}
    return {"description": description, **_array(entry, parameter.shape, operation)}


def _array(entry: Schema, shape: Axes, operation: Operation) -> Schema:
    for axis in reversed(shape):
        entry = {"type": "array", "items": entry}
        if lengths := (axis, axis) if isinstance(axis, int) else operation.sizes.get(axis):
            entry |= {"minItems": lengths[0], "maxItems": lengths[1]}
    return entry


def _object(**properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "required": list(properties)}


def _described(*parts: str) -> str:
    return "; ".join(filter(None, parts))
