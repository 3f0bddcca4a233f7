"""Smaller models."""

from collections.abc import Iterable
from typing import Unpack

from . import _native
from ._errors import DataError
from ._model import Model, pair_of
from ._options import Solving, options
from ._states import State


class Minimized(Model):
    """A model that `minimize` made. Its `mapping` has the state that stands for each old one.

    >>> fk.minimize(fk.Model.parse("a c r 1\\nb c r 1")).mapping
    {'a': 'a', 'c': 'c', 'b': 'a'}
    """

    mapping: dict[State, State]

    @property
    def model(self) -> Model:
        """The smaller model alone, as the crate's `Minimized::model` gives it."""
        return Model._of(self._held, self._lattice, self._states, self._hidden)


def minimize(
    model: Model,
    *,
    crisp: bool = False,
    language: bool = False,
    traces: bool = False,
    keep: Iterable[State] | None = None,
    depth: int | None = None,
    **solving: Unpack[Solving],
) -> Minimized:
    """A smaller model, in which the formulas that the `relation` preserves keep their degrees.

    `crisp` merges only the states that are crisply bisimilar, which is fast on huge models.
    `language` keeps only what each finite word is worth from the initial states, and has no
    mapping; with `traces`, every state accepts. With `keep`, formulas keep their degrees only at
    those states, which alone are mapped. With `depth`, only the formulas of that modal depth do.

    >>> fk.minimize(fk.Model.parse("a c r 1\\nb c r 1"), relation="simulation").states
    ('a', 'c')
    """
    model, _ = pair_of(model, None)
    if crisp:
        solving.setdefault("relation", "bisimulation")
    if language and keep is not None:
        raise DataError("`language=True` keeps no state, and so takes no `keep=`")
    kept = None if keep is None else sorted(model._states.some(keep, "keep"))
    with options(solving, depth, crisp, [model]) as chosen:
        native, images = _native.minimize(model._held, (bool(language), bool(traces)), kept, chosen)
    reduced = Minimized._of(native, model.lattice, model._states.named(native.names()), chosen.hide)
    states = model.states
    mapped = states if kept is None else [states[x] for x in kept]
    reduced.mapping = {} if language else dict(zip(mapped, reduced._states.at(images), strict=True))
    return reduced
