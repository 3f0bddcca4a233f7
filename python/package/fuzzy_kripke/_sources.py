"""The edges of graphs and frames. Their attributes and columns go by the headings of files."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._entries import DEFAULT_ACTION, Entries
from ._errors import DataError, warn
from ._frames import Frame
from ._states import Indices, State, States, coded, indices, objects
from ._weighing import Edges, Weighing
from ._weights import weights


@dataclass(frozen=True)
class _Attributes(Frame):
    """The attributes of the edges in `index`."""

    def row(self, at: int) -> str:
        return f"the edge {self.index[at][:2]!r}"


def graph_edges(
    graph: Any, states: States, degree: Hashable, action: Hashable, weighing: Weighing
) -> Edges:
    edges = list(graph.edges(data=True))
    names = list(dict.fromkeys(name for edge in edges for name in edge[2]))
    columns = [objects([data.get(name) for _, _, data in edges]) for name in names]
    # The keys of a multigraph may be all that tells its edges apart.
    keys = [key for *_, key in graph.edges(keys=True)] if graph.is_multigraph() else []
    if "key" not in names and any(isinstance(key, str) for key in keys):
        names, columns = [*names, "key"], [*columns, objects(keys)]
    frame = _Attributes(names, columns, edges)
    degree = None if degree not in names and (degree == "weight" or not edges) else degree
    roles = frame.roles(degree=degree, action=action if edges else None)
    weight = names[roles.index("degree")] if "degree" in roles else ...
    if degree is ... and weight not in (..., "weight"):
        warn([f"the degrees are those of {weight!r}, which networkx would not take as weights"])
    ends = [indices(states.indices(edge[end] for edge in edges)) for end in (0, 1)]
    is_bare = np.array([weight not in data for _, _, data in edges], dtype=bool)
    return _edges(frame, roles, ends, is_bare, not graph.is_directed(), action is ..., weighing)


def frame_edges(
    frame: Frame, named: dict[str, Hashable], is_undirected: bool, weighing: Weighing
) -> tuple[list[State], Edges]:
    """The states, with the sources first, and the edges."""
    roles = frame.roles(**named)
    for role in {"source", "target"}.difference(roles):
        raise DataError(
            f"none of {frame.headings} is a usual heading of the {role}; give `{role}=`"
        )
    known, ends = _ends(frame, {role: roles.index(role) for role in ("source", "target")})
    is_bare = np.full(len(ends[0]), "degree" not in roles)
    watches = named["action"] is ...
    return known, _edges(frame, roles, ends, is_bare, is_undirected, watches, weighing)


def _ends(frame: Frame, positions: dict[str, int]) -> tuple[list[State], list[Indices]]:
    """The states in the order that they come, and each column as positions among them."""
    columns = [frame.columns[at] for at in positions.values()]
    # Arrow's strings and categories are numbered by pandas without making an object of each.
    if all(c.dtype == object or getattr(c.dtype, "storage", "") == "python" for c in columns) and (
        found := _native.numbered([np.asarray(column) for column in columns])
    ):
        return found[1], np.split(found[0], len(columns))
    known: dict[State, int] = {}
    ends = [
        indices([known.setdefault(x, len(known)) for x in distinct])[codes]
        for codes, distinct in (frame.factors(*named) for named in positions.items())
    ]
    if len({type(x) for x in known}) > 1:
        for x in (x for x in known if not isinstance(x, str) and str(x) in known):
            raise DataError(f"{x!r} and {str(x)!r} would be two states; give both columns one type")
    return list(known), ends


def _edges(
    frame: Frame,
    roles: list[str | None],
    ends: list[Indices],
    is_bare: NDArray[np.bool_],
    is_undirected: bool,
    watches_unused: bool,
    weighing: Weighing,
) -> Edges:
    codes, actions = np.zeros_like(ends[0]), [DEFAULT_ACTION]
    for role, default in [("action", None), ("spare", DEFAULT_ACTION)]:
        if role in roles:
            codes, actions = frame.factors("action", roles.index(role), default)
    values = frame.columns[roles.index("degree")] if "degree" in roles else is_bare * np.nan
    entries = Entries(ends[0], ends[1], codes, actions, weights(values, weighing.sort), frame.row)
    if watches_unused and weighing.duplicates == "refuse" and None in roles:
        _refuse_merges(frame, roles, entries, is_undirected)
    if "direction" not in roles or is_undirected:
        return Edges(entries, is_undirected, is_bare)
    codes, words = frame.factors("direction", at := roles.index("direction"), "directed")
    ways = [_native.goes_both_ways(str(frame.headings[at]), str(word)) for word in words]
    if None in ways:
        row = frame.row(int((codes == ways.index(None)).argmax()))
        raise DataError(f"{row}: expected Directed or Undirected, not {words[ways.index(None)]!r}")
    is_turned = np.array(ways)[codes] & (entries.sources != entries.targets)
    both = entries.mirrored(is_turned)
    return Edges(both, False, np.concatenate([is_bare, is_bare[is_turned]]))


def _refuse_merges(
    frame: Frame, roles: list[str | None], entries: Entries, is_undirected: bool
) -> None:
    """Refuses two entries of one edge that only an unused column tells apart."""
    later, earlier = entries.repeats(is_undirected)
    for at in (at for at, role in enumerate(roles) if role is None and len(later)):
        codes, _ = coded(map(repr, frame.columns[at]))
        for row in later[codes[later] != codes[earlier]][:1]:
            heading = frame.headings[at]
            raise DataError(
                f"{frame.row(row)}: only {heading!r}, which is not used, tells it from an earlier "
                f'edge; `action={heading!r}` keeps both, and `duplicates="max"` or "sum" joins them'
            )
