"""What a set of pairs is. Every keyword that takes one passes it through here."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from typing import Any

import numpy as np

from ._entries import Entries
from ._errors import DataError, KindError
from ._frames import Frame
from ._matrices import cells, headed, is_sparse
from ._states import State, States, indices
from ._weights import compared, weights


def _listed(
    pairs: list[Any], degrees: Any, sides: tuple[States, States], what: str, sort: str
) -> Entries:
    pairs = [tuple(pair) if isinstance(pair, Iterable) else pair for pair in pairs]
    for pair in pairs:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise DataError(
                f"{what}: expected a pair of a left and a right state, not {pair!r:.40}"
            )
    rows, columns = (indices(sides[side].indices(pair[side] for pair in pairs)) for side in (0, 1))
    values = np.ones(len(pairs), dtype=bool) if degrees is None else weights(degrees, sort)
    return Entries(
        rows,
        columns,
        np.zeros_like(rows),
        [""],
        values,
        lambda at: f"the pair {pairs[at]!r}",
    )


def _rows_of(frame: Frame, what: str) -> list[tuple[State, State]]:
    """The columns of a left and a right state, or else the first two that are no index."""
    roles = frame.roles(source=..., target=...)
    own = [at for at, role in enumerate(roles) if role != "index"]
    if {"source", "target"} <= set(roles):
        own = [roles.index("source"), roles.index("target")]
    elif len(own) < 2:
        own = list(range(len(roles)))
    if len(own) < 2:
        raise DataError(f"{what}: a frame of pairs has two columns, and this has {frame.headings}")
    return list(zip(*(frame.columns[at].tolist() for at in own[:2]), strict=True))


def _of_matrix(matrix: Any, sides: tuple[States, States], what: str, sort: str) -> Entries:
    shape, entries = cells(matrix := headed(matrix), what, sort, sort == "cost")
    if isinstance(matrix, Frame):
        rows = indices(sides[0].indices(matrix.index.tolist()))
        columns = indices(sides[1].indices(matrix.headings))
        return replace(entries, sources=rows[entries.sources], targets=columns[entries.targets])
    if shape != (sizes := (len(sides[0]), len(sides[1]))):
        raise DataError(
            f"{what}: a matrix has the shape {sizes} of the states, and this has {shape}; "
            "pairs are given as a set"
        )
    return entries


def _iterated(pairs: Any, what: str) -> list[Any]:
    if not isinstance(pairs, Iterable) or isinstance(pairs, str | bytes):
        raise KindError(f"{what}: expected pairs of states, not {pairs!r:.40}")
    return list(pairs)


def graded(pairs: Any, sides: tuple[States, States], what: str, sort: str) -> Entries:
    """Pairs with degrees: a dict, a set or a list of tuples that hold fully, or a matrix."""
    frame = Frame.of(pairs)
    if frame and {"source", "target"} <= set(roles := frame.roles(source=..., target=...)):
        degree = frame.headings[roles.index(None)] if roles.count(None) == 1 else ...
        roles = frame.roles(source=..., target=..., degree=degree)
        degrees = frame.columns[roles.index("degree")] if "degree" in roles else None
        entries = _listed(_rows_of(frame, what), degrees, sides, what, sort)
    elif is_sparse(pairs) or frame or isinstance(pairs, np.ndarray):
        entries = _of_matrix(pairs, sides, what, sort)
    elif hasattr(pairs, "items"):
        degrees = pairs if hasattr(pairs, "iloc") else list(pairs.values())
        entries = _listed(list(pairs.keys()), degrees, sides, what, sort)
    else:
        listed = _iterated(pairs, what)
        if isinstance(pairs, Set) or all(isinstance(it, tuple) for it in listed):
            entries = _listed(listed, None, sides, what, sort)
        else:
            entries = _of_matrix(listed, sides, what, sort)
    return entries.held()


def plain(pairs: Any, sides: tuple[States, States], what: str) -> list[tuple[int, int]]:
    """Pairs without degrees, in their order: a dict, two columns or a sparse matrix."""
    if is_sparse(pairs):
        entries = _of_matrix(pairs, sides, what, "float")
    elif (
        isinstance(pairs, Mapping)
        and pairs
        and not any(x in sides[0] for x in pairs)
        and all(isinstance(x, tuple) for x in pairs)
    ):
        entries = graded(pairs, sides, what, "float")
        entries = entries.without(compared(entries.degrees, 0, "float") == 0)
    else:
        entries = _listed(_two_columns(pairs, sides, what), None, sides, what, "float")
    return list(zip(entries.sources.tolist(), entries.targets.tolist(), strict=True))


def _two_columns(pairs: Any, sides: tuple[States, States], what: str) -> list[Any]:
    if frame := Frame.of(pairs):
        return _rows_of(frame, what)
    if hasattr(pairs, "items"):
        return list(pairs.items())
    if not isinstance(pairs, np.ndarray) or pairs.ndim != 2:
        return _iterated(pairs.tolist() if isinstance(pairs, np.ndarray) else pairs, what)
    if (
        pairs.shape[1] > 2
        and pairs.shape == (len(sides[0]), len(sides[1]))
        and np.isin(pairs, (0, 1)).all()
    ):
        raise DataError(
            f"{what}: an array lists pairs, and this looks like their matrix; `argwhere` lists them"
        )
    return list(pairs[:, :2].tolist())
