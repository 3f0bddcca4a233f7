"""Why a degree is not higher."""

from dataclasses import dataclass, field
from typing import Any, Literal, Unpack

from . import _html, _native
from ._degrees import Degree, unpack_one
from ._errors import KindError
from ._model import Model, hint, pair_of
from ._options import Solving, options, whole
from ._states import State


@dataclass(frozen=True)
class Step:
    """One exchange on the way to a loss. It prints as a sentence.

    At the pair `left`, `right`, the `condition` is a "proposition", a left move ("forth") or a
    right one ("back"). `name` is the proposition or the action. The move leads to `target` with
    `degree`, `backward` if it goes against an edge, and the best `reply` has degree `answer`. For
    a proposition, those are its degrees on the left and on the right. With `hide=`, `route` and
    `reply_route` have the single steps of the two moves, each as an action and where it leads.

    >>> m = fk.Model.parse("a b go 0.9\\nc b go 0.4")
    >>> print(fk.explain(m, m, "a", "c").steps[0])
    left a moves by go to b (0.9); right c answers with b (0.4)
    """

    left: State
    right: State
    condition: Literal["proposition", "forth", "back"]
    name: str
    target: State | None
    reply: State | None
    backward: bool
    degree: Degree
    answer: Degree
    _text: str = field(repr=False)
    route: tuple[tuple[str, State], ...] = ()
    reply_route: tuple[tuple[str, State], ...] = ()

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Explanation:
    """Why a pair has its `degree` and no more. It prints as a commentary.

    The `formula` has these `values` at the left and at the right state, and the first implies the
    second only to that degree. The `steps` force the loss. If the degree is only a limit, it is
    not `attained`, and `cycle` may have a cycle that loses on every turn.

    >>> m = fk.Model.parse("a p 0.9\\nb p 0.4")
    >>> why = fk.explain(m, m, "a", "b")
    >>> why.degree, why.formula, why.values
    (0.4, 'p', (0.9, 0.4))
    """

    degree: Degree
    formula: str
    values: tuple[Degree, Degree]
    attained: bool
    steps: tuple[Step, ...] = field(repr=False)
    cycle: tuple[Step, ...] = field(repr=False)
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        title, *lines = self._text.rstrip().split("\n")
        style = 'style="white-space:pre-wrap;overflow-wrap:anywhere"'
        formula = f"<p><code {style}>{_html.text(self.formula)}</code></p>"
        return _html.page(
            title, formula, *(f"<div {style}>{_html.text(line)}</div>" for line in lines)
        )


def _step(found: dict[str, Any], left: Model, right: Model) -> Step:
    lefts, rights, sort = left._states.by_name, right._states.by_name, left.lattice._sort
    mover, replier = (rights, lefts) if found["condition"] == "back" else (lefts, rights)
    # For two whole models, the first step starts from a state that neither has.
    return Step(
        lefts.get(found["left"], found["left"]),
        rights.get(found["right"], found["right"]),
        found["condition"],
        found["name"],
        mover.get(found["target"]),
        replier.get(found["reply"]),
        found["backward"],
        unpack_one(found["degree"], sort),
        unpack_one(found["answer"], sort),
        found["text"],
        tuple((action, mover[state]) for action, state in found["routes"][0]),
        tuple((action, replier[state]) for action, state in found["routes"][1]),
    )


def explain(
    left: Model,
    right: Model | None,
    x: State = ...,
    u: State = ...,
    *,
    depth: int | None = None,
    **solving: Unpack[Solving],
) -> Explanation:
    """Why does `u` not do more of what `x` does? The keywords are `compare`'s.

    Without the two states, it explains the degree of `compare_models`.

    >>> left, right = fk.Model.parse("u v r 1\\nv p 0.7"), fk.Model.parse("s t r 1\\nt p 0.5")
    >>> why = fk.explain(left, right, "u", "s", relation="simulation")
    >>> why.formula, fk.evaluate(left, why.formula)["u"], fk.evaluate(right, why.formula)["s"]
    ('<r>p', 0.7, 0.5)
    """
    left, right = pair_of(left, right)
    if (x is ...) != (u is ...):
        raise KindError("give a left and a right state, or neither")
    pair = None if x is ... else (left._states.index(x), right._states.index(u))
    with options(solving, depth, models=(left, right)) as chosen:
        found = _native.explain(left._held, right._held, pair, chosen)
    hint(left, right, chosen.hide, found["degree"])
    degree, here, there = (
        unpack_one(d, left.lattice._sort) for d in (found["degree"], *found["values"])
    )
    steps, cycle = (
        tuple(_step(step, left, right) for step in found[part]) for part in ("steps", "cycle")
    )
    return Explanation(
        degree, found["formula"], (here, there), found["attained"], steps, cycle, found["text"]
    )


def characteristic_formula(
    left: Model, right: Model | None, x: State, depth: int, **solving: Unpack[Solving]
) -> str:
    """The formula whose value at each right state is its degree with `x`, to this depth.

    >>> m = fk.Model.parse("a p 0.9\\nb p 0.4")
    >>> fk.evaluate(m, fk.characteristic_formula(m, m, "a", 0))
    {'a': 1.0, 'b': 0.4}
    """
    left, right = pair_of(left, right)
    state, rounds = left._states.index(x), whole("depth", depth) or 0
    with options(solving, models=(left, right)) as chosen:
        return _native.characteristic_formula(left._held, right._held, state, rounds, chosen)
