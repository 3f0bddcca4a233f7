"""Scores and alignments, for noisy data."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Unpack

from . import _html, _native
from ._errors import warn
from ._model import Model, pair_of
from ._options import Budgets, Direction, only, options
from ._relation import Pairs, Scores, between
from ._states import State

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, repr=False, eq=False)
class Alignment:
    """Which state is which. It is a good guess, and no guarantee.

    - `mapping`: the partner of each left state that has one.
    - `confidence`: how clearly each partner won. Among `k` that look alike it is at most `1/k`.
    - `scores`: how well the moves and labels of each pair agree, and 0 for other pairs.
    - `preserved`: the share of the weight that the mapping preserves.
    - `fits_badly`: whether the models differ so much that even confident pairs may be wrong.

    >>> star = fk.Model.parse("hub a r 1\\nhub b r 1")
    >>> found = fk.align(star, star)
    >>> found.preserved, found.confidence["hub"] > 0.9, found.confidence["a"] <= 0.5
    (1.0, True, True)
    """

    mapping: dict[State, State]
    confidence: dict[State, float]
    scores: Scores
    preserved: float
    fits_badly: bool

    def to_pandas(self) -> pandas.DataFrame:
        """The pairs, as a frame.

        >>> m = fk.Model.parse("a b r 1")
        >>> list(fk.align(m, m).to_pandas().columns)
        ['left', 'right', 'score', 'confidence']
        """
        import pandas

        return pandas.DataFrame(self._rows(None), columns=_HEADINGS)

    def _rows(self, most: int | None) -> list[tuple[State, State, float, float]]:
        pairs = islice(self.mapping.items(), most)
        return [(x, u, self.scores[x, u], self.confidence[x]) for x, u in pairs]

    def __repr__(self) -> str:
        fit = ", a bad fit" if self.fits_badly else ""
        pairs = _html.counted(len(self.mapping), "pair")
        return f"<Alignment of {pairs}, preserving {self.preserved:.3f}{fit}>"

    def _repr_html_(self) -> str:
        rows = [(x, u, *map(_html.short, numbers)) for x, u, *numbers in self._rows(_html.ROWS)]
        rows += [("…", "")] * (len(self.mapping) > _html.ROWS)
        return _html.page(repr(self)[1:-1], _html.table(_HEADINGS, rows))


_HEADINGS = ["left", "right", "score", "confidence"]


def _prepared(left: Model, right: Model, within: Pairs | None) -> _native.Relation | None:
    if left.actions and set(left.actions).isdisjoint(right.actions):
        warn(["the models have no action in common, so no move is answered"])
    return None if within is None else between(within, left, right)


def similar(
    left: Model,
    right: Model | None = None,
    *,
    direction: Direction = "both",
    depth: int | None = None,
    one_way: bool = False,
    within: Pairs | None = None,
    rows: Iterable[State] | None = None,
    **budgets: Unpack[Budgets],
) -> Scores:
    """How alike is each pair of states? A score is the share of their moves that is answered.

    `depth` is the number of rounds, by default 8. `one_way` scores how much of what the left state
    does the right one can do. The other keywords are `compare`'s.

    >>> import networkx as nx
    >>> scores = fk.similar(fk.Model.from_networkx(nx.path_graph(5)))
    >>> scores[0, 4], round(scores[0, 1], 2)
    (1.0, 0.3)
    """
    left, right = pair_of(left, right)
    bound, (asked, states) = _prepared(left, right, within), left._states.rows(rows)
    with options({**only(budgets), "direction": direction}, depth) as chosen:
        native = _native.similar(left._held, right._held, bound, asked, one_way, chosen)
    return Scores._of(native, None, states, right._states)


def align(
    left: Model,
    right: Model,
    *,
    known: Mapping[State, State] | Iterable[tuple[State, State]] = (),
    direction: Direction = "both",
    within: Pairs | None = None,
    **budgets: Unpack[Budgets],
) -> Alignment:
    """Which state of one model is which of the other? Their sizes may differ.

    The `known` pairs are kept. A pair that `within` lacks is never taken.

    >>> left = fk.Model.parse("a b r 0.9\\nb c r 0.4\\nc a r 0.7")
    >>> right = fk.Model.from_matrix([[0, 0.45, 0], [0, 0, 0.7], [0.8, 0, 0]])
    >>> fk.align(left, right).mapping
    {'a': 2, 'b': 0, 'c': 1}
    """
    left, right = pair_of(left, right)
    bound, listed = (
        _prepared(left, right, within),
        known.items() if hasattr(known, "items") else known,
    )
    kept = [(left._states.index(x), right._states.index(u)) for x, u in listed]
    with options({**only(budgets), "direction": direction}) as chosen:
        found, preserved, fits_badly = _native.align(left._held, right._held, bound, kept, chosen)
    if fits_badly:
        cure = "`known=` pairs or propositions can help"
        warn([f"the models fit badly as a whole, so even confident pairs may be wrong; {cure}"])
    lefts, rights = left.states, right.states
    scores = {(lefts[x], rights[u]): score for x, u, score, _ in found}
    return Alignment(
        dict(scores.keys()),
        {lefts[x]: confidence for x, _, _, confidence in found},
        Scores._listed(scores, None, left._states, right._states),
        preserved,
        fits_badly,
    )
