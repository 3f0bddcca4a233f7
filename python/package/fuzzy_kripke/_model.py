"""Models."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any, Self, Unpack

from . import _drawing, _html, _labels, _native, _notes, _rules, _sources
from ._degrees import Degree, Duplicates, Missing, Rescale, spelled, unpack
from ._entries import Entries
from ._errors import DataError, KindError, expect, warn
from ._files import Path, Reading, checked, native_reading
from ._frames import Frame
from ._labels import FuzzySet, Labels, Members
from ._lattice import Lattice, as_lattice
from ._matrices import matrix_edges
from ._options import whole
from ._states import State, States, objects
from ._weighing import Edges, Weighing, build

if TYPE_CHECKING:
    import networkx
    import pandas

_TRANSITIONS, _LABELS, _INITIAL = range(3)


class Model:
    """A labelled graph whose edges and labels hold to a degree. It never changes.

    A state is any hashable object. Actions and propositions go by their names. A model comes from
    `parse`, `load`, `from_networkx`, `from_pandas`, `from_matrix`, `explore` or `random`.

    Those that take data in memory share these keywords:

    - `lattice`: a `Lattice` or its name.
    - `rescale`: maps the weights of edges into [0, 1]: "max", the greatest, or `(low, high)`.
    - `missing`: "skip" or "top", for edges whose weight is NaN or `None`.
    - `duplicates`: "max" keeps the better of two degrees for one edge, and "sum" adds them up.
    - `signed`: a negative weight of the action or proposition `a` is one of `-a`, by its size.
    - `initial`: the initial states, as a set, or as a dict of degrees.

    >>> fk.Model.parse("u v r 0.7\\nv p 1")
    <Model of 2 states, 1 transition and 1 label over Lattice('godel')>
    """

    _held: _native.Model
    _lattice: Lattice
    _states: States
    # The actions that it was minimised with hidden, which Aldebaran has as `tau`.
    _hidden: tuple[str, ...] = ()

    def __init__(self) -> None:
        raise KindError("a model comes from `Model.parse`, `load`, `from_networkx` and the like")

    @classmethod
    def _of(
        cls,
        native: _native.Model,
        lattice: Lattice,
        states: States | None = None,
        hidden: Iterable[str] = (),
    ) -> Self:
        model = cls.__new__(cls)
        model._held, model._lattice, model._hidden = native, lattice, tuple(hidden)
        model._states = States(names := native.names(), names) if states is None else states
        return model

    @classmethod
    def _read(
        cls,
        path: Path | None,
        content: bytes,
        lattice: Lattice,
        initial_from: str | None,
        reading: Reading,
    ) -> Self:
        expect("`initial_from=`", initial_from, str | None, "the name of a proposition")
        native, doubts = _native.read_model(lattice._held, path, content, native_reading(reading))
        warn(doubts)
        return cls._of(
            native if initial_from is None else native.with_initial_from(initial_from), lattice
        )

    @classmethod
    def _assemble(
        cls,
        weighing: Weighing,
        states: States,
        edges: Edges,
        labels: tuple[Labels, list[Members] | None],
        initial: FuzzySet | None,
    ) -> Self:
        start = Entries()
        if initial is not None:
            start = _labels.fuzzy_set(
                states, _labels.members("initial", initial, "`initial=`"), weighing
            )
        held = _labels.labelled(states, *labels, weighing)
        return cls._of(weighing.model(states, edges, held, start), weighing.lattice, states)

    @classmethod
    def parse(
        cls,
        text: str | bytes,
        lattice: Lattice | str = "godel",
        *,
        initial_from: str | None = None,
        **reading: Unpack[Reading],
    ) -> Self:
        """Reads the content of a file, by default in the paper's format. The keywords are `load`'s.

        A line is `source target action degree`, `state proposition degree`, or a lone state.

        >>> fk.Model.parse("from,to,weight\\na,b,4", format="csv", rescale=5).to_text()
        'a b r 0.8\\n'
        """
        expect("the text", text, str | bytes, "a string or bytes")
        if "columns" not in reading and "separator" not in reading:
            reading.setdefault("format", "paper")
        # The mark says that it is UTF-8 now, whatever it declares.
        if isinstance(text, str):
            text = text.removeprefix("\ufeff").encode("utf-8-sig", errors="backslashreplace")
        return cls._read(None, text, as_lattice(lattice), initial_from, reading)

    @classmethod
    def load(
        cls,
        path: Path,
        lattice: Lattice | str = "godel",
        *,
        initial_from: str | None = None,
        **reading: Unpack[Reading],
    ) -> Self:
        """Reads a file. Its states are strings, and what it leaves out is warned of.

        The keywords are the program's flags:

        - `format`: "paper", "csv", "tsv", "matrix", "mtx", "graphml", "aut", "ba" or "json". By
          default it goes by the extension, and then by the content.
        - `columns`: such as `["source", "action", "target", "degree"]` or `{"degree": "trust"}`.
        - `separator`, `encoding`, `undirected`, `rescale`, `missing`, `duplicates` and `signed`.
        - `rename`: a dict from old to new actions.
        - `names`: the attribute that names the nodes of GraphML.
        - `propositions`: a second file, of labels.
        - `initial_from`: the proposition that gives the initial states.

        >>> fk.Model.parse("a b r 0.5").save("trust.graphml")
        >>> fk.Model.load("trust.graphml", "product", undirected=True).to_text()
        'a b r 0.5\\nb a r 0.5\\n'
        """
        return cls._read(checked(path), b"", as_lattice(lattice), initial_from, reading)

    @classmethod
    def from_networkx(
        cls,
        graph: networkx.Graph[Any],
        degree: Hashable = ...,
        action: Hashable = ...,
        propositions: Iterable[Hashable] | None = None,
        rescale: Rescale = None,
        *,
        lattice: Lattice | str | None = None,
        missing: Missing = None,
        duplicates: Duplicates = "refuse",
        signed: bool = False,
        initial: FuzzySet | None = None,
    ) -> Self:
        """The model of a graph, whose nodes are its states.

        `degree` and `action` are attributes of edges, or `None` for none. By default they go by the
        usual headings of a table. An undirected edge goes both ways. `propositions` are attributes
        of nodes, and one that holds words gives a proposition for each, such as `club=Officer`.
        The graph of `to_networkx` brings its own lattice, propositions and initial states.

        >>> import networkx as nx
        >>> fk.Model.from_networkx(nx.karate_club_graph(), rescale="max")
        <Model of 34 states, 156 transitions and 0 labels over Lattice('godel')>
        """
        if not hasattr(graph, "is_directed"):
            raise KindError(f"expected a networkx graph, not a {type(graph).__name__}")
        lattice, notes = _notes.read(graph.graph, lattice)
        weighing, states = Weighing(lattice, rescale, missing, duplicates, signed), States(graph)
        for keyword, name in [("degree", degree), ("action", action)]:
            expect(f"`{keyword}=`", name, Hashable, "the name of an attribute")
        edges = _sources.graph_edges(graph, states, degree, action, weighing)
        names = notes.get("propositions", ()) if propositions is None else propositions
        labels = _labels.graph_labels(graph, names, are_due=propositions is not None)
        if initial is None and (start := notes.get("initial")):
            initial = _labels.graph_labels(graph, [start], are_due=False)[start]
        return cls._assemble(
            weighing, states, edges, (labels, _labels.propositions(labels)), initial
        )

    @classmethod
    def from_pandas(
        cls,
        edges: Any,
        source: Hashable = ...,
        target: Hashable = ...,
        action: Hashable = ...,
        degree: Hashable = ...,
        labels: Labels = None,
        *,
        lattice: Lattice | str | None = None,
        rescale: Rescale = None,
        missing: Missing = None,
        duplicates: Duplicates = "refuse",
        undirected: bool = False,
        signed: bool = False,
        initial: FuzzySet | None = None,
    ) -> Self:
        """The model of a frame of pandas, polars or Arrow with a row for each edge.

        The keywords name its columns, or `None` for none. By default they go by the usual headings.

        `labels` is a frame with a row for each state and a column for each proposition, a frame of
        `state`, `proposition` and `degree`, or a dict as for `from_matrix`. The states are the
        sources in their order, then the other targets, and then those that only have labels.

        >>> import pandas as pd
        >>> edges = pd.DataFrame({"source": [7, 8], "target": [9, 9], "p": [0.9, 0.4]})
        >>> fk.Model.from_pandas(edges, degree="p", labels={"end": {9: 1}}).states
        (7, 8, 9)
        """
        if not (frame := Frame.of(edges)):
            raise KindError(f"expected a frame, not a {type(edges).__name__}")
        lattice, _ = _notes.read(getattr(edges, "attrs", {}), lattice)
        weighing = Weighing(lattice, rescale, missing, duplicates, signed)
        named = {"source": source, "target": target, "action": action, "degree": degree}
        known, moves = _sources.frame_edges(frame, named, undirected, weighing)
        sets = _labels.propositions(labels)
        return cls._assemble(
            weighing, _labels.with_labelled(known, sets), moves, (labels, sets), initial
        )

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        states: Iterable[State] | None = None,
        labels: Labels = None,
        *,
        lattice: Lattice | str = "godel",
        rescale: Rescale = None,
        missing: Missing = None,
        duplicates: Duplicates = "refuse",
        signed: bool = False,
        initial: FuzzySet | None = None,
    ) -> Self:
        """The model of a matrix, or of a dict with one for each action.

        A matrix is a list of rows, a numpy array, a scipy.sparse array, or a frame, which alone
        need not be square. Row `i` has the moves of state `i`, and a 0 is no move; over costs,
        `inf` is none. `labels` has for each proposition a dict of degrees, a set of states, or a
        degree for each state. It may also be a matrix with a row for each state, whose
        propositions are named "0", "1" and so on.

        >>> fk.Model.from_matrix([[0, 0.9], [0, 0]], "ab", {"p": [0, 0.5]}).to_text()
        'b p 0.5\\na b r 0.9\\n'
        """
        weighing = Weighing(as_lattice(lattice), rescale, missing, duplicates, signed)
        known, edges = matrix_edges(matrix, states, weighing)
        return cls._assemble(
            weighing, known, edges, (labels, _labels.propositions(labels)), initial
        )

    @classmethod
    def explore(
        cls,
        initial: Iterable[State],
        moves: _rules.Moves,
        labels: _rules.Labelling | None = None,
        *,
        lattice: Lattice | str = "godel",
        limit: int = 1_000_000,
    ) -> Self:
        """The system that is reached from the `initial` states, which has at most `limit` states.

        `moves(state)` gives each move as `(action, target, degree)`, and `labels(state)` a dict of
        degrees or a set of propositions. A move that is given twice has the better degree.

        >>> fk.Model.explore([0], lambda n: [("up", (n + 1) % 3, 0.9)], lambda n: {"zero": n == 0})
        <Model of 3 states, 3 transitions and 1 label over Lattice('godel')>
        """
        if isinstance(initial, str | tuple) or not isinstance(initial, Iterable):
            raise DataError(f"`initial` is a list of states, such as [{initial!r}]")
        weighing, start = Weighing(as_lattice(lattice), None, None, "max", False), list(initial)
        states, edges = _rules.reached(start, moves, whole("limit", limit) or 0, weighing.sort)
        sets = _rules.labelled(states, labels) if labels else None
        return cls._assemble(
            weighing, states, Edges(edges), (sets, _labels.propositions(sets)), set(start)
        )

    @classmethod
    def random(
        cls,
        states: int = 100,
        *,
        transitions: int | None = None,
        labels: int | None = None,
        degrees: int = 100,
        propositions: int = 10,
        actions: int = 10,
        acyclic: bool = False,
        noise: int = 0,
        seed: int = 0,
        lattice: Lattice | str = "godel",
    ) -> Self:
        """A random model with the paper's parameters: by default 8 moves and 3 labels a state.

        With the same seed, `noise` gives a copy whose degrees differ by up to so many steps.

        >>> m, noisy = (fk.Model.random(50, noise=steps, lattice="product") for steps in (0, 2))
        >>> m.states == noisy.states and m != noisy
        True
        """
        counts = {
            "states": states,
            "transitions": transitions,
            "labels": labels,
            "degrees": degrees,
            "propositions": propositions,
            "actions": actions,
            "noise": noise or 0,
            "seed": seed,
        }
        expect("`seed=`", seed, Integral, "a whole number")
        recipe = {keyword: whole(keyword, count) for keyword, count in counts.items()}
        lattice = as_lattice(lattice)
        return cls._of(
            _native.Model.random(lattice._held, recipe | {"acyclic": bool(acyclic)}), lattice
        )

    @property
    def lattice(self) -> Lattice:
        """The lattice of its degrees."""
        return self._lattice

    @property
    def states(self) -> tuple[State, ...]:
        """The states, in the order of the graph, the matrix or the file."""
        return self._states.objects

    @property
    def actions(self) -> tuple[str, ...]:
        """The names of the actions that have a transition."""
        return tuple(self._outline[0])

    @property
    def propositions(self) -> tuple[str, ...]:
        """The names of the propositions that hold somewhere."""
        return tuple(self._outline[1])

    @property
    def initial(self) -> dict[State, Degree]:
        """The initial states with their degrees."""
        states, _, _, degrees = self._columns(_INITIAL)
        return dict(zip(states, degrees.tolist(), strict=True))

    @cached_property
    def _outline(self) -> tuple[list[str], list[str], int, int]:
        return self._held.outline()

    def _columns(self, section: int) -> tuple[Any, Any, Any, Any]:
        """The sources, the targets, the names and the degrees."""
        sources, targets, codes, names, degrees = self._held.section(section)
        ends = self._states.at(sources), self._states.at(targets)
        return *ends, objects(names)[codes], unpack(degrees, self._lattice._sort)

    def rooted(self, name: str) -> Model:
        """The model with a new, only initial state, whose moves lead to the old initial ones.

        >>> fk.Model.parse("a start 1\\nb start 1", initial_from="start").rooted("root").initial
        {'root': 1.0}
        """
        native = self._held.rooted(str(name))
        return Model._of(native, self._lattice, self._states.named(native.names()))

    def renumbered(self) -> Model:
        """The model with the states 0, 1 and so on, as Aldebaran files need.

        >>> fk.Model.parse("a b r 1").renumbered().states
        (0, 1)
        """
        native = self._held.renumbered()
        return Model._of(native, self._lattice, States(map(int, native.names())), self._hidden)

    def to_networkx(self) -> networkx.MultiDiGraph[Any]:
        """A multigraph whose edges have `action` and `weight`, with propositions on its nodes.

        An initial state has `initial`. `from_networkx` makes an equal model of it.

        >>> list(fk.Model.parse("a b r 0.5").to_networkx().edges(data=True))
        [('a', 'b', {'action': 'r', 'weight': 0.5})]
        """
        import networkx

        graph: networkx.MultiDiGraph[Any] = networkx.MultiDiGraph()
        start = "initial"
        while start in self.propositions:
            start += "_"
        graph.graph.update(
            _notes.noted(self._lattice, propositions=self.propositions, initial=start)
        )
        graph.add_nodes_from((x, {}) for x in self.states)
        for x, degree in self.initial.items():
            graph.nodes[x][start] = degree
        for x, _, name, degree in zip(
            *(part.tolist() for part in self._columns(_LABELS)), strict=True
        ):
            graph.nodes[x][name] = degree
        for x, y, name, degree in zip(
            *(part.tolist() for part in self._columns(_TRANSITIONS)), strict=True
        ):
            graph.add_edge(x, y, key=name, action=name, weight=degree)
        return graph

    def to_pandas(self) -> pandas.DataFrame:
        """The transitions, as a frame.

        >>> fk.Model.parse("a b r 0.5").to_pandas()
          source action target  degree
        0      a      r      b     0.5
        """
        import pandas

        sources, targets, codes, names, degrees = self._held.section(_TRANSITIONS)
        frame = pandas.DataFrame(
            {
                "source": self._states.column(sources),
                "action": States(names).column(codes),
                "target": self._states.column(targets),
                "degree": unpack(degrees, self._lattice._sort),
            }
        )
        frame.attrs = _notes.noted(self._lattice)
        return frame

    def _write(self, path: Path | None, format: str | None, initial_as: str | None) -> bytes:
        expect("`format=`", format, str | None, "the name of a format")
        expect("`initial_as=`", initial_as, str | None, "the name of a proposition")
        native = self._held if initial_as is None else self._held.with_initial_as(initial_as)
        content, caveats = _native.write_model(native, path, format, self._hidden)
        warn(caveats)
        return content

    def save(self, path: Path, format: str | None = None, *, initial_as: str | None = None) -> None:
        """Writes a file, by default in the format of its extension, and compressed if that is .gz.

        The formats are those of `load` but "mtx", and "dot". States are written as they print.
        `initial_as` writes the initial states as a proposition, for a program that knows none.

        >>> m = fk.Model.parse("a b r 0.5")
        >>> m.save("m.csv.gz")
        >>> fk.Model.load("m.csv.gz") == m
        True
        """
        self._write(checked(path), format, initial_as)

    def to_text(self, format: str = "paper", *, initial_as: str | None = None) -> str:
        """What `save` would write.

        >>> print(fk.Model.parse("a b r 0.5").to_text("matrix"), end="")
        ,a,b
        a,0,0.5
        b,0,0
        """
        return self._write(None, format, initial_as).decode()

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Model)
            and self._lattice == other._lattice
            and self._states.by_name == other._states.by_name
            and self._held.equals(other._held)
        )

    def __hash__(self) -> int:
        return hash((len(self._states), *self._outline[2:]))

    def __getstate__(self) -> dict[str, Any]:
        sections = [self._held.section(section) for section in (_TRANSITIONS, _LABELS, _INITIAL)]
        return self.__dict__ | {"_held": sections}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._held = build(self._lattice, self._states, [(part, str) for part in state["_held"]])

    def __repr__(self) -> str:
        *_, transitions, labels = self._outline
        sizes = (
            f"{_html.counted(len(self._states), 'state')}, "
            f"{_html.counted(transitions, 'transition')} and {_html.counted(labels, 'label')}"
        )
        return f"<{type(self).__name__} of {sizes} over {self._lattice!r}>"

    def _repr_html_(self) -> str:
        parts = {"states": self.states, "actions": self.actions, "propositions": self.propositions}
        rows = [(what, f"{len(names):,}", _html.some(names)) for what, names in parts.items()]
        is_small = (
            len(self._states) <= _drawing.MOST_STATES
            and self._outline[2] <= _drawing.MOST_TRANSITIONS
        )
        picture = self._picture() if is_small else ""
        return _html.page(repr(self)[1:-1], picture, _html.table(["", "count", "names"], rows))

    def _picture(self) -> str:
        def entries(section: int) -> list[tuple[int, int, str, object]]:
            sources, targets, codes, names, degrees = self._held.section(section)
            parts = sources, targets, objects(names)[codes], unpack(degrees, self._lattice._sort)
            return list(zip(*(part.tolist() for part in parts), strict=True))

        labels = [(x, name, degree) for x, _, name, degree in entries(_LABELS)]
        initial = [x for x, *_ in entries(_INITIAL)]
        return _drawing.drawing(self._states.names, entries(_TRANSITIONS), labels, initial)


def pair_of(left: Model, right: Model | None) -> tuple[Model, Model]:
    """Two models over one lattice. Without a right one, the left one twice."""
    right = left if right is None else right
    for model in (left, right):
        if not isinstance(model, Model):
            raise KindError(
                f"expected a Model, not a {type(model).__name__}; `Model.from_networkx`, "
                "`from_pandas` and `from_matrix` make one"
            )
    if left.lattice != right.lattice:
        raise DataError(f"the lattices differ: {left.lattice!r} against {right.lattice!r}")
    return left, right


def hint(left: Model, right: Model, hidden: list[str], degree: Degree) -> None:
    """Warns of an action that may be worth hiding, if two models have only this `degree`."""
    warn(filter(None, [_native.hint(left._held, right._held, hidden, spelled(degree))]))
