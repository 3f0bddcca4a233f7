"""The keywords of reading."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from ._degrees import Missing, Rescale, spelled_scale
from ._errors import DataError

Path: TypeAlias = str | os.PathLike[str]
Duplicates: TypeAlias = Literal["refuse", "max"]


class Reading(TypedDict, total=False):
    format: str | None
    columns: str | Sequence[str] | Mapping[str, str] | None
    separator: str | None
    undirected: bool
    rename: Mapping[str, str] | None
    duplicates: Duplicates
    missing: Missing
    names: str | None
    rescale: Rescale
    encoding: str | None
    propositions: Path | None


def refuse_unknown(given: Mapping[str, object], known: Mapping[str, object]) -> None:
    for keyword in given.keys() - known.keys():
        raise TypeError(f"got an unexpected keyword argument {keyword!r}")


def native_reading(reading: Reading) -> dict[str, Any]:
    """Every keyword, spelled as the crate parses it."""
    refuse_unknown(reading, Reading.__annotations__)
    columns = reading.get("columns")
    if isinstance(columns, Mapping):
        columns = [f"{role}={heading}" for role, heading in columns.items()]
    separator = reading.get("separator")
    separator = separator and {"space": " ", "tab": "\t"}.get(separator, separator)
    if separator is not None and len(separator) != 1:
        raise DataError(f'`separator=` is one character, "space" or "tab", not {separator!r}')
    return {
        **dict.fromkeys(Reading.__annotations__),
        "undirected": False,
        "duplicates": "refuse",
        **reading,
        "columns": columns if columns is None or isinstance(columns, str) else ",".join(columns),
        "separator": separator,
        "rename": list((reading.get("rename") or {}).items()),
        "rescale": spelled_scale(reading.get("rescale")),
    }
