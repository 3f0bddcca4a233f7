"""The cells of a matrix: a list of rows, an array, a sparse matrix or a frame."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._entries import DEFAULT_ACTION, Entries, joined
from ._errors import DataError, KindError
from ._frames import Frame, has_default_index
from ._states import State, States, indices, objects
from ._weighing import Edges, Weighing
from ._weights import Weights, compared, concatenated, gaps, weights


def is_sparse(data: Any) -> bool:
    return hasattr(data, "tocoo")


def headed(matrix: Any) -> Any:
    """A frame as a `Frame` whose rows have names, and all else as it is.

    polars and Arrow have no index, so their rows go by a first column of words, or by the headings.
    """
    frame = Frame.of(matrix)
    if frame is None or frame.index is not None:
        return frame or matrix
    if frame.columns and frame.columns[0].dtype.kind in "OUT":
        return frame.headed_by(0)
    if not frame.columns or len(frame.columns[0]) != len(frame.headings):
        raise DataError("a frame that is not square needs a first column that names its rows")
    return replace(frame, index=objects(frame.headings))


def _stacked(lines: list[Weights], what: str) -> NDArray[Any]:
    if len({len(line) for line in lines}) > 1:
        raise DataError(f"the rows of {what} differ in length")
    return concatenated(lines).reshape(len(lines), len(lines[0]) if lines else 0)


def _dense(matrix: Any, what: str, sort: str) -> NDArray[Any]:
    """numpy would give all cells one type, which changes some. So each line is read by itself."""
    if isinstance(matrix, Frame):
        return _stacked([weights(column, sort) for column in matrix.columns], what).T
    if isinstance(matrix, np.ma.MaskedArray):
        return weights(matrix.ravel(), sort).reshape(matrix.shape)
    if hasattr(matrix, "__array__"):
        return np.asarray(matrix)
    if (
        not isinstance(matrix, Iterable)
        or isinstance(matrix, str | bytes | Mapping)
        or hasattr(matrix, "edges")
    ):
        raise KindError(
            f"expected rows, an array or a frame for {what}, not a {type(matrix).__name__}"
        )
    rows = list(matrix)
    if not all(
        isinstance(row, Iterable) and not isinstance(row, str | bytes | Mapping) for row in rows
    ):
        raise DataError(f"{what} must be a list of rows, each a list of degrees")
    return _stacked([weights(row, sort) for row in rows], what)


def cells(matrix: Any, what: str, sort: str, keeps_zeros: bool) -> tuple[tuple[int, int], Entries]:
    """The shape, and an entry from the row to the column for each cell that is not 0.

    If it `keeps_zeros`, as costs do, the cells that are left out are those of `inf`.
    """
    matrix = matrix if is_sparse(matrix) else _dense(matrix, what, sort)
    if len(matrix.shape) != 2:
        raise DataError(f"{what} must have rows and columns, but its shape is {matrix.shape}")
    ends: tuple[Any, ...]
    if is_sparse(matrix):
        # To scipy, a cell that is listed twice has the sum.
        lines = matrix.tocsr()
        if not lines.has_canonical_format:
            lines = lines.copy()
            lines.sum_duplicates()
        listed = lines.tocoo()
        # Blocks are padded with zeros, which nobody listed.
        keeps_zeros = keeps_zeros and matrix.format != "bsr"
        ends, values = (listed.row, listed.col), listed.data
    else:
        # Texts and objects show what they are only once they are read.
        is_number, nothing = matrix.dtype.kind in "biuf", np.inf if keeps_zeros else 0
        ends = np.nonzero(matrix != nothing if is_number else np.ones(matrix.shape, dtype=bool))
        values = matrix[ends]
    rows, columns = map(indices, ends)

    def place(at: int) -> str:
        return f"{what}, row {rows[at]}, column {columns[at]}"

    entries = Entries(rows, columns, np.zeros_like(rows), [""], weights(values, sort), place)
    shape = matrix.shape[0], matrix.shape[1]
    return shape, entries if keeps_zeros else entries.without(
        compared(entries.degrees, 0, sort) == 0
    )


def _headings(frame: Frame, what: str, is_told: bool) -> tuple[list[State], list[State]]:
    """The states of the rows and of the columns. pandas reads only a file's rows as numbers."""
    rows, counted = States.distinct(frame.index.tolist()), range(1, len(frame.headings) + 1)
    columns = [
        x if x in rows else rows.by_name.get(str(x), x)
        for x in States.distinct(frame.headings).objects
    ]
    # R numbers the rows of a matrix that has no names, and calls its columns V1, V2 and so on.
    if rows.names == list(map(str, counted)) and columns == [f"V{at}" for at in counted]:
        columns = list(rows.objects)
    is_doubtful = len(rows) == len(columns) or has_default_index(frame)
    if is_doubtful and not is_told and (odd := set(columns) ^ set(rows.objects)):
        raise DataError(
            f"the rows and the columns of {what} must be headed by the states, and only one side "
            f"has {min(odd, key=repr)!r}; `set_index` heads the rows, `to_numpy()` drops the "
            "headings, and `states=` takes each as a state"
        )
    return list(rows.objects), columns


def _without_padding(entries: Entries, cell_count: int, weighing: Weighing) -> Entries:
    """In a matrix of costs that has no other way to say "no move", a 0 may say it."""
    is_zero = compared(entries.degrees, 0, "cost") == 0
    is_loop = entries.sources == entries.targets
    if len(entries) < cell_count or (gaps(entries.degrees) & ~is_loop).any():
        return entries
    if weighing.missing is None and (free := is_zero & ~is_loop).any():
        raise DataError(
            f"{entries.place(int(free.argmax()))}: no cell is `inf`, so a 0 may be no move or a "
            'free one; `missing="skip"` reads it as none, and `missing="top"` as free'
        )
    return entries.without(is_zero) if weighing.missing == "skip" else entries


def matrix_edges(
    matrices: Any, states: Iterable[State] | None, weighing: Weighing
) -> tuple[States, Edges]:
    # One of scipy's formats is a dict too.
    is_named = isinstance(matrices, Mapping) and not is_sparse(matrices)
    named = {
        action: headed(it)
        for action, it in (matrices if is_named else {DEFAULT_ACTION: matrices}).items()
    }
    whats = {action: f"the matrix {action!r}" if is_named else "the matrix" for action in named}
    frames = {action: it for action, it in named.items() if isinstance(it, Frame)}
    sides = {
        action: _headings(it, whats[action], states is not None) for action, it in frames.items()
    }
    known = None if states is None else States.distinct(states)
    if known is None and sides:
        known = States(dict.fromkeys(x for both in sides.values() for side in both for x in side))
    parts = []
    for action, matrix in named.items():
        what = whats[action]
        shape, entries = cells(matrix, what, weighing.sort, weighing.is_zero_an_edge)
        known = States(range(shape[0])) if known is None else known
        if action in sides:
            if strangers := [x for side in sides[action] for x in side if x not in known]:
                raise DataError(
                    f"the rows and the columns of {what} must be headed by the states, and "
                    f"{strangers[0]!r} is none; `to_numpy()` drops the headings"
                )
            rows, columns = (indices(known.indices(side)) for side in sides[action])
            entries = replace(
                entries, sources=rows[entries.sources], targets=columns[entries.targets]
            )
        elif shape[0] != shape[1]:
            raise DataError(
                f"{what} must be square, but its shape is {shape}; "
                "a frame that is headed by the states need not be"
            )
        elif shape[0] != len(known):
            raise DataError(f"{what} has {shape[0]} rows, but there are {len(known)} states")
        if weighing.sort == "cost":
            entries = entries.without(entries.degrees == np.inf)
        if weighing.is_zero_an_edge and not is_sparse(matrix):
            entries = _without_padding(entries, shape[0] * shape[1], weighing)
        parts.append(replace(entries, names=[action]))
    return known or States(()), Edges(joined(parts))
