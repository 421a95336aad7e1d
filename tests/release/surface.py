"""Describe a public name as a program sees it, in a form that JSON can hold."""

import dataclasses
import inspect
from collections.abc import Mapping


def arguments(function):
    """Return each argument as `name`, `name=default`, and with `*` first if keyword-only."""
    return [
        "*" * (each.kind is each.KEYWORD_ONLY)
        + each.name
        + ("" if each.default is each.empty else f"={each.default!r}")
        for each in inspect.signature(function).parameters.values()
    ]


def describe(value):
    if dataclasses.is_dataclass(value):
        methods = inspect.getmembers(value, inspect.isfunction)
        return {
            "arguments": arguments(value),
            "fields": [field.name for field in dataclasses.fields(value)],
            "methods": {name: arguments(each) for name, each in methods if name[0] != "_"},
        }
    if inspect.isclass(value):
        return {"bases": [base.__name__ for base in value.__mro__[1:]]}
    if inspect.isfunction(value):
        return {"arguments": arguments(value)}
    if isinstance(value, Mapping):
        return {"keys": {place: list(row) for place, row in value.items()}}
    return {"value": value if isinstance(value, str) else value.name}
