"""The part of a system that its rules reach."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Set, Sized
from typing import TypeAlias

from ._degrees import Degree
from ._entries import Entries
from ._errors import DataError, KindError, TooLargeError, expect
from ._states import State, States, coded, indices
from ._weights import weights

# The moves of a state, each as its action, its target and its degree.
Moves: TypeAlias = Callable[[State], Iterable[tuple[Hashable, State, Degree]]]
# The propositions of a state, with their degrees or as a set.
Labelling: TypeAlias = Callable[[State], Mapping[Hashable, Degree] | Set[Hashable]]


def reached(initial: list[State], moves: Moves, limit: int, sort: str) -> tuple[States, Entries]:
    """The states in the order in which they are met, and their moves."""
    states: list[State] = []
    positions: dict[State, int] = {}

    def meet(state: State) -> int:
        expect("a state", state, Hashable, "hashable")
        if positions.setdefault(state, len(states)) == len(states):
            states.append(state)
        if len(states) > limit:
            raise TooLargeError(f"the rules reach more than the `limit=` of {limit:,} states")
        return positions[state]

    for state in initial:
        meet(state)
    none = {"cost": float("inf"), "element": None}.get(sort, 0)
    rows = []
    for x, state in enumerate(states):
        for move in moves(state):
            if not isinstance(move, Sized) or len(move) != 3:
                raise DataError(f"a move is `(action, target, degree)`, and {state!r} has {move!r}")
            action, target, degree = move
            if degree is not False and degree != none:
                rows.append((x, action, meet(target), degree))
    sources, actions, targets, degrees = ([row[part] for row in rows] for part in range(4))
    codes, names = coded(actions)

    def place(at: int) -> str:
        return f"the move by {actions[at]!r} from {states[rows[at][0]]!r}"

    entries = Entries(
        indices(sources), indices(targets), codes, names, weights(degrees, sort), place
    )
    return States(states), entries


def labelled(states: States, labels: Labelling) -> dict[Hashable, dict[State, Degree]]:
    """The fuzzy set of each proposition."""
    sets: dict[Hashable, dict[State, Degree]] = {}
    for state in states.objects:
        own = labels(state)
        if not isinstance(own, Mapping | Set):
            raise KindError(
                f"`labels=` gives a dict or a set, and for {state!r} it gave {own!r:.40}"
            )
        for name in own:
            sets.setdefault(name, {})[state] = own[name] if isinstance(own, Mapping) else True
    return sets
