"""From the edges of a graph, a frame or a matrix to a model, by the keywords that all share."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._degrees import Duplicates, Missing, Rescale, spelled_scale
from ._entries import Entries, Section, places
from ._errors import DataError, choice, warn
from ._lattice import Lattice
from ._states import States
from ._weights import Place, compared, exact, gaps, refuse_gaps

_SIGNS = "`signed=True` keeps the sign, as a second action or proposition"
_SCALES = (
    '`rescale=` maps the weights of edges into it, by "max", by a number or by a pair (low, high)'
)


@dataclass(frozen=True)
class Edges:
    """Edges as their source has them."""

    entries: Entries
    is_undirected: bool = False
    # Which have no weight at all. That is another thing than a weight that is NaN.
    is_bare: NDArray[np.bool_] | None = None


@dataclass(frozen=True)
class _Advised:
    """A place with the `cure` that the native part adds for a degree outside the lattice."""

    entries: Entries
    are_edges: bool

    def __call__(self, at: int) -> str:
        return self.entries.place(at)

    def cure(self, at: int) -> str:
        is_negative = compared(self.entries.degrees[at : at + 1], 0, "float")[0] < 0
        return f"; {_SIGNS}" * bool(is_negative) + f"; {_SCALES}" * self.are_edges


def build(
    lattice: Lattice,
    states: States,
    sections: list[tuple[Section, Place]],
    scale: str | None = None,
    duplicates: Duplicates = "refuse",
) -> _native.Model:
    place = places([(len(section[0]), own) for section, own in sections])
    return _native.Model.build(lattice._held, states.names, sections, place, scale, duplicates)


@dataclass(frozen=True)
class Weighing:
    """Missing weights are settled first. Then come sums, signs and the scale, as for a file."""

    lattice: Lattice
    rescale: Rescale
    missing: Missing
    duplicates: Duplicates
    signed: bool

    def __post_init__(self) -> None:
        choice("missing", self.missing, (None, "skip", "top"))
        choice("duplicates", self.duplicates, ("refuse", "max", "sum"))

    @property
    def sort(self) -> str:
        return self.lattice._sort

    @property
    def is_zero_an_edge(self) -> bool:
        """In a matrix of costs, 0 is a free move. As a count or an influence it is none."""
        return self.sort == "cost" and self.rescale is None and not self.signed

    def model(
        self, states: States, edges: Edges, labels: Entries, initial: Entries
    ) -> _native.Model:
        moves = self._settled(edges)
        if self.duplicates == "sum":
            moves = moves.summed(edges.is_undirected)
        if self.signed:
            moves, labels = moves.signed(self.sort), labels.signed(self.sort)
        scale = spelled_scale(self.rescale)
        doubts = [] if scale is None else self._doubts_of_scale(scale, moves)
        both = moves.mirrored() if edges.is_undirected else moves
        sections: list[tuple[Section, Place]] = [
            (both.packed(self.sort, scale is not None), _Advised(both, True)),
            (labels.packed(self.sort), _Advised(labels, False)),
            (initial.packed(self.sort), initial.place),
        ]
        duplicates: Duplicates = "max" if self.duplicates == "max" else "refuse"
        model = build(self.lattice, states, sections, scale, duplicates)
        if self.duplicates == "refuse" and model.outline()[2] < len(both):
            for at in np.sort(moves.repeats()[0])[:1]:
                fact = f"{moves.place(at)} repeats an edge"
                cure = (
                    '`duplicates="sum"` adds their weights, and `duplicates="max"` counts it once'
                )
                if scale is not None:
                    raise DataError(f"{fact}; {cure}")
                doubts.append(f"{fact}, and adds nothing; {cure}")
        warn(doubts)
        return model

    def _settled(self, edges: Edges) -> Entries:
        """The edges that are kept. Those that hold fully have a missing weight."""
        entries, is_bare = edges.entries, edges.is_bare
        # Where others have a weight, `missing=` also settles the edges that have none.
        if is_bare is not None and (self.missing is None or is_bare.all()):
            weighted = entries.without(is_bare)
            is_summed = self.duplicates == "sum"
            if is_bare.any() and not is_bare.all():
                fact = f"{entries.place(int(is_bare.argmax()))} has no weight, as others do"
                cure = '`missing="skip"` leaves such edges out'
                # To networkx it weighs 1. That is the greatest degree, but no usual count or cost.
                if not is_summed and (self.rescale is not None or self.sort == "cost"):
                    raise DataError(f'{fact}; {cure}, and "top" gives them the greatest degree')
                warn([f"{fact}, and so weighs 1; {cure}"])
            if is_summed:
                entries = replace(entries, degrees=np.where(is_bare, 1, entries.degrees))
        elif self.missing == "skip":
            return entries.without(gaps(entries.degrees))
        else:
            weighted = entries
        if self.missing is None:
            cure = '`missing="skip"` leaves such edges out, and `missing="top"` gives them'
            refuse_gaps(weighted.degrees, weighted.place, f"; {cure} the greatest degree")
        return entries

    def _doubts_of_scale(self, scale: str, moves: Entries) -> list[str]:
        """What rescaling does that may not be meant."""
        low = (exact(scale.partition("..")[0]) if ".." in scale else None) or 0
        if self.signed and low < 0:
            raise DataError("signed weights count by their size, so `rescale=` starts at 0")
        signs = compared(moves.degrees, 0, "float")
        if low == 0 and (signs < 0).any():
            at = int(signs.argmin())
            cure = "for ratings, give `rescale=` a pair (low, high)"
            raise DataError(
                f"{moves.place(at)}: the weight {moves.degrees[at]} is negative; {_SIGNS}; {cure}"
            )
        doubts = []
        if gaps(moves.degrees).all():
            doubts.append("there is no weight to rescale, so every edge holds fully")
        if low < 0 and (signs == 0).any():
            doubts.append(
                f"rescaling makes an edge of a weight of 0, which in a matrix is none; {_SIGNS}"
            )
        lost = np.count_nonzero((compared(moves.degrees, low, "float") if low else signs) == 0)
        if lost and self.sort != "cost":
            doubts.append(
                f"rescaling turned {lost} of the weights to 0, so they are no transitions"
            )
        return doubts
