"""Labels and initial states, from dicts, sets, lists, frames and matrices."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Set
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

from ._degrees import Degree
from ._entries import Entries, joined
from ._errors import DataError, KindError, expect
from ._frames import Frame, as_column, has_default_index
from ._matrices import cells, is_sparse
from ._states import State, States, coded, indices, objects
from ._weighing import Weighing
from ._weights import exact, gaps, is_missing, weights

# States with their degrees, a set of states that hold fully, or a degree for each state in order.
FuzzySet: TypeAlias = Mapping[State, Degree] | Set[State] | Iterable[Degree]
# Such a set for each proposition, a frame, or a matrix with a row for each state.
Labels: TypeAlias = Any


@dataclass(frozen=True)
class Members:
    """A fuzzy set that is not yet tied to a model. Without `states`, it has all in their order."""

    name: Hashable
    states: list[State] | None
    values: Any
    what: str
    # Whether its states are only the numbers that pandas gave its rows.
    is_numbered: bool = False


def members(name: Hashable, given: FuzzySet, what: str) -> Members:
    if Frame.of(given):
        raise KindError(
            f"{what}: expected a set of states, a dict or a list of degrees, not a frame"
        )
    data: Any = as_column(given)
    if hasattr(data, "iloc"):
        return Members(name, data.index.tolist(), data, what, has_default_index(data))
    if isinstance(given, Mapping):
        return Members(name, list(given), list(given.values()), what)
    if isinstance(given, Set):
        return Members(name, sorted(given, key=repr), [True] * len(given), what)
    if not isinstance(given, Iterable) or isinstance(given, str | bytes):
        raise KindError(
            f"{what}: expected a set of states, a dict or a list of degrees, not {given!r:.40}"
        )
    return Members(name, None, data if hasattr(data, "dtype") else list(data), what)


def _of_frame(frame: Frame) -> list[Members]:
    """A frame has a row for each label, or a column for each proposition."""
    roles = frame.roles(source=..., proposition=...)
    if {"source", "proposition"} <= set(roles):
        roles = frame.roles(source=..., proposition=..., degree=...)
        (rows, states), (codes, names) = (
            frame.factors("labels", roles.index(it)) for it in ("source", "proposition")
        )
        degrees: Any = (
            frame.columns[roles.index("degree")]
            if "degree" in roles
            else np.ones(len(rows), dtype=bool)
        )
        is_plain = isinstance(degrees.dtype, np.dtype)
        degrees, own = np.asarray(degrees) if is_plain else degrees.array, objects(states)[rows]
        order = np.argsort(codes, kind="stable")
        parts = np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)
        return [
            Members(name, own[part].tolist(), degrees[part], f"the label {name!r}")
            for name, part in zip(names, parts, strict=False)
        ]
    if frame.index is None and "source" in roles:
        frame = frame.headed_by(roles.index("source"))
    for name in (name for name, count in Counter(frame.headings).items() if count > 1):
        raise DataError(f"`labels=`: the frame has several columns {name!r}")
    rows_are = None if frame.index is None else frame.index.tolist()
    return [
        Members(name, rows_are, column, f"the label {name!r}", has_default_index(frame))
        for name, column in zip(frame.headings, frame.columns, strict=True)
    ]


def propositions(labels: Labels) -> list[Members] | None:
    """The fuzzy set of each proposition. A matrix has no names, and gives `None`."""
    if frame := Frame.of(labels):
        return _of_frame(frame)
    if hasattr(labels, "iloc"):
        if labels.name is None:
            raise DataError("`labels=`: a series needs a name, as in `{name: series}`")
        labels = {labels.name: labels}
    if labels is not None and (not isinstance(labels, Mapping) or is_sparse(labels)):
        return None
    return [members(name, given, f"the label {name!r}") for name, given in (labels or {}).items()]


def with_labelled(known: list[State], sets: list[Members] | None) -> States:
    """The `known` states of some edges, and then those that only have labels."""
    states = States(known)
    added = {x: one for one in sets or () for x in one.states or () if x not in states}
    for x, one in added.items():
        if one.is_numbered and not all(isinstance(it, Integral) for it in known):
            raise DataError(f"{one.what} has rows that are only numbered; `set_index` names them")
        if str(x) in states.by_name:
            raise DataError(
                f"{one.what} has the state {x!r}, but an edge has {states.by_name[str(x)]!r}"
            )
    states = States([*known, *added]) if added else states
    is_positional = sets is None or any(one.states is None for one in sets)
    numbers = tuple(range(len(states) * is_positional))
    if numbers and states.objects != numbers and all(x in states for x in numbers):
        raise DataError(
            "`labels=`: a row may belong to the state of its number, or to the one that the edges "
            "mention in its place; give each proposition as a dict or a series"
        )
    return states


def _looks_like_states(values: Any, states: States) -> bool:
    is_name = all(type(value) in (int, str) and value in states for value in values)
    return is_name and len(set(values)) == len(values) > 0


def fuzzy_set(
    states: States, given: Members, weighing: Weighing, may_be_category: bool = False
) -> Entries:
    """If it `may_be_category` and has only words, each word becomes a proposition."""
    what, values = given.what, weights(given.values, weighing.sort)
    if given.states is not None:
        own = indices(states.indices(given.states))
    elif len(values) != len(states):
        raise DataError(
            f"{what}: a list has one degree for each of the {len(states)} states, and this "
            f"has {len(values)}; some states are given as a set or a dict"
        )
    else:
        own = indices(np.arange(len(states)))
        may_be_states = isinstance(given.values, list) and _looks_like_states(given.values, states)
        if may_be_states and (not may_be_category or isinstance(given.values[0], str)):
            fact = f"{what}: {given.values!r:.40} may be states, or a value for each state"
            raise DataError(f"{fact}; give states as a set, and values as an array")

    def place(at: int) -> str:
        return f"{what}, state {states.objects[own[at]]!r}"

    entries = Entries(own, own, np.zeros_like(own), [given.name], values, place)
    if may_be_category and weighing.sort != "element" and _is_category(entries):
        # Among categories, `NA` and `-` are words like any other.
        cells = objects([None if is_missing(it) or it == "" else it for it in given.values])
        named = replace(entries, degrees=cells).without(gaps(cells))
        codes, words = coded(map(str, named.degrees))
        names = [f"{given.name}={word}" for word in words]
        return replace(named, codes=codes, names=names, degrees=np.full(len(named), np.nan))
    in_order = np.sort(own) if given.states is not None else own
    repeated = in_order[1:][in_order[1:] == in_order[:-1]]
    if len(repeated) and weighing.duplicates != "max":
        twice = states.objects[int(repeated[0])]
        raise DataError(
            f"{what}: the state {twice!r} has {given.name!r} twice; "
            '`duplicates="max"` keeps the better'
        )
    return entries.held("; leave the state out, or fill in a degree")


def _is_category(entries: Entries) -> bool:
    if entries.degrees.dtype.kind != "O":
        return False
    given = set(entries.without(gaps(entries.degrees)).degrees)
    is_word = (
        isinstance(it, str) and exact(it) is None and it.lower() not in ("inf", "∞") for it in given
    )
    return bool(given) and all(is_word)


def labelled(
    states: States, labels: Labels, sets: list[Members] | None, weighing: Weighing
) -> Entries:
    """The entries of `labels`, whose `sets` were taken out of it before."""
    if sets is not None:
        return joined([fuzzy_set(states, one, weighing, may_be_category=True) for one in sets])
    shape, entries = cells(
        labels, "`labels=`", weighing.sort, weighing.sort == "cost" and not weighing.signed
    )
    if shape[0] != len(states):
        raise DataError(
            f"`labels=` has a row for each of the {len(states)} states, and this has {shape[0]}"
        )
    return replace(
        entries, targets=entries.sources, codes=entries.targets, names=range(shape[1])
    ).held()


def graph_labels(graph: Any, names: Iterable[Hashable], are_due: bool = True) -> Labels:
    labels = {}
    for name in names if isinstance(names, Iterable) and not isinstance(names, str) else [names]:
        expect("each of `propositions=`", name, Hashable, "the name of an attribute")
        labels[name] = {x: data[name] for x, data in graph.nodes(data=True) if name in data}
        if are_due and not labels[name]:
            raise DataError(f"`propositions=`: no node has {name!r}")
    return labels
