"""The transitions, labels and initial states of a model, on their way in."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._degrees import Degree, Missing, Packed, Place, column, gaps, pack, refuse_gaps
from ._errors import DataError
from ._states import Indices, State, States, indices

DEFAULT_ACTION = "r"

# Sources, targets, positions among names, those names, and degrees.
Section: TypeAlias = tuple[Indices, Indices, Indices, list[str], Packed]
# States with their degrees, a set of states that hold fully, or a degree for each state in order.
FuzzySet: TypeAlias = Mapping[State, Degree] | Set[State] | Iterable[Degree]
Labels: TypeAlias = Mapping[Any, FuzzySet]


def _none() -> Indices:
    return indices([])


@dataclass(frozen=True)
class Entries:
    """Edges, or labels as edges from their state to itself. A missing degree is the greatest."""

    sources: Indices = field(default_factory=_none)
    targets: Indices = field(default_factory=_none)
    codes: Indices = field(default_factory=_none)
    names: Sequence[Hashable] = ()
    degrees: NDArray[Any] = field(default_factory=lambda: np.zeros(0))
    place: Place = str

    def _taken(self, kept: NDArray[np.intp]) -> Self:
        return replace(
            self,
            sources=self.sources[kept],
            targets=self.targets[kept],
            codes=self.codes[kept],
            degrees=self.degrees[kept],
            place=lambda at: self.place(int(kept[at])),
        )

    def settled(self, missing: Missing, is_full: NDArray[np.bool_] | None = None) -> Self:
        """Refuses, drops or keeps the edges whose degree is missing, unless they hold fully."""
        if missing not in (None, "skip", "top"):
            raise DataError(f'`missing=` is "skip" or "top", not {missing!r}')
        is_lacking = gaps(self.degrees) if is_full is None else gaps(self.degrees) & ~is_full
        if missing == "top" or not is_lacking.any():
            return self
        if missing == "skip":
            return self._taken(np.flatnonzero(~is_lacking))
        at = int(is_lacking.argmax())
        raise DataError(
            f'{self.place(at)}: the degree is {self.degrees[at]}; `missing="skip"` leaves such '
            'edges out, and `missing="top"` gives them the greatest degree'
        )

    def without_zeros(self) -> Self:
        """A sparse matrix may store a 0, which rescaling must not turn into an edge."""
        is_zero = self.degrees == 0
        return self._taken(np.flatnonzero(~is_zero)) if is_zero.any() else self

    def mirrored(self) -> Self:
        return replace(
            self._taken(np.tile(np.arange(len(self.sources)), 2)),
            sources=np.concatenate([self.sources, self.targets]),
            targets=np.concatenate([self.targets, self.sources]),
        )

    def packed(self, sort: str, is_rescaled: bool = False) -> Section:
        names: dict[str, Hashable] = {}
        for name in self.names:
            if names.setdefault(str(name), name) != name:
                raise DataError(f"{names[str(name)]!r} and {name!r} would have the same name")
        degrees = pack(self.degrees, sort, is_rescaled)
        return self.sources, self.targets, self.codes, list(map(str, self.names)), degrees


def places(parts: Sequence[tuple[int, Place]]) -> Place:
    """The places of several runs of entries, each with its length, one after the other."""

    def place(at: int) -> str:
        for length, own in parts:
            if at < length:
                return own(at)
            at -= length
        raise IndexError(at)

    return place


def joined(parts: Sequence[Entries]) -> Entries:
    if len(parts) < 2:
        return parts[0] if parts else Entries()
    starts = indices(np.cumsum([0] + [len(part.names) for part in parts[:-1]]))
    degrees = [part.degrees for part in parts]
    if len({part.dtype for part in degrees}) > 1:
        # numpy would turn 0.7 in single precision into 0.699999988.
        degrees = [_common(part) for part in degrees]
    return Entries(
        np.concatenate([part.sources for part in parts]),
        np.concatenate([part.targets for part in parts]),
        np.concatenate([part.codes + start for part, start in zip(parts, starts, strict=True)]),
        [name for part in parts for name in part.names],
        np.concatenate(degrees),
        places([(len(part.sources), part.place) for part in parts]),
    )


def _common(degrees: NDArray[Any]) -> NDArray[Any]:
    if degrees.dtype.kind == "f" and degrees.dtype != np.float64:
        return degrees.astype(str).astype(np.float64)
    return degrees.astype(object) if degrees.dtype.kind == "U" else degrees


def mentioned(sets: Iterable[FuzzySet | None]) -> Iterator[State]:
    """The states that some fuzzy sets name."""
    for members in sets:
        if isinstance(members, Mapping):
            yield from members.keys()
        elif isinstance(members, Set):
            yield from sorted(members, key=repr)


def fuzzy_set(states: States, name: Hashable, members: FuzzySet, what: str) -> Entries:
    """`True` is the greatest degree in every lattice, and `False` is no entry."""
    # A pandas series has items, though it is no mapping.
    if hasattr(members, "items"):
        listed = [(states.index(x), degree) for x, degree in members.items()]
    elif isinstance(members, Set):
        listed = [(states.index(x), True) for x in members]
    else:
        listed = list(enumerate(members))
        if len(listed) != len(states):
            raise DataError(
                f"{what}: a list has one degree for each of the {len(states)} states, and this "
                f"has {len(listed)}; some states are given as a set or a dict"
            )
    listed = [
        (x, degree) for x, degree in listed if degree is not False and degree is not np.False_
    ]
    own, degrees = indices([x for x, _ in listed]), [degree for _, degree in listed]

    def place(at: int) -> str:
        return f"{what}, state {states.objects[own[at]]!r}"

    refuse_gaps(column(degrees), place, "; leave the state out, or fill in a degree")
    degrees = [np.nan if degree is True or degree is np.True_ else degree for degree in degrees]
    return Entries(own, own, np.zeros_like(own), [name], column(degrees), place)


def labelled(states: States, labels: Labels | None) -> Entries:
    listed = () if labels is None else labels.items()
    return joined([fuzzy_set(states, p, members, f"the label {p!r}") for p, members in listed])
