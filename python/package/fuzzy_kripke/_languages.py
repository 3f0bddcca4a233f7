"""The inclusion of languages."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Unpack

from . import _native
from ._degrees import Degree, unpack_one
from ._errors import warn
from ._model import Model, hint, pair_of
from ._options import Budgets, Solving, only, options


@dataclass(frozen=True)
class Inclusion:
    """The `degree` to which one automaton accepts all that another does. It prints as a commentary.

    `word` is a shortest one that attains the degree towards `proposition`, or `None` at degree 1.
    It has these `values` on the left and on the right, and is also given as a `formula`. Off a
    chain it may take several words, and the degree is then not `attained`.

    >>> m, m2 = (fk.Model.parse(f"x y a {w}\\ny end 1\\nx s 1", initial_from="s") for w in (1, 0.5))
    >>> found = fk.compare_languages(m, m2)
    >>> found.word, found.formula, found.values
    (('a',), '<a>end', (1.0, 0.5))
    """

    degree: Degree
    word: tuple[str, ...] | None
    proposition: str | None
    formula: str
    values: tuple[Degree, Degree]
    attained: bool
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text.rstrip()


def compare_languages(
    left: Model,
    right: Model,
    *,
    traces: bool = False,
    equal: bool = False,
    depth: int | None = None,
    hide: str | Iterable[object] | None = None,
    tolerance: float | None = None,
    **budgets: Unpack[Budgets],
) -> Inclusion:
    """To what degree does `right` accept all that `left` does, from their initial states?

    Words are finite, also for a file in BA. A simulation is only a lower bound for this degree.

    - `traces`: every state accepts, whatever its propositions.
    - `equal`: the meet of the inclusions both ways.
    - `depth`: only the words of at most so many actions. Over product and costs, a search without
      it may be given up, with an error that has both bounds.
    - `hide`: actions that may come anywhere in a word, unseen.

    >>> m, m2 = (fk.Model.from_matrix([[0, w], [0, 0]], initial={0}) for w in (0.9, 0.6))
    >>> fk.compare_languages(m, m2, traces=True).degree
    0.6
    """
    left, right = pair_of(left, right)
    given: Solving = {**only(budgets), "hide": hide, "tolerance": tolerance}
    with options(given, depth, models=(left, right)) as chosen:
        found = _native.compare_languages(
            left._held, right._held, bool(traces), bool(equal), chosen
        )
    if not traces and not left.propositions:
        warn(["the left model has no proposition, and so accepts no word"])
    hint(left, right, chosen.hide, found["degree"])
    degree, here, there = (
        unpack_one(d, left.lattice._sort) for d in (found["degree"], *found["values"])
    )
    word = None if found["word"] is None else tuple(found["word"])
    return Inclusion(
        degree,
        word,
        found["proposition"],
        found["formula"],
        (here, there),
        found["attained"],
        found["text"],
    )
