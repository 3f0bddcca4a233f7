"""A frame of pandas, polars or Arrow, as its headings and columns. None of them is imported."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from . import _native
from ._errors import DataError
from ._states import Indices, coded, indices, objects
from ._weights import is_missing

_ROLES = ("source", "action", "target", "degree", "proposition")


def _is_foreign(data: Any) -> bool:
    return type(data).__module__.partition(".")[0] in ("polars", "pyarrow")


def _array(series: Any) -> Any:
    """numpy would make floats of integers or booleans that have a gap."""
    is_plain = series.dtype.is_float() or not series.null_count()
    return (
        series.to_numpy()
        if is_plain and not series.dtype.is_nested()
        else objects(series.to_list())
    )


def as_column(data: Any) -> Any:
    """A series of polars or Arrow as an array, and all else as it is."""
    if not _is_foreign(data):
        return data
    import narwhals

    series = narwhals.from_native(data, series_only=True, pass_through=True)
    return np.asarray(data) if series is data else _array(series)


def has_default_index(data: Any) -> bool:
    """Whether pandas has only numbered the rows of a frame or a series."""
    return type(getattr(data, "index", None)).__name__ == "RangeIndex"


@dataclass(frozen=True)
class Frame:
    """The columns of a frame, or the attributes of a graph's edges."""

    headings: Sequence[Hashable]
    columns: Sequence[Any]
    # What pandas calls the rows.
    index: Any = None

    @classmethod
    def of(cls, data: Any) -> Self | None:
        if hasattr(data, "iloc") and hasattr(data, "columns"):
            return cls(data.columns.tolist(), [column for _, column in data.items()], data.index)
        if not _is_foreign(data) or not hasattr(type(data), "schema"):
            return None
        import narwhals

        frame = narwhals.from_native(data).lazy().collect()
        return cls(frame.columns, [_array(frame[heading]) for heading in frame.columns])

    def row(self, at: int) -> str:
        return f"row {at if self.index is None else self.index[at : at + 1].tolist()[0]!r}"

    def headed_by(self, column: int) -> Self:
        """The frame whose rows are called by one of its columns."""
        rest = [at for at in range(len(self.headings)) if at != column]
        headings, columns = [self.headings[at] for at in rest], [self.columns[at] for at in rest]
        return replace(self, headings=headings, columns=columns, index=self.columns[column])

    def _position(self, keyword: str, heading: Hashable) -> int:
        if not isinstance(heading, Hashable):
            raise DataError(f"`{keyword}=` is a heading, not a {type(heading).__name__}")
        if (count := self.headings.count(heading)) != 1:
            raise DataError(f"`{keyword}=`: {count or 'none'} of {self.headings} are {heading!r}")
        return self.headings.index(heading)

    def roles(self, **named: Hashable) -> list[str | None]:
        """The role of each column, as in a file. That of `...` goes by the usual headings, and one
        that is not `named` has no column."""

        def sample(at: int) -> str | None:
            return next(
                (str(cell) for cell in self.columns[at] if not is_missing(cell) and str(cell)), None
            )

        given = [(role, named.get(role)) for role in _ROLES if named.get(role) is not ...]
        located = [(role, None if it is None else self._position(role, it)) for role, it in given]
        return _native.roles(list(map(str, self.headings)), located, sample)

    def factors(
        self, role: str, column: int, default: Hashable = None
    ) -> tuple[Indices, list[Any]]:
        """A column as positions among its distinct values. A gap needs a `default`."""
        values, heading = self.columns[column], self.headings[column]
        if isinstance(kind := getattr(values, "dtype", None), np.dtype) and not kind.isnative:
            values = values.astype(kind.newbyteorder("="))
        try:
            if hasattr(values, "factorize"):
                codes, found = values.factorize(use_na_sentinel=False)
                distinct = found.tolist()
            else:
                codes, distinct = coded(values.tolist())
        except TypeError as error:
            raise DataError(f"the cells of {heading!r} must be hashable: {error}") from None
        is_empty = (lambda it: is_missing(it) or it == "") if default else is_missing
        for at in (at for at, value in enumerate(distinct) if is_empty(value)):
            if default is None:
                raise DataError(
                    f"{self.row(int((codes == at).argmax()))} has no {heading!r}; leave it out, "
                    f"or give another `{role}=`"
                )
            distinct[at] = default
        return indices(codes), distinct
