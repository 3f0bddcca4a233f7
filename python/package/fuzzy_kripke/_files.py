"""The keywords of reading."""

import codecs
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias, TypedDict

from ._degrees import Duplicates, Missing, Rescale, spelled_scale
from ._errors import DataError, KindError, choice, expect

Path: TypeAlias = str | os.PathLike[str]


class Reading(TypedDict, total=False):
    format: str | None
    columns: str | Sequence[str] | Mapping[str, str] | None
    separator: str | None
    undirected: bool
    signed: bool
    rename: Mapping[str, str] | None
    duplicates: Duplicates
    missing: Missing
    names: str | None
    rescale: Rescale
    encoding: str | None
    propositions: Path | None


def refuse_unknown(given: Mapping[str, object], known: Mapping[str, object]) -> None:
    for keyword in given.keys() - known.keys():
        raise KindError(f"got an unexpected keyword argument {keyword!r}")


def checked(path: Path, format: str | None = None) -> Path:
    expect("the file", path, str | os.PathLike, "a path")
    expect("`format=`", format, str | None, "the name of a format")
    return path


def _decoder(encoding: str | None) -> Callable[[bytes], str | int] | str | None:
    """Gives the text, or the place of a wrong byte. The crate may know a name that Python lacks."""

    def decode(content: bytes) -> str | int:
        try:
            return content.decode(name)
        except UnicodeDecodeError as error:
            return error.start

    try:
        name = codecs.lookup(encoding or "").name
    except LookupError:
        return encoding
    return decode


def native_reading(reading: Reading) -> dict[str, Any]:
    """Every keyword, spelled as the crate parses it."""
    refuse_unknown(reading, Reading.__annotations__)
    for keyword in ("format", "separator", "names", "encoding", "missing"):
        expect(f"`{keyword}=`", reading.get(keyword), str | None, "text")
    expect("`columns=`", reading.get("columns"), Iterable | None, "a list or a dict")
    expect("`rename=`", reading.get("rename"), Mapping | None, "a dict from old to new actions")
    expect("`propositions=`", reading.get("propositions"), str | os.PathLike | None, "a path")
    choice("duplicates", reading.get("duplicates", "refuse"), ("refuse", "max", "sum"))
    columns = reading.get("columns")
    if isinstance(columns, Mapping):
        columns = [f"{role}={heading}" for role, heading in columns.items()]
    separator = reading.get("separator")
    separator = separator and {"space": " ", "tab": "\t"}.get(separator, separator)
    if separator is not None and len(separator) != 1:
        raise DataError(f'`separator=` is one character, "space" or "tab", not {separator!r}')
    return {
        **dict.fromkeys(Reading.__annotations__),
        "duplicates": "refuse",
        **reading,
        "undirected": bool(reading.get("undirected")),
        "signed": bool(reading.get("signed")),
        "columns": columns
        if columns is None or isinstance(columns, str)
        else ",".join(map(str, columns)),
        "separator": separator,
        "encoding": _decoder(reading.get("encoding")),
        "rename": [(str(old), str(new)) for old, new in (reading.get("rename") or {}).items()],
        "rescale": spelled_scale(reading.get("rescale")),
    }
