"""The degrees of a formula, and the evidence for one of them."""

from __future__ import annotations

from collections.abc import Hashable, ItemsView, Iterator, Mapping, ValuesView
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

from numpy.typing import NDArray

from . import _html, _labels, _native
from ._degrees import Degree, Packed, spelled, unpack, unpack_one
from ._entries import Entries
from ._errors import KindError, expect, warn
from ._labels import Labels
from ._lattice import Lattice
from ._model import Model, pair_of
from ._options import Budgets, only, options, whole
from ._states import Indices, State, States
from ._weighing import Edges, Weighing

if TYPE_CHECKING:
    import pandas


class Values(Mapping[State, Degree]):
    """The degree of a formula at each state, as `evaluate` gives it.

    It is a mapping of all states, and equal to the dict of them. Only the degrees that are not 0
    take room, until all are asked for.

    >>> found = fk.evaluate(fk.Model.parse("a b r 0.9\\nb p 1"), "<r>p")
    >>> found["a"], found == {"a": 0.9, "b": 0}
    (0.9, True)
    """

    _held: _native.Values
    _lattice: Lattice
    _states: States

    def __init__(self) -> None:
        raise KindError("values come from `evaluate`")

    @classmethod
    def _of(cls, native: _native.Values, lattice: Lattice, states: States) -> Values:
        values = cls.__new__(cls)
        values._held, values._lattice, values._states = native, lattice, states
        return values

    @cached_property
    def _all(self) -> dict[State, Degree]:
        return dict(zip(self._states.objects, self.to_numpy().tolist(), strict=True))

    def __getitem__(self, state: State) -> Degree:
        # After an iteration all degrees are at hand, so `dict(values)` makes no call for each.
        if "_all" in self.__dict__ and isinstance(state, Hashable) and state in self._all:
            return self._all[state]
        return unpack_one(self._held.get(self._states.index(state)), self._lattice._sort)

    def __iter__(self) -> Iterator[State]:
        return iter(self._all)

    def __len__(self) -> int:
        return len(self._states)

    def items(self) -> ItemsView[State, Degree]:
        """Each state with its degree.

        >>> list(fk.evaluate(fk.Model.parse("a p 0.9\\nb q 1"), "p").items())
        [('a', 0.9), ('b', 0.0)]
        """
        return self._all.items()

    def values(self) -> ValuesView[Degree]:
        """The degree of each state.

        >>> max(fk.evaluate(fk.Model.parse("a p 0.9\\nb q 1"), "p").values())
        0.9
        """
        return self._all.values()

    def _entries(self, top: int | None = None) -> list[tuple[State, Degree]]:
        (positions, degrees), states = self._held.entries(top), self._states.objects
        pairs = zip(positions.tolist(), unpack(degrees, self._lattice._sort).tolist(), strict=True)
        return [(states[x], degree) for x, degree in pairs]

    def top(self, count: int = 1) -> list[tuple[State, Degree]]:
        """The best states whose degree is not 0, best first. A cut through a tie is warned of.

        >>> fk.evaluate(fk.Model.parse("a p 0.4\\nb p 0.9\\nc q 1"), "p").top(5)
        [('b', 0.9), ('a', 0.4)]
        """
        count = whole("count", count) or 0
        best = self._entries(count + 1)
        if 0 < count < len(best) and best[-1][1] == best[-2][1]:
            warn(["`top` cuts through a tie, and gives the first states; `at_least` gives all"])
        return best[:count]

    def at_least(self, level: Degree) -> dict[State, Degree]:
        """The states that have this much or more, and not 0.

        >>> fk.evaluate(fk.Model.parse("a p 0.4\\nb p 0.9"), "p").at_least(0.5)
        {'b': 0.9}
        """
        kept = self._held.at_least(spelled(level))
        return dict(self._of(kept, self._lattice, self._states)._entries())

    def to_numpy(self) -> NDArray[Any]:
        """The degrees in the order of the states: floats, or objects where degrees are.

        >>> fk.evaluate(fk.Model.parse("a p 0.4\\nb q 0.9"), "p").to_numpy()
        array([0.4, 0. ])
        """
        return unpack(self._held.dense(), self._lattice._sort)

    def to_pandas(self) -> pandas.Series[Any]:
        """The degrees as a series, whose index has all states.

        >>> fk.evaluate(fk.Model.parse("a p 0.4\\nb q 0.9"), "p").to_pandas().idxmax()
        'a'
        """
        import pandas

        states = pandas.Index(self._states.column(range(len(self))), name="state")
        return pandas.Series(self.to_numpy(), states, name="degree")

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._lattice, self._states, dict(self._entries()))

    def _title(self) -> str:
        nonzero = len(self._held.entries(None)[0])
        return f"Values of {_html.counted(len(self), 'state')}, {nonzero:,} of them not 0"

    def __repr__(self) -> str:
        if len(self) <= _html.ROWS:
            return repr(self._all)
        best = ", ".join(f"{x!r}: {_html.short(degree)}" for x, degree in self._entries(3))
        return f"<{self._title()}{best and f'; the best are {best}'}>"

    def _repr_html_(self) -> str:
        best = [(x, _html.short(degree)) for x, degree in self._entries(_html.ROWS + 1)]
        best[_html.ROWS :] = [("…", "")] * (len(best) > _html.ROWS)
        return _html.page(self._title(), _html.table(["state", "degree"], best) if best else "")


def _restored(lattice: Lattice, states: States, entries: dict[State, Degree]) -> Values:
    weighing = Weighing(lattice, None, None, "refuse", False)
    model = Model._assemble(weighing, states, Edges(Entries()), (None, []), None)
    return evaluate(model, "p", given={"p": entries})


class Hop(NamedTuple):
    """One step of `Evidence`. If it is `backward`, its transition leads from target to source.

    >>> fk.evidence(fk.Model.parse("a b go 0.9"), "<go>1", "a").path[0]
    Hop(source='a', action='go', target='b', degree=0.9, backward=False)
    """

    source: State
    action: str
    target: State
    degree: Degree
    backward: bool


class Evidence(Model):
    """The part of a model in which a formula has the same `degree` at a state. It prints its steps.

    The `path` leads to where the degree is decided, or to a `cycle` that then repeats for ever.

    >>> m = fk.Model.parse("a b send 1\\nb a lose 1\\nb c pass 1\\nc done 1")
    >>> print(fk.evidence(m, "AF done", "a"))
    at a the formula has degree 0
    and then, for ever:
      a moves by send to b (1)
      b moves by lose to a (1)
    """

    degree: Degree
    path: tuple[Hop, ...]
    cycle: tuple[Hop, ...]
    _text: str

    def __str__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        title, *lines = str(self).split("\n")
        steps = (f'<div style="white-space:pre-wrap">{_html.text(it)}</div>' for it in lines)
        return _html.page(title, *steps, super()._repr_html_())


def _query(
    model: Model, formula: str, given: Labels
) -> tuple[str, list[str], tuple[Indices, Indices, Packed] | None, Any]:
    expect("a formula", formula, str, "text")
    if given is None:
        return formula, [], None, str
    if isinstance(given, Mapping):
        given = {
            name: dict(it._entries()) if isinstance(it, Values) else it
            for name, it in given.items()
        }
    weighing = Weighing(model.lattice, None, None, "refuse", False)
    sets = _labels.propositions(given)
    entries = _labels.labelled(model._states, given, sets, weighing)
    states, _, codes, names, degrees = entries.packed(weighing.sort)
    # A proposition that holds nowhere still takes the place of the model's own.
    names += [str(one.name) for one in sets or () if str(one.name) not in names]
    return formula, names, (codes, states, degrees), entries.place


def _warn_of(unknown: list[list[str]]) -> None:
    for what, names in zip(("proposition", "action"), unknown, strict=True):
        warn(f"the model has no {what} {name!r}, so its degree is 0" for name in sorted(names))


def evaluate(
    model: Model, formula: str, *, given: Labels = None, **budgets: Unpack[Budgets]
) -> Values:
    """The degree of a formula at each state.

    `given` has propositions for this call alone, in any form that `labels=` takes. An earlier
    result will do as one.

    >>> fk.evaluate(fk.Model.parse("a b r 0.9\\nb c r 0.6\\nc p 1"), "<r*>p")
    {'a': 0.6, 'b': 0.6, 'c': 1.0}
    >>> trips = fk.Model.parse("ann rome visits 0.9\\nann oslo visits 0.4", "product")
    >>> fk.evaluate(trips, "<visits^->@ann * ~rainy", given={"rainy": {"rome": 0.75}}).top(2)
    [('oslo', 0.4), ('rome', 0.225)]
    """
    model, _ = pair_of(model, None)
    with options(only(budgets)) as chosen:
        native, unknown = _native.evaluate(model._held, _query(model, formula, given), chosen)
    _warn_of(unknown)
    return Values._of(native, model.lattice, model._states)


def evidence(
    model: Model, formula: str, state: State, *, given: Labels = None, **budgets: Unpack[Budgets]
) -> Evidence:
    """The part of a model that decides the degree of a formula at `state`, with its steps.

    >>> trips = fk.Model.parse("ann rome visits 0.9\\nann oslo visits 0.4")
    >>> fk.evidence(trips, "<visits>1", "ann").to_text()
    'ann rome visits 0.9\\n'
    """
    model, _ = pair_of(model, None)
    query, x = _query(model, formula, given), model._states.index(state)
    with options(only(budgets)) as chosen:
        (part, degree, steps, text), unknown = _native.evidence(model._held, query, x, chosen)
    _warn_of(unknown)
    why = Evidence._of(part, model.lattice, model._states.named(part.names()))
    own, sort = why._states.by_name, model.lattice._sort
    why.degree, why._text = unpack_one(degree, sort), text
    why.path, why.cycle = (
        tuple(Hop(own[x], name, own[y], unpack_one(d, sort), back) for x, name, y, d, back in hops)
        for hops in steps
    )
    return why
