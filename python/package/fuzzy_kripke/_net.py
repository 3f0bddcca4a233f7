"""The paper's minimax nets."""

from collections.abc import Callable, Iterable, Mapping, Sized
from itertools import product
from typing import Any, Self, Unpack, get_args

from . import _html, _native
from ._degrees import Degree, pack_all, unpack
from ._errors import DataError, choice, expect
from ._lattice import Lattice, as_lattice
from ._model import Model, pair_of
from ._options import Budgets, Kind, only, options
from ._states import State, States, objects


class Net:
    """A minimax net. A node is any hashable object.

    `limits` has the limit of each min-node. Each of the `edges` is `(source, target, degree)`, and
    joins a min-node and a max-node in either order. A min-node may have the least of its limit
    and of `degree ⇒ mark` over its inputs, and a max-node the best of `degree ⊗ mark`.

    >>> net = fk.Net({"x": 0.6, "y": 1}, [("x", "any", 0.5), ("any", "y", 0.9)])
    >>> net.min_nodes, net.max_nodes
    (('x', 'y'), ('any',))
    """

    _held: _native.Net
    _lattice: Lattice
    _nodes: tuple[tuple[State, ...], tuple[State, ...]]
    _recipe: tuple[Callable[..., "Net"], tuple[Any, ...]]

    def __init__(
        self,
        limits: Mapping[State, Degree],
        edges: Iterable[tuple[State, State, Degree]],
        lattice: Lattice | str = "godel",
    ) -> None:
        expect("`edges`", edges, Iterable, "a list of triples")
        expect("`limits`", limits, Iterable, "a dict of degrees")
        limits, listed, self._lattice = dict(limits), list(edges), as_lattice(lattice)
        for edge in (edge for edge in listed if not isinstance(edge, Sized) or len(edge) != 3):
            raise DataError(f"an edge is `(source, target, degree)`, not {edge!r:.40}")
        for source, target, _ in listed:
            if (source in limits) == (target in limits):
                raise DataError(f"the edge {(source, target)!r} needs exactly one end with a limit")
        least = States(limits)
        most = States(dict.fromkeys(y if x in limits else x for x, y, _ in listed))
        wiring = [
            (least.index(x), most.index(y), True)
            if x in limits
            else (least.index(y), most.index(x), False)
            for x, y, _ in listed
        ]

        def place(at: int) -> str:
            if at < len(least):
                return f"the limit of {least.objects[at]!r}"
            return f"the edge {listed[at - len(least)][:2]!r}"

        degrees = pack_all(
            [*limits.values(), *(edge[2] for edge in listed)], self._lattice._sort, place
        )
        self._held = _native.Net.build(
            self._lattice._held, (least.names, most.names), wiring, degrees, place
        )
        self._nodes = least.objects, most.objects
        self._recipe = Net, (limits, listed, self._lattice)

    @classmethod
    def from_models(
        cls, left: Model, right: Model | None = None, relation: Kind = "directed"
    ) -> Self:
        """The net whose greatest marking is the greatest relation. Its min-nodes are the pairs.

        >>> m = fk.Model.parse("a c r 0.9\\nb c r 0.4")
        >>> fk.greatest_marking(fk.Net.from_models(m, m, "simulation"))["a", "b"]
        0.4
        """
        left, right = pair_of(left, right)
        choice("relation", relation, get_args(Kind))
        net = cls.__new__(cls)
        net._held, nodes, names = _native.Net.of_models(left._held, right._held, relation)
        pairs = objects(list(product(left.states, right.states)))[nodes.argsort()]
        net._lattice, net._nodes = left.lattice, (tuple(pairs), tuple(States(names).names))
        net._recipe = cls.from_models, (left, right, relation)
        return net

    @property
    def min_nodes(self) -> tuple[State, ...]:
        """The nodes that have a limit."""
        return self._nodes[0]

    @property
    def max_nodes(self) -> tuple[State, ...]:
        """The others."""
        return self._nodes[1]

    def _judge(self, marking: Mapping[State, Degree]) -> tuple[bool, bool]:
        expect("a marking", marking, Mapping, "a dict of degrees")
        nodes, marked = self.min_nodes + self.max_nodes, States(marking)
        marks = objects(list(marking.values()))[marked.indices(nodes)].tolist()

        def place(at: int) -> str:
            return f"the mark of {nodes[at]!r}"

        return self._held.judge(pack_all(marks, self._lattice._sort, place), place)

    def is_correct(self, marking: Mapping[State, Degree]) -> bool:
        """Whether no node has more than its limit and its inputs allow.

        >>> fk.Net({"x": 0.6}, []).is_correct({"x": 0.5})
        True
        """
        return self._judge(marking)[0]

    def is_stable(self, marking: Mapping[State, Degree]) -> bool:
        """Whether every node has exactly that.

        >>> fk.Net({"x": 0.6}, []).is_stable({"x": 0.5})
        False
        """
        return self._judge(marking)[1]

    def to_dot(self) -> str:
        """The net for Graphviz.

        >>> fk.Net({"x": 0.6}, []).to_dot().startswith("digraph")
        True
        """
        return self._held.to_dot()

    def __reduce__(self) -> tuple[Callable[..., "Net"], tuple[Any, ...]]:
        return self._recipe

    def __repr__(self) -> str:
        mins = _html.counted(len(self.min_nodes), "min-node")
        maxes = _html.counted(len(self.max_nodes), "max-node")
        return f"<Net of {mins} and {maxes} over {self._lattice!r}>"


def greatest_marking(
    net: Net, *, tolerance: float | None = None, **budgets: Unpack[Budgets]
) -> dict[State, Degree]:
    """The greatest correct marking of a net: a degree for each node.

    >>> fk.greatest_marking(fk.Net({"x": 0.6, "y": 1}, [("x", "any", 0.5), ("any", "y", 0.9)]))
    {'x': 0.6, 'y': 0.5, 'any': 0.5}
    """
    return _marking(net, False, tolerance, budgets)


def least_marking(
    net: Net, *, tolerance: float | None = None, **budgets: Unpack[Budgets]
) -> dict[State, Degree]:
    """The least stable marking of a net.

    >>> fk.least_marking(fk.Net({"x": 0.6}, [("x", "any", 1), ("any", "x", 1)]))
    {'x': 0.0, 'any': 0.0}
    """
    return _marking(net, True, tolerance, budgets)


def _marking(
    net: Net, is_least: bool, tolerance: float | None, budgets: Budgets
) -> dict[State, Degree]:
    expect("`net`", net, Net, "a `Net`")
    with options({**only(budgets), "tolerance": tolerance}) as chosen:
        marks = unpack(net._held.marking(is_least, chosen), net._lattice._sort)
    return dict(zip(net.min_nodes + net.max_nodes, marks.tolist(), strict=True))
