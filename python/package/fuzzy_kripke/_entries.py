"""The transitions, labels and initial states of a model, or pairs of states, on their way in."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._degrees import Packed, pack
from ._errors import DataError
from ._states import Indices, indices
from ._weights import Place, Weights, compared, concatenated, refuse_gaps, sizes, sums, truths

DEFAULT_ACTION = "r"

# Sources, targets, positions among names, those names, and degrees.
Section: TypeAlias = tuple[Indices, Indices, Indices, list[str], Packed]


def _none() -> Indices:
    return indices([])


@dataclass(frozen=True)
class Entries:
    """Edges, or labels as edges from their state to itself. A missing degree is the greatest."""

    sources: Indices = field(default_factory=_none)
    targets: Indices = field(default_factory=_none)
    codes: Indices = field(default_factory=_none)
    names: Sequence[Hashable] = ()
    degrees: Weights = field(default_factory=lambda: np.zeros(0))
    place: Place = str

    def __len__(self) -> int:
        return len(self.sources)

    def taken(self, kept: NDArray[np.intp]) -> Self:
        place = self.place
        return replace(
            self,
            sources=self.sources[kept],
            targets=self.targets[kept],
            codes=self.codes[kept],
            degrees=self.degrees[kept],
            place=lambda at: place(int(kept[at])),
        )

    def without(self, is_dropped: NDArray[np.bool_]) -> Self:
        return self.taken(np.flatnonzero(~is_dropped)) if is_dropped.any() else self

    def held(self, cure: str = "") -> Self:
        """As labels or pairs: `True` is the lattice's greatest degree, and `False` no entry."""
        refuse_gaps(self.degrees, self.place, cure)
        kept = self.without(truths(self.degrees, False))
        is_true = truths(kept.degrees, True)
        if not is_true.any():
            return kept
        return replace(kept, degrees=np.where(is_true, np.nan, kept.degrees))

    def mirrored(self, is_turned: NDArray[np.bool_] | bool = True) -> Self:
        """Each edge that `is_turned` both ways, and a loop once."""
        turned = np.flatnonzero(is_turned & (self.sources != self.targets))
        return replace(
            self.taken(np.concatenate([np.arange(len(self)), turned])),
            sources=np.concatenate([self.sources, self.targets[turned]]),
            targets=np.concatenate([self.targets, self.sources[turned]]),
        )

    def runs(self, is_undirected: bool = False) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """An order that brings the entries of each edge together, and where each edge starts."""
        ends = np.array([self.sources, self.targets])
        keys = np.array([*(np.sort(ends, axis=0) if is_undirected else ends), self.codes])
        order = np.lexsort(keys)
        is_new = np.ones(len(self), dtype=bool)
        is_new[1:] = (keys[:, order[1:]] != keys[:, order[:-1]]).any(axis=0)
        return order, np.flatnonzero(is_new)

    def repeats(self, is_undirected: bool = False) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The entries that repeat an edge, and for each an earlier one of that edge."""
        order, starts = self.runs(is_undirected)
        again = np.delete(np.arange(len(self)), starts)
        return order[again], order[again - 1]

    def summed(self, is_undirected: bool) -> Self:
        """Each edge once, with the sum of its weights, where its first entry was."""
        if not len(self):
            return self
        order, starts = self.runs(is_undirected)
        alike = self.taken(order)
        totals = replace(alike.taken(starts), degrees=sums(alike.degrees, starts, alike.place))
        counts = np.diff(starts, append=len(self))

        def place(at: int) -> str:
            more = f" and its {counts[at] - 1} repeats, added up" if counts[at] > 1 else ""
            return totals.place(at) + more

        return replace(totals, place=place).taken(np.argsort(order[starts]))

    def signed(self, sort: str) -> Self:
        """A negative weight becomes one of `-name`, by its size, and 0 is no entry."""
        signs = compared(self.degrees, 0, sort)
        return replace(
            self,
            codes=indices(self.codes + indices(signs < 0) * len(self.names)),
            names=[*self.names, *(f"-{name}" for name in self.names)],
            degrees=sizes(self.degrees, signs < 0),
        ).without(signs == 0)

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
    return Entries(
        np.concatenate([part.sources for part in parts]),
        np.concatenate([part.targets for part in parts]),
        np.concatenate([part.codes + start for part, start in zip(parts, starts, strict=True)]),
        [name for part in parts for name in part.names],
        concatenated([part.degrees for part in parts]),
        places([(len(part), part.place) for part in parts]),
    )
