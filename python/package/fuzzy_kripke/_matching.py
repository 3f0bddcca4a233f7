"""Scores and alignments, for noisy data."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

from . import _html, _native
from ._errors import warn
from ._files import native_reading
from ._model import Model, pair_of
from ._options import Budgets, Direction, only, options, whole
from ._pairs import plain
from ._relation import Pairs, Scores, Table, between
from ._states import State

if TYPE_CHECKING:
    import pandas


class ActionMatch(NamedTuple):
    """Two actions that `align` matched, whether they run opposite ways, and their shared edges.

    >>> left, right = fk.Model.parse("a b mother 1"), fk.Model.parse("u v child 1")
    >>> fk.align(left, right, known={"a": "v", "b": "u"}, match_actions=True).actions
    [ActionMatch(left='mother', right='child', is_converse=True, shared=1)]
    """

    left: str
    right: str
    is_converse: bool
    shared: int


class Rival(NamedTuple):
    """Another alignment that does about as well: what it preserves, and the pairs that it changes.

    >>> star = fk.Model.parse("hub a r 1\\nhub b r 1")
    >>> fk.align(star, star).rival
    Rival(preserved=1.0, changed=2)
    """

    preserved: float
    changed: int


@dataclass(frozen=True, repr=False, eq=False)
class Alignment:
    """Which state is which. It is a good guess, and no guarantee.

    - `mapping`: the partner of each left state that has one.
    - `confidence`: how far each partner can be trusted. Among `k` lookalikes it is at most `1/k`.
    - `scores`: how well the moves and labels of each pair agree, and 0 for other pairs.
    - `preserved`: the share of the weight that the mapping preserves.
    - `fits_badly`: whether it has failed, as between unrelated models. Nothing is sure then.
    - `candidates`: for each left state, its partner if it has one and then the runners-up, each
      with its confidence.
    - `rival`: a different alignment that preserves nearly as much, such as a mirror image.
    - `rival_mapping`: its pairs. No pair of `mapping` that it lacks is sure.
    - `disputes`: the states that would best settle it, best first, each with its two candidates.
      Confirm one for a few of them, and align again with those pairs as `known=`.
    - `actions`: the actions that were matched, the surest first.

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
    candidates: dict[State, list[tuple[State, float]]] = field(default_factory=dict)
    rival: Rival | None = None
    actions: list[ActionMatch] = field(default_factory=list)
    rival_mapping: dict[State, State] = field(default_factory=dict)
    disputes: dict[State, tuple[State, State]] = field(default_factory=dict)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle of version 0.1.2 has only the partners.
        partners = {x: [(u, state["confidence"][x])] for x, u in state["mapping"].items()}
        later: dict[str, Any] = {"rival": None, "actions": [], "rival_mapping": {}, "disputes": {}}
        self.__dict__.update({"candidates": partners} | later | state)

    def to_pandas(self) -> pandas.DataFrame:
        """The pairs, as a frame.

        >>> m = fk.Model.parse("a b r 1")
        >>> list(fk.align(m, m).to_pandas().columns)
        ['left', 'right', 'score', 'confidence']
        """
        import pandas

        left, right = self.scores._left, self.scores._right
        ends = (
            left.column(left.indices(self.mapping)),
            right.column(right.indices(self.mapping.values())),
        )
        scores = [self.scores[pair] for pair in self.mapping.items()]
        columns = *ends, scores, [self.confidence[x] for x in self.mapping]
        return pandas.DataFrame(dict(zip(_HEADINGS, columns, strict=True)))

    def __repr__(self) -> str:
        fit = ", a bad fit" if self.fits_badly else ""
        if self.rival and not self.fits_badly:
            fit = f", with a rival that preserves {self.rival.preserved:.3f}"
        pairs = _html.counted(len(self.mapping), "pair")
        return f"<Alignment of {pairs}, preserving {self.preserved:.3f}{fit}>"

    def _repr_html_(self) -> str:
        rows: list[tuple[object, ...]] = [
            (x, u, _html.short(self.scores[x, u]), _html.short(self.confidence[x]))
            for x, u in islice(self.mapping.items(), _html.ROWS)
        ]
        rows += [("…", "")] * (len(self.mapping) > _html.ROWS)
        return _html.page(repr(self)[1:-1], _html.table(_HEADINGS, rows))


_HEADINGS = ["left", "right", "score", "confidence"]
# So many known pairs settle the mirror image of a brain.
_ASKED = 5


def _check_actions(left: Model, right: Model, cure: str = "") -> None:
    if left.actions and set(left.actions).isdisjoint(right.actions):
        warn([f"the models have no action in common, so no move is answered{cure}"])


def _known(known: Any, left: Model, right: Model) -> list[tuple[int, int]]:
    if isinstance(known, str | os.PathLike):
        (rows, columns), doubts = _native.read_pairs(
            left._held, right._held, known, native_reading({})
        )
        warn(doubts)
        return list(zip(rows.tolist(), columns.tolist(), strict=True))
    if isinstance(known, Alignment):
        known = known.mapping
    elif isinstance(known, Table):
        known = [(x, u) for x, u, _ in known]
    return plain(() if known is None else known, (left._states, right._states), "`known=`")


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
    _check_actions(left, right)
    bound = None if within is None else between(within, left, right)
    asked, states = left._states.rows(rows)
    with options({**only(budgets), "direction": direction}, depth) as chosen:
        native = _native.similar(left._held, right._held, bound, asked, bool(one_way), chosen)
    return Scores._of(native, None, states, right._states)


def align(
    left: Model,
    right: Model,
    *,
    known: Any = (),
    direction: Direction = "both",
    within: Pairs | None = None,
    top: int = 1,
    match_actions: bool = False,
    **budgets: Unpack[Budgets],
) -> Alignment:
    """Which state of one model is which of the other? Their sizes may differ.

    The `known` pairs are kept: a dict, a list, the first two columns of a frame or an array, an
    alignment or a file. A pair that `within` lacks is never taken. `top` is the most
    `candidates` of a state. `match_actions` is for models that name their actions differently.

    >>> left = fk.Model.parse("a b r 0.9\\nb c r 0.4\\nc a r 0.7")
    >>> right = fk.Model.from_matrix([[0, 0.45, 0], [0, 0, 0.7], [0.8, 0, 0]])
    >>> fk.align(left, right).mapping
    {'a': 2, 'b': 0, 'c': 1}
    """
    left, right = pair_of(left, right)
    if not match_actions:
        _check_actions(left, right, "; `match_actions=True` matches them by the known pairs")
    bound = None if within is None else between(within, left, right)
    kept = _known(known, left, right)
    wishes = kept, whole("top", top, 1) or 1, bool(match_actions)
    with options({**only(budgets), "direction": direction}) as chosen:
        found = _native.align(left._held, right._held, bound, wishes, chosen)
    if found["fits_badly"]:
        fault = "the models fit badly, no better than unrelated ones might"
        warn([f"{fault}; `known=` pairs or propositions can help"])
    lefts, rights = left.states, right.states
    candidates: dict[State, list[tuple[State, float]]] = {x: [] for x in lefts}
    scores = {}
    for x, u, rank, score, confidence in found["candidates"]:
        candidates[lefts[x]].append((rights[u], confidence))
        if rank == 1:
            scores[lefts[x], rights[u]] = score
    mapping, rival = dict(scores.keys()), {lefts[x]: rights[u] for x, u in found["rival_pairs"]}
    disputes = {x: (mapping[x], rival[x]) for x in (lefts[at] for at in found["disputes"])}
    # Between exact copies, a rival is just as right.
    if disputes and not found["fits_badly"] and found["preserved"] < 1:
        asked = "; ".join(
            f"{x!r} is {u!r} or {v!r}" for x, (u, v) in islice(disputes.items(), _ASKED)
        )
        warn([f"a rival leaves little sure; confirm some of these as `known=`: {asked}"])
    return Alignment(
        mapping,
        {x: candidates[x][0][1] for x, _ in scores},
        Scores._listed(scores, None, left._states, right._states, "the scores"),
        found["preserved"],
        found["fits_badly"],
        candidates,
        found["rival"] and Rival(*found["rival"]),
        [ActionMatch(*action) for action in found["actions"]],
        rival,
        disputes,
    )
