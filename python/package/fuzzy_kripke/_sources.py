"""From the objects of networkx, pandas, numpy and scipy to entries. None of them is imported."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._degrees import Missing, column, is_missing
from ._entries import DEFAULT_ACTION, Entries, Labels, joined
from ._errors import DataError, warn
from ._states import Indices, State, States, coded, indices

_ABSENT = object()


def graph_edges(
    graph: Any, states: States, degree: Hashable, action: Hashable, missing: Missing
) -> Entries:
    edges = list(graph.edges(data=True))

    def place(at: int) -> str:
        return f"the edge {edges[at][:2]!r}"

    actions = [DEFAULT_ACTION if action is None else data.get(action) for _, _, data in edges]
    for at in (at for at, name in enumerate(actions) if is_missing(name)):
        raise DataError(f"{place(at)} has no {action!r}; without `action=`, all have one action")
    weights = [data.get(degree, _ABSENT) for _, _, data in edges]
    is_absent = np.array([weight is _ABSENT for weight in weights], dtype=bool)
    if degree not in (None, "weight") and edges and is_absent.all():
        raise DataError(f"`degree=`: no edge has {degree!r}; with `degree=None` all hold fully")
    entries = Entries(
        indices(states.indices(edge[0] for edge in edges)),
        indices(states.indices(edge[1] for edge in edges)),
        *coded(actions),
        column([np.nan if weight is _ABSENT else weight for weight in weights]),
        place,
    ).settled(missing, is_absent)
    return entries if graph.is_directed() else entries.mirrored()


def graph_labels(graph: Any, propositions: Iterable[Hashable]) -> Labels:
    labels = {}
    for name in [propositions] if isinstance(propositions, str) else propositions:
        labels[name] = {x: data[name] for x, data in graph.nodes(data=True) if name in data}
        if not labels[name]:
            raise DataError(f"`propositions=`: no node has {name!r}")
    return labels


def _series(frame: Any, keyword: str, heading: Hashable) -> Any:
    if (count := list(frame.columns).count(heading)) != 1:
        raise DataError(
            f"`{keyword}=`: the frame has {count or 'no'} columns {heading!r}, "
            f"but {list(frame.columns)}"
        )
    return frame[heading]


def _row(frame: Any, at: int) -> str:
    return f"row {frame.index[at : at + 1].tolist()[0]!r}"


def _factors(frame: Any, keyword: str, heading: Hashable) -> tuple[Indices, list[Any]]:
    codes, distinct = _series(frame, keyword, heading).factorize()
    if len(codes) and codes.min() < 0:
        raise DataError(
            f"{_row(frame, codes.argmin())}: the {keyword} is missing; drop such rows, as with "
            f"`dropna(subset=[{heading!r}])`, or give another `{keyword}=`"
        )
    return indices(codes), distinct.tolist()


def _ends(frame: Any, headings: dict[str, Hashable]) -> tuple[list[State], list[Indices]]:
    """The states in the order that they come, and each column as positions among them."""
    columns = [_series(frame, *named) for named in headings.items()]
    # Arrow's strings and categories are numbered by pandas without making an object of each.
    if all(c.dtype == object or getattr(c.dtype, "storage", "") == "python" for c in columns) and (
        found := _native.numbered([np.asarray(column) for column in columns])
    ):
        return found[1], np.split(found[0], len(columns))
    known: dict[State, int] = {}
    factors = (_factors(frame, *named) for named in headings.items())
    ends = [
        indices([known.setdefault(x, len(known)) for x in distinct])[codes]
        for codes, distinct in factors
    ]
    return list(known), ends


def _numbers(series: Any) -> NDArray[Any]:
    """pandas' own types of number become numpy's, with NaN for what is missing."""
    values: NDArray[Any] = series.to_numpy()
    if values.dtype.kind == "O" and series.dtype.kind in "iuf":
        values = series.to_numpy(dtype=float, na_value=np.nan)
    return values


def frame_edges(
    frame: Any, headings: tuple[Hashable, Hashable, Hashable, Hashable], missing: Missing
) -> tuple[list[State], Entries]:
    """The states, with the sources first, and the edges."""
    source, target, action, degree = headings
    known, (sources, targets) = _ends(frame, {"source": source, "target": target})
    if action is None:
        codes, actions = np.zeros_like(sources), [DEFAULT_ACTION]
    else:
        codes, actions = _factors(frame, "action", action)
    for keyword, heading, usual in [
        ("degree", degree, ("degree", "weight")),
        ("action", action, ("action",)),
    ]:
        if heading is None:
            unused = (name for name in usual if name in frame.columns and name not in headings)
            warn(
                f"the column {name!r} is not used; `{keyword}={name!r}` uses it" for name in unused
            )
    top = np.full(len(frame), np.nan)
    entries = Entries(sources, targets, codes, actions, top, lambda at: _row(frame, at))
    if degree is None:
        return known, entries
    return known, replace(entries, degrees=_numbers(_series(frame, "degree", degree))).settled(
        missing
    )


def frame_labels(labels: Any) -> Labels:
    """A frame has a column for each proposition, or a row for each label."""
    if not hasattr(labels, "columns"):
        return {
            name: dict(members.items()) if hasattr(members, "items") else members
            for name, members in labels.items()
        }
    if set(labels.columns) == {"state", "proposition", "degree"}:
        _factors(labels, "labels", "state"), _factors(labels, "labels", "proposition")
        columns = [
            (name, rows.set_index("state")["degree"])
            for name, rows in labels.groupby("proposition", observed=True)
        ]
    else:
        columns = [(name, _series(labels, "labels", name)) for name in labels.columns]
    for name, series in columns:
        if series.index.has_duplicates:
            twice = series.index[series.index.duplicated()].tolist()[0]
            raise DataError(f"`labels=`: the state {twice!r} has {name!r} twice")
    return {
        name: dict(zip(series.index.tolist(), _numbers(series), strict=True))
        for name, series in columns
    }


def _dense(matrix: Any, what: str) -> NDArray[Any]:
    if isinstance(matrix, np.ma.MaskedArray):
        return np.asarray(
            np.ma.filled(matrix if matrix.dtype.kind == "f" else matrix.astype(object), np.nan)
        )
    try:
        dense = np.asarray(matrix)
    except ValueError:
        raise DataError(f"the rows of {what} differ in length") from None
    # Beside the names of elements, numpy would make a name of 0 too.
    return np.asarray(matrix, dtype=object) if dense.dtype.kind == "U" else dense


def _cells(matrix: Any, what: str, is_cost: bool) -> tuple[int, Any, Any, NDArray[Any]]:
    """The size, and the row, the column and the value of each cell that may be an edge."""
    is_sparse = hasattr(matrix, "tocoo")
    matrix = matrix if is_sparse else _dense(matrix, what)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise DataError(f"{what} must be square, but its shape is {matrix.shape}")
    if is_sparse:
        # To scipy, a cell that is listed twice has the sum.
        rows = matrix.tocsr()
        if not rows.has_canonical_format:
            rows = rows.copy()
            rows.sum_duplicates()
        listed = rows.tocoo()
        return matrix.shape[0], listed.row, listed.col, listed.data
    if is_cost and (count := int((matrix == 0).sum())):
        warn([f"{count} cells of {what} are 0, and so moves at no cost; `inf` is no move"])
    ends = np.nonzero(matrix != (np.inf if is_cost else 0))
    return matrix.shape[0], ends[0], ends[1], matrix[ends]


def matrix_edges(
    matrices: Any, states: Iterable[State] | None, is_cost: bool, missing: Missing
) -> tuple[States, Entries]:
    # One of scipy's formats is a dict too.
    is_named = isinstance(matrices, Mapping) and not hasattr(matrices, "tocoo")
    named = matrices if is_named else {DEFAULT_ACTION: matrices}
    known = None if states is None else States.distinct(states)
    parts = []
    for action, matrix in named.items():
        what = f"the matrix {action!r}" if is_named else "the matrix"
        if hasattr(matrix, "columns"):
            known = known or States.distinct(matrix.index.tolist())
            matrix = _in_order(matrix, known, what)
        size, rows, columns, values = _cells(matrix, what, is_cost)
        known = States(range(size)) if known is None else known
        if size != len(known):
            raise DataError(f"{what} has {size} rows, but there are {len(known)} states")
        rows, columns = indices(rows), indices(columns)

        def place(
            at: int, what: str = what, ends: tuple[Indices, Indices] = (rows, columns)
        ) -> str:
            return f"{what}, row {ends[0][at]}, column {ends[1][at]}"

        entries = Entries(rows, columns, np.zeros_like(rows), [action], values, place)
        parts.append(
            entries.settled(missing) if is_cost else entries.without_zeros().settled(missing)
        )
    return known or States(()), joined(parts)


def _in_order(frame: Any, states: States, what: str) -> Any:
    """The cells of a frame whose rows and columns are headed by the states."""
    for headings in (frame.index, frame.columns):
        if len(headings) != len(states) or set(headings.tolist()) != set(states.objects):
            raise DataError(
                f"the rows and the columns of {what} must be headed by the states; "
                "`to_numpy()` drops the headings"
            )
    order = [np.argsort(states.indices(side.tolist())) for side in (frame.index, frame.columns)]
    return frame.to_numpy()[np.ix_(*order)]
