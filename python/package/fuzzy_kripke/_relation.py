"""Relations and scores: a number for each pair of states."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Self, TypeAlias, Unpack

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _html, _native
from ._degrees import Degree, Packed, pack, spelled, unpack, unpack_one
from ._errors import DataError, KindError, TooLargeError, warn
from ._files import Path, Reading, checked, native_reading
from ._lattice import Lattice
from ._model import Model, pair_of
from ._options import whole
from ._pairs import graded
from ._states import Indices, State, States, indices

if TYPE_CHECKING:
    import pandas

Triples: TypeAlias = list[tuple[State, State, Degree]]

# A notebook's heat map has so many states a side, and its table so many pairs for each state.
_PICTURED = 40
_BEST = 3


class Table:
    """What relations and scores share."""

    _HEADING = "degree"

    _held: _native.Relation
    # Scores have none.
    _lattice: Lattice | None
    _left: States
    _right: States

    @classmethod
    def _of(
        cls, native: _native.Relation, lattice: Lattice | None, left: States, right: States
    ) -> Self:
        table = cls.__new__(cls)
        table._held, table._lattice, table._left, table._right = native, lattice, left, right
        return table

    @classmethod
    def _listed(
        cls, pairs: Any, lattice: Lattice | None, left: States, right: States, what: str
    ) -> Self:
        sort = lattice._sort if lattice else "float"
        entries = graded(pairs, (left, right), what, sort)
        listed = entries.sources, entries.targets, pack(entries.degrees, sort)
        native = _native.Relation.build(
            lattice._held if lattice else None, (left.names, right.names), listed, entries.place
        )
        return cls._of(native, lattice, left, right)

    @property
    def _sort(self) -> str:
        return self._lattice._sort if self._lattice else "float"

    @property
    def left(self) -> tuple[State, ...]:
        """The states of the rows."""
        return self._left.objects

    @property
    def right(self) -> tuple[State, ...]:
        """The states of the columns."""
        return self._right.objects

    def __getitem__(self, pair: tuple[State, State]) -> Degree:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise KindError(f"expected a left and a right state, as in z[x, u], not {pair!r}")
        found = self._held.get(self._left.index(pair[0]), self._right.index(pair[1]))
        return unpack_one(found, self._sort)

    def _columns(self, pairs: tuple[Indices, Indices, Packed]) -> list[NDArray[Any]]:
        return [self._left.at(pairs[0]), self._right.at(pairs[1]), unpack(pairs[2], self._sort)]

    def _triples(self, pairs: tuple[Indices, Indices, Packed]) -> Triples:
        try:
            return list(zip(*(part.tolist() for part in self._columns(pairs)), strict=True))
        except MemoryError:
            raise TooLargeError(
                f"a list of {len(pairs[0]):,} pairs does not fit in memory"
            ) from None

    def __iter__(self) -> Iterator[tuple[State, State, Degree]]:
        return iter(self._triples(self._held.pairs()))

    def __contains__(self, pair: tuple[State, State]) -> bool:
        raise KindError("a pair holds to a degree; ask for it with z[x, u]")

    def to_numpy(self) -> NDArray[Any]:
        """The matrix, in the order of the states. It has floats, or objects where degrees are.

        >>> fk.compare(fk.Model.parse("a p 0.9\\nb p 0.4")).to_numpy()
        array([[1. , 0.4],
               [1. , 1. ]])
        """
        return unpack(self._held.dense(), self._sort).reshape(len(self._left), len(self._right))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise DataError("the matrix is made when it is asked for, so it is always a copy")
        matrix = self.to_numpy()
        return matrix if dtype is None else matrix.astype(dtype, copy=False)

    def to_pandas(self) -> pandas.DataFrame:
        """The nonzero pairs, as a frame of `left`, `right`, and `degree` or `score`.

        >>> fk.compare(fk.Model.parse("a p 0.9"), fk.Model.parse("b p 0.4")).to_pandas()
          left right  degree
        0    a     b     0.4
        """
        import pandas

        rows, columns, degrees = self._held.pairs()
        left, right = self._left.column(rows), self._right.column(columns)
        named = {"left": left, "right": right, self._HEADING: unpack(degrees, self._sort)}
        return pandas.DataFrame(named, copy=False)

    def top(self, count: int = 1) -> Triples:
        """For each left state its best nonzero pairs, best first. A cut through a tie is warned of.

        >>> fk.compare(fk.Model.parse("a p 0.9"), fk.Model.parse("u p 0.4\\nv p 0.7")).top(1)
        [('a', 'v', 0.7)]
        """
        pairs, ties = self._held.top(whole("count", count) or 0)
        if ties:
            x, tied, kept = max(ties, key=lambda tie: tie[1])
            message = (
                f"`top` cuts through a tie for {len(ties)} of {len(self._left)} states: for "
                f"{self.left[x]!r} it gives the first {kept} of {tied} equal pairs; `at_least` "
                "gives all, and more propositions may part them"
            )
            warn([message])
        return self._triples(pairs)

    def at_least(self, level: Degree) -> Self:
        """The pairs that have this much or more. All others become 0.

        >>> list(fk.compare(fk.Model.parse("a p 0.9\\nb p 0.4")).at_least(0.5))
        [('a', 'a', 1.0), ('b', 'a', 1.0), ('b', 'b', 1.0)]
        """
        native = self._held.at_least(spelled(level))
        return self._of(native, self._lattice, self._left, self._right)

    def summary(self) -> dict[str, Any]:
        """The numbers of all pairs, of nonzero ones and of ones, and the sum if there is one.

        >>> fk.compare(fk.Model.parse("a p 0.9\\nb p 0.5")).summary()
        {'pairs': 4, 'nonzero': 4, 'ones': 3, 'sum': 3.5}
        """
        nonzero, ones, total = self._held.summary()
        pairs = len(self._left) * len(self._right)
        return {"pairs": pairs, "nonzero": nonzero, "ones": ones, "sum": total}

    def save(self, path: Path, format: str | None = None) -> None:
        """Writes "paper", "csv", "tsv", "json", "matrix" or "svg", by default by the extension.

        >>> fk.compare(fk.Model.parse("a p 0.9\\nb p 0.5")).save("heat.svg")
        """
        self._held.write(checked(path, format), format)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_held": self._held.pairs()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        lattice, names = (
            self._lattice._held if self._lattice else None,
            (self._left.names, self._right.names),
        )
        self._held = _native.Relation.build(lattice, names, state["_held"], str)

    def __repr__(self) -> str:
        over = f" over {self._lattice!r}" if self._lattice else ""
        return (
            f"<{type(self).__name__} of {len(self._left):,} by {len(self._right):,} states{over}>"
        )

    def _repr_html_(self) -> str:
        # A large relation may have all its pairs far from its first states.
        is_small = max(len(self._left), len(self._right)) <= _PICTURED
        rows = list(range(len(self._left))) if is_small else self._held.occupied(_PICTURED)
        part = self._held.part(rows, None)
        best = part.top(_BEST)[0]
        parts = []
        if rows and self._sort in ("float", "fraction"):
            # Each row's best pair comes first, and then as many others as there is room for.
            found = np.concatenate([part.top(count)[0][1] for count in (1, _BEST, _PICTURED)])
            columns = range(len(self._right)) if is_small else list(dict.fromkeys(found.tolist()))
            shown = self._held.part(rows, sorted(columns[:_PICTURED]))
            picture = shown.write(None, "svg").decode()
            parts.append(f'<div style="overflow:auto">{picture[picture.index("<svg") :]}</div>')
            if not is_small:
                parts.append(
                    _html.paragraph(
                        f"The picture has up to {_PICTURED} rows and columns that have pairs."
                    )
                )
        listed: dict[int, list[str]] = {x: [] for x in rows[: _html.ROWS]}
        for at, u, degree in zip(
            best[0], best[1], unpack(best[2], self._sort).tolist(), strict=True
        ):
            listed.get(rows[at], []).append(f"{self.right[u]} ({_html.short(degree)})")
        lines = [(self.left[x], ", ".join(pairs) or "none") for x, pairs in listed.items()]
        lines += [("…", "")] * (len(rows) > _html.ROWS)
        parts.append(
            _html.table(["left", "best pairs"], lines)
            if lines
            else _html.paragraph("Every pair is 0.")
        )
        return _html.page(repr(self)[1:-1], *parts)


class Relation(Table):
    """A degree for each pair of a left and a right state, as `compare` gives it.

    `z[x, u]` is one degree, and iterating gives `(x, u, degree)` for the nonzero pairs. One of
    your own is made from its models and a dict of pairs, a set or a matrix; other pairs are 0.

    >>> m = fk.Model.parse("a b r 1")
    >>> z = fk.Relation({("a", "b"): 0.5}, m)
    >>> z["a", "b"], z["b", "a"]
    (0.5, 0.0)
    """

    def __init__(self, pairs: Pairs, left: Model, right: Model | None = None) -> None:
        left, right = pair_of(left, right)
        self.__dict__ = self._listed(
            pairs, left.lattice, left._states, right._states, "the pairs"
        ).__dict__

    def classes(self, level: Degree) -> list[list[State]]:
        """The classes of the states of one model that are related both ways to `level` or more.

        Over Gödel every level has them, and those of a bisimulation need no table of pairs.

        >>> z = fk.compare(fk.Model.parse("a p 0.9\\nb p 0.3\\nc p 0.7"), relation="bisimulation")
        >>> z.classes(0.5)
        [['a', 'c'], ['b']]
        """
        states = self.left
        return [[states[x] for x in members] for members in self._held.classes(spelled(level))]

    @classmethod
    def load(
        cls, path: Path, left: Model, right: Model | None = None, **reading: Unpack[Reading]
    ) -> Self:
        """Reads a relation between the states of two models, which the file names as they print.

        >>> m = fk.Model.from_matrix([[0, 0.5], [0, 0]])
        >>> fk.compare(m).save("z.csv")
        >>> fk.Relation.load("z.csv", m)[1, 1]
        1.0
        """
        left, right = pair_of(left, right)
        native, doubts = _native.read_relation(
            left._held, right._held, checked(path), native_reading(reading)
        )
        warn(doubts)
        return cls._of(native, left.lattice, left._states, right._states)


class Scores(Table):
    """How alike each pair of states is, from 0 to 1, as `similar` gives it.

    It is read like a `Relation`. A score is no degree of the logic, and guarantees nothing.

    >>> fk.similar(fk.Model.parse("a p 0.9\\nb p 0.3"))["a", "b"]
    0.5
    """

    _HEADING = "score"

    def __init__(self) -> None:
        raise KindError("scores come from `similar`")


# A `Relation`, a dict of pairs with their degrees, a set of pairs, a frame or a matrix.
Pairs: TypeAlias = Any


def between(pairs: Pairs, left: Model, right: Model, what: str = "`within=`") -> _native.Relation:
    """`pairs` as a relation between these very models."""
    if isinstance(pairs, Scores):
        raise DataError("scores are no degrees; to take them as such, give `to_numpy()`")
    if not isinstance(pairs, Relation):
        return Relation._listed(pairs, left.lattice, left._states, right._states, what)._held
    if pairs._lattice != left.lattice:
        raise DataError(f"the lattices differ: {pairs._lattice!r} against {left.lattice!r}")
    if pairs._left is left._states and pairs._right is right._states:
        return pairs._held
    rows, columns, degrees = pairs._held.pairs()
    rows = indices(left._states.indices(pairs.left))[rows]
    columns = indices(right._states.indices(pairs.right))[columns]
    names = left._states.names, right._states.names
    return _native.Relation.build(left.lattice._held, names, (rows, columns, degrees), str)
