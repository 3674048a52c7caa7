"""Python's arguments in the forms that the native half reads."""

import datetime
import json
import os
from collections.abc import Iterable, Mapping
from types import SimpleNamespace
from typing import Literal, TypedDict

from ._rows import IRI

Path = str | os.PathLike[str]
Paths = Path | Iterable[Path]
Layer = Literal["mim", "arm"]
Scalar = str | bool | int | float | datetime.date
Parameter = Scalar | Iterable[Scalar]


class ReadOptions(TypedDict, total=False):
    """The keyword arguments of every call that reads a file."""

    format: str
    """Such as "stp", "ttl" or "csv", where content and extension do not tell."""
    encoding: str
    """Such as "windows-1251". It is detected if not given."""
    lenient: bool
    """Skips bad Part 21 values and records with a warning."""
    skip_geometry: bool
    """Leaves out shapes and their styles."""
    causal_order: Literal["cause-first", "effect-first"]
    """Which end of a causal_consequence is the cause."""
    settings: Path | Mapping[str, object]
    """A register's columns and scales: a TOML file, or its content as a dict."""


def one_of(name: str, value: str | None, choices: tuple[str | None, ...]) -> str | None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {choices}, not {value!r}")
    return value


def several(given: Paths) -> list[Path]:
    return [given] if isinstance(given, str | os.PathLike) else list(given)


def toml(value: object) -> str:
    """A value as inline TOML, whose strings, numbers and booleans are written as in JSON."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(toml_pairs(value)) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def toml_pairs(table: Mapping[str, object]) -> list[str]:
    return [f"{toml(str(key))} = {toml(value)}" for key, value in table.items()]


def reading(options: ReadOptions) -> SimpleNamespace:
    for name in options.keys() - ReadOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    orders = ("cause-first", "effect-first")
    order = one_of("causal_order", options.get("causal_order", orders[0]), orders)
    settings = options.get("settings")
    return SimpleNamespace(
        format=options.get("format"),
        encoding=options.get("encoding"),
        lenient=options.get("lenient", False),
        skip_geometry=options.get("skip_geometry", False),
        effect_first=order == "effect-first",
        settings_file=None if isinstance(settings, Mapping) else settings,
        settings_toml="\n".join(toml_pairs(settings)) if isinstance(settings, Mapping) else None,
    )


def writing(path: Path | None, to: str | None, view: Layer | None, infer: bool) -> SimpleNamespace:
    return SimpleNamespace(
        path=path,
        format=to or ("ttl" if path is None else os.path.basename(path)),
        view=one_of("view", view, ("mim", "arm", None)),
        infer=infer,
    )


def term(value: Scalar) -> str:
    """A parameter as the library reads it, such that it keeps its Python type."""
    if isinstance(value, IRI):
        return f"<{value}>"
    if isinstance(value, str):
        # This form has no escapes, and is never read as a number, a boolean or an IRI.
        return f'"{value}"^^xsd:string'
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f'"{float(value)}"^^xsd:double'
    if isinstance(value, datetime.date):
        datatype = "dateTime" if isinstance(value, datetime.datetime) else "date"
        return f'"{value.isoformat()}"^^xsd:{datatype}'
    if hasattr(value, "__index__"):
        return str(int(value))
    raise TypeError(f"a parameter cannot be {value!r}")


def request(query: Path, parameters: Mapping[str, Parameter]) -> SimpleNamespace:
    pairs: list[tuple[str, str]] = []
    for name, given in parameters.items():
        is_one = isinstance(given, str | bytes)
        values = list(given) if isinstance(given, Iterable) and not is_one else [given]
        # Leaving the parameter out would widen the answer to everything.
        if not values:
            raise ValueError(f"the parameter {name!r} has no value")
        pairs += [(name, term(value)) for value in values]  # type: ignore[arg-type]
    return SimpleNamespace(
        file=None if isinstance(query, str) else query,
        name_or_text=query if isinstance(query, str) else "",
        parameters=pairs,
    )
