"""The greatest relations between two models."""

from collections.abc import Iterable, Mapping
from typing import Unpack

from . import _native
from ._degrees import Degree, unpack, unpack_one
from ._errors import warn
from ._model import Model, hint, pair_of
from ._options import Budgets, Solving, only, options
from ._pairs import plain
from ._relation import Pairs, Relation, between
from ._states import State


def compare(
    left: Model,
    right: Model | None = None,
    *,
    depth: int | None = None,
    crisp: bool = False,
    within: Pairs | None = None,
    rows: Iterable[State] | None = None,
    **solving: Unpack[Solving],
) -> Relation:
    """To what degree does each right state do all that each left one does?

    Without `right`, the model is compared with itself.

    - `relation`: "directed" (the default), "simulation" or "bisimulation".
    - `direction`: "forward" (the default), "backward" or "both".
    - `hide`: actions whose steps cannot be seen, which gives the weak relations.
    - `depth`: look only so many moves ahead.
    - `crisp`: the greatest relation with no degree but 0 and 1.
    - `within`: the greatest relation that lies in this one, which may be a dict of pairs with
      their degrees, a set of pairs or a matrix.
    - `rows`: only these left states, which takes less time and memory.
    - `tolerance`: a loss under this counts as none, where the lattice rounds.

    Every question takes the budgets: `memory` in bytes or as "4G", `timeout` in seconds, and
    `threads`. `progress=True` shows a bar, and needs tqdm.

    >>> m = fk.Model.from_matrix([[0, 0, 0.9], [0, 0, 0.4], [0, 0, 0]])
    >>> z = fk.compare(m, relation="simulation")
    >>> z[0, 1], z[1, 0]
    (0.4, 1.0)
    """
    left, right = pair_of(left, right)
    bound = None if within is None else between(within, left, right)
    asked, states = left._states.rows(rows)
    with options(solving, depth, crisp, (left, right)) as chosen:
        native, flatness = _native.compare(left._held, right._held, bound, asked, chosen)
    warn([flatness] if flatness else [])
    found = Relation._of(native, left.lattice, states, right._states)
    if rows is None and not left.propositions and len(left.initial) == len(right.initial) == 1:
        hint(left, right, chosen.hide, found[*left.initial, *right.initial])
    return found


def greatest_directed_simulation(
    left: Model, right: Model | None = None, **budgets: Unpack[Budgets]
) -> Relation:
    """The paper's relation. It is `compare` with its defaults.

    >>> left, right = fk.Model.parse("u p 0.9", "product"), fk.Model.parse("v p 0.45", "product")
    >>> fk.greatest_directed_simulation(left, right)["u", "v"]
    0.5
    """
    return compare(left, right, **only(budgets))


def compare_pairs(
    left: Model,
    right: Model | None,
    pairs: Iterable[tuple[State, State]],
    *,
    depth: int | None = None,
    crisp: bool = False,
    **solving: Unpack[Solving],
) -> list[Degree]:
    """The degrees of a few pairs, even if all would not fit. The keywords are `compare`'s.

    >>> m = fk.Model.parse("a p 0.9\\nb p 0.4")
    >>> fk.compare_pairs(m, m, [("a", "b"), ("b", "a")])
    [0.4, 1.0]
    """
    left, right = pair_of(left, right)
    if isinstance(pairs, Mapping) and all(isinstance(pair, tuple) for pair in pairs):
        pairs = list(pairs)
    asked = plain(pairs, (left._states, right._states), "`pairs`")
    with options(solving, depth, crisp, (left, right)) as chosen:
        degrees = _native.compare_pairs(left._held, right._held, asked, chosen)
    return list(unpack(degrees, left.lattice._sort).tolist())


def compare_models(
    left: Model,
    right: Model,
    *,
    depth: int | None = None,
    crisp: bool = False,
    **solving: Unpack[Solving],
) -> Degree:
    """One degree for two models, from their initial states. The keywords are `compare`'s.

    >>> plan, build = (fk.Model.from_matrix([[0, w], [0, 0]], initial={0}) for w in (0.9, 0.6))
    >>> fk.compare_models(plan, build, relation="simulation")
    0.6
    """
    left, right = pair_of(left, right)
    with options(solving, depth, crisp, (left, right)) as chosen:
        degree = _native.compare_models(left._held, right._held, chosen)
    hint(left, right, chosen.hide, degree)
    return unpack_one(degree, left.lattice._sort)


def check(
    left: Model,
    right: Model | None,
    candidate: Pairs,
    *,
    crisp: bool = False,
    **solving: Unpack[Solving],
) -> None:
    """Raises an error that names a pair and a condition, unless `candidate` is such a relation.

    >>> m = fk.Model.parse("a p 0.9\\nb p 0.4")
    >>> fk.check(m, m, {("a", "b"): 0.4})
    >>> fk.check(m, m, {("a", "b"): 0.5})
    Traceback (most recent call last):
    fuzzy_kripke._errors.ViolationError: ... the proposition `p` allows only 0.4
    """
    left, right = pair_of(left, right)
    with options(solving, crisp=crisp, models=(left, right)) as chosen:
        _native.check(
            left._held, right._held, between(candidate, left, right, "`candidate`"), chosen
        )
