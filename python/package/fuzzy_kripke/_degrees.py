"""Degrees between Python's objects and the arrays that the native part takes."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import DataError
from ._states import Indices, coded, indices, objects

# A float, a `Fraction` or the name of an element, as the lattice has it.
Degree: TypeAlias = Any
# Floats, or positions among texts. A NaN or a position past the texts is the greatest degree.
Packed: TypeAlias = NDArray[np.float64] | tuple[Indices, list[str]]
# Says where the user has the entry at a position.
Place: TypeAlias = Callable[[int], str]
Missing: TypeAlias = Literal["skip", "top"] | None
Rescale: TypeAlias = str | float | tuple[float, float] | None


def _whole(number: int) -> str:
    """`str` refuses an integer of thousands of digits, and `Decimal` does not."""
    return str(Decimal(number))


def spelled(degree: Degree) -> str:
    if isinstance(degree, Fraction):
        return f"{_whole(degree.numerator)}/{_whole(degree.denominator)}"
    return str(int(degree) if isinstance(degree, bool | np.bool_) else degree)


def spelled_scale(rescale: Rescale) -> str | None:
    if isinstance(rescale, tuple | list):
        return "..".join(map(spelled, rescale))
    return None if rescale is None else spelled(rescale)


def is_missing(value: Any) -> bool:
    """Whether `value` is `None`, a NaN or pandas' `NA`, which has no truth value."""
    differs = value != value
    return value is None or differs is value or differs is True or differs is np.True_


def column(values: Sequence[Any]) -> NDArray[Any]:
    """An array of numbers if that loses nothing, and else of the objects."""
    if set(map(type, values)) <= {float, np.float64}:
        return np.array(values, dtype=np.float64)
    return objects(values)


def gaps(values: NDArray[Any]) -> NDArray[np.bool_]:
    if values.dtype.kind == "O":
        return np.fromiter(map(is_missing, values), dtype=bool, count=len(values))
    return np.isnan(values) if values.dtype.kind == "f" else np.zeros(len(values), dtype=bool)


def refuse_gaps(values: NDArray[Any], place: Place, cure: str = "") -> None:
    if (found := gaps(values)).any():
        at = int(found.argmax())
        raise DataError(f"{place(at)}: the degree is {values[at]}{cure}")


def pack(values: NDArray[Any], sort: str, is_rescaled: bool = False) -> Packed:
    """What is missing becomes the greatest degree."""
    if values.dtype.kind not in "biufOU":
        raise DataError(f"degrees must be real numbers, and these are {values.dtype}")
    if values.dtype == np.float32:
        values = _native.widened(values)
    is_plain = values.dtype.kind in "biu" or values.dtype == np.float64
    if is_plain and sort in ("float", "cost") and not is_rescaled:
        return values.astype(np.float64, copy=False)

    is_given = ~gaps(values)
    found: NDArray[np.integer]
    if values.dtype.kind == "O":
        found, texts = coded(map(spelled, values[is_given]))
    else:
        distinct, found = np.unique(values[is_given], return_inverse=True)
        texts = list(map(spelled, distinct.tolist() if is_plain else distinct))
    codes = indices(np.full(len(values), len(texts)))
    codes[is_given] = found
    return codes, texts


def pack_all(values: Sequence[Degree], sort: str, place: Place) -> Packed:
    """None may be missing."""
    listed = column(values)
    refuse_gaps(listed, place)
    return pack(listed, sort)


def unpack_one(degree: float | str, sort: str) -> Degree:
    if sort == "fraction" and isinstance(degree, str):
        above, _, below = degree.partition("/")
        return Fraction(int(Decimal(above)), int(Decimal(below or 1)))
    return degree


def unpack(packed: Packed, sort: str) -> NDArray[Any]:
    if not isinstance(packed, tuple):
        return packed
    codes, texts = packed
    return objects([unpack_one(text, sort) for text in texts])[codes]
