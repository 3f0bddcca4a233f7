"""Models."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, Unpack

from . import _html, _native, _sources
from ._degrees import Degree, Missing, Place, Rescale, spelled_scale, unpack
from ._entries import Entries, FuzzySet, Labels, Section, fuzzy_set, labelled, mentioned, places
from ._errors import DataError, warn
from ._files import Duplicates, Path, Reading, native_reading
from ._lattice import Lattice, as_lattice
from ._options import whole
from ._states import State, States, objects

if TYPE_CHECKING:
    import networkx
    import pandas

_TRANSITIONS, _LABELS, _INITIAL = range(3)


def _build(
    lattice: Lattice,
    states: States,
    sections: list[tuple[Section, Place]],
    scale: str | None = None,
    duplicates: Duplicates = "refuse",
) -> _native.Model:
    place = places([(len(section[0]), own) for section, own in sections])
    return _native.Model.build(lattice._held, states.names, sections, place, scale, duplicates)


class Model:
    """A labelled graph whose edges and labels hold to a degree. It never changes.

    A state is any hashable object. Actions and propositions go by their names. A model comes from
    `parse`, `load`, `from_networkx`, `from_pandas`, `from_matrix` or `random`.

    Those that take data in memory share these keywords:

    - `lattice`: a `Lattice` or its name.
    - `rescale`: maps the weights of edges into [0, 1]: "max", the greatest, or `(low, high)`.
    - `missing`: "skip" or "top", for edges whose weight is NaN or `None`.
    - `duplicates`: "max" keeps the better of two degrees for one edge.
    - `initial`: the initial states, as a set, or as a dict of degrees.

    >>> fk.Model.parse("u v r 0.7\\nv p 1")
    <Model of 2 states, 1 transition and 1 label over Lattice('godel')>
    """

    _held: _native.Model
    _lattice: Lattice
    _states: States

    def __init__(self) -> None:
        raise TypeError("a model comes from `Model.parse`, `load`, `from_networkx` and the like")

    @classmethod
    def _of(cls, native: _native.Model, lattice: Lattice, states: States | None = None) -> Self:
        model = cls.__new__(cls)
        model._held, model._lattice = native, lattice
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
        native, doubts = _native.read_model(lattice._held, path, content, native_reading(reading))
        warn(doubts)
        return cls._of(
            native if initial_from is None else native.with_initial_from(initial_from), lattice
        )

    @classmethod
    def _assemble(
        cls,
        lattice: Lattice,
        states: States,
        edges: Entries,
        labels: Labels | None,
        initial: FuzzySet | None,
        rescale: Rescale,
        duplicates: Duplicates,
    ) -> Self:
        start = Entries() if initial is None else fuzzy_set(states, "", initial, "`initial=`")
        sections = [(edges.packed(lattice._sort, rescale is not None), edges.place)]
        sections += [
            (part.packed(lattice._sort), part.place) for part in (labelled(states, labels), start)
        ]
        return cls._of(
            _build(lattice, states, sections, spelled_scale(rescale), duplicates), lattice, states
        )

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
        if "columns" not in reading and "separator" not in reading:
            reading.setdefault("format", "paper")
        content = text.encode(errors="backslashreplace") if isinstance(text, str) else text
        return cls._read(None, content, as_lattice(lattice), initial_from, reading)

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
        - `separator`, `encoding`, `undirected`, `rescale`, `missing` and `duplicates`.
        - `rename`: a dict from old to new actions.
        - `names`: the attribute that names the nodes of GraphML.
        - `propositions`: a second file, of labels.
        - `initial_from`: the proposition that gives the initial states.

        >>> fk.Model.parse("a b r 0.5").save("trust.graphml")
        >>> fk.Model.load("trust.graphml", "product", undirected=True).to_text()
        'a b r 0.5\\nb a r 0.5\\n'
        """
        return cls._read(path, b"", as_lattice(lattice), initial_from, reading)

    @classmethod
    def from_networkx(
        cls,
        graph: networkx.Graph[Any],
        degree: Hashable = "weight",
        action: Hashable = None,
        propositions: Iterable[Hashable] = (),
        rescale: Rescale = None,
        *,
        lattice: Lattice | str = "godel",
        missing: Missing = None,
        duplicates: Duplicates = "refuse",
        initial: FuzzySet | None = None,
    ) -> Self:
        """The model of a graph, whose nodes are its states.

        `degree` and `action` are attributes of edges, and `propositions` attributes of nodes. An
        edge without the weight has the greatest degree, and an undirected one goes both ways.

        >>> import networkx as nx
        >>> fk.Model.from_networkx(nx.karate_club_graph(), rescale="max")
        <Model of 34 states, 156 transitions and 0 labels over Lattice('godel')>
        """
        if not hasattr(graph, "is_directed"):
            raise TypeError(f"expected a networkx graph, not a {type(graph).__name__}")
        states = States(graph)
        edges = _sources.graph_edges(graph, states, degree, action, missing)
        labels = _sources.graph_labels(graph, propositions)
        return cls._assemble(
            as_lattice(lattice), states, edges, labels, initial, rescale, duplicates
        )

    @classmethod
    def from_pandas(
        cls,
        edges: pandas.DataFrame,
        source: Hashable = "source",
        target: Hashable = "target",
        action: Hashable = None,
        degree: Hashable = None,
        labels: pandas.DataFrame | Labels | None = None,
        *,
        lattice: Lattice | str = "godel",
        rescale: Rescale = None,
        missing: Missing = None,
        duplicates: Duplicates = "refuse",
        undirected: bool = False,
        initial: FuzzySet | None = None,
    ) -> Self:
        """The model of a frame with a row for each edge. The keywords name its columns.

        `labels` is a frame with a row for each state and a column for each proposition, a frame of
        `state`, `proposition` and `degree`, or a dict as for `from_matrix`. The states are the
        sources in their order, then the other targets, and then those that only have labels.

        >>> import pandas as pd
        >>> edges = pd.DataFrame({"source": [7, 8], "target": [9, 9], "p": [0.9, 0.4]})
        >>> fk.Model.from_pandas(edges, degree="p", labels={"end": {9: 1}}).states
        (7, 8, 9)
        """
        if not hasattr(edges, "iloc"):
            raise TypeError(f"expected a pandas frame, not a {type(edges).__name__}")
        known, moves = _sources.frame_edges(edges, (source, target, action, degree), missing)
        sets = {} if labels is None else _sources.frame_labels(labels)
        states = States(dict.fromkeys([*known, *mentioned(sets.values())]) if sets else known)
        moves = moves.mirrored() if undirected else moves
        return cls._assemble(as_lattice(lattice), states, moves, sets, initial, rescale, duplicates)

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        states: Iterable[State] | None = None,
        labels: pandas.DataFrame | Labels | None = None,
        *,
        lattice: Lattice | str = "godel",
        rescale: Rescale = None,
        missing: Missing = None,
        initial: FuzzySet | None = None,
    ) -> Self:
        """The model of a square matrix, or of a dict with one for each action.

        A matrix is a list of rows, a numpy array, a scipy.sparse array or a frame. Row `i` has the
        moves of state `i`, and a 0 is no move; over costs, `inf` is none. `labels` has for each
        proposition a dict of degrees, a set of states, or a degree for each state.

        >>> fk.Model.from_matrix([[0, 0.9], [0, 0]], "ab", {"p": [0, 0.5]}).to_text()
        'b p 0.5\\na b r 0.9\\n'
        """
        lattice = as_lattice(lattice)
        known, edges = _sources.matrix_edges(matrix, states, lattice._sort == "cost", missing)
        sets = None if labels is None else _sources.frame_labels(labels)
        return cls._assemble(lattice, known, edges, sets, initial, rescale, "refuse")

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
            "noise": noise,
            "seed": seed,
        }
        recipe = {keyword: whole(keyword, count) for keyword, count in counts.items()}
        lattice = as_lattice(lattice)
        return cls._of(_native.Model.random(lattice._held, recipe | {"acyclic": acyclic}), lattice)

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
        native = self._held.rooted(name)
        return Model._of(native, self._lattice, self._states.named(native.names()))

    def renumbered(self) -> Model:
        """The model with the states 0, 1 and so on, as Aldebaran files need.

        >>> fk.Model.parse("a b r 1").renumbered().states
        (0, 1)
        """
        native = self._held.renumbered()
        return Model._of(native, self._lattice, States(map(int, native.names())))

    def to_networkx(self) -> networkx.MultiDiGraph[Any]:
        """A multigraph whose edges have `action` and `weight`, with propositions on its nodes.

        >>> list(fk.Model.parse("a b r 0.5").to_networkx().edges(data=True))
        [('a', 'b', {'action': 'r', 'weight': 0.5})]
        """
        import networkx

        graph: networkx.MultiDiGraph[Any] = networkx.MultiDiGraph()
        graph.add_nodes_from((x, {}) for x in self.states)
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

        sources, targets, actions, degrees = self._columns(_TRANSITIONS)
        columns = {"source": sources, "action": actions, "target": targets, "degree": degrees}
        return pandas.DataFrame(columns).infer_objects()

    def _write(self, path: Path | None, format: str | None, initial_as: str | None) -> bytes:
        native = self._held if initial_as is None else self._held.with_initial_as(initial_as)
        content, caveats = _native.write_model(native, path, format)
        warn(caveats if initial_as is None else ())
        return content

    def save(self, path: Path, format: str | None = None, *, initial_as: str | None = None) -> None:
        """Writes a file, by default in the format of its extension, and compressed if that is .gz.

        The formats are those of `load` but "mtx", and "dot". States are written as they print.
        `initial_as` keeps the initial states as a proposition, where the format has none.

        >>> m = fk.Model.parse("a b r 0.5")
        >>> m.save("m.csv.gz")
        >>> fk.Model.load("m.csv.gz") == m
        True
        """
        self._write(path, format, initial_as)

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
        self._held = _build(self._lattice, self._states, [(part, str) for part in state["_held"]])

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
        return _html.page(repr(self)[1:-1], _html.table(["", "count", "names"], rows))


def pair_of(left: Model, right: Model | None) -> tuple[Model, Model]:
    """Two models over one lattice. Without a right one, the left one twice."""
    right = left if right is None else right
    for model in (left, right):
        if not isinstance(model, Model):
            raise TypeError(
                f"expected a Model, not a {type(model).__name__}; `Model.from_networkx`, "
                "`from_pandas` and `from_matrix` make one"
            )
    if left.lattice != right.lattice:
        raise DataError(f"the lattices differ: {left.lattice!r} against {right.lattice!r}")
    return left, right
