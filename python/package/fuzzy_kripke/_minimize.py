"""Smaller models."""

from typing import Unpack

from . import _native
from ._model import Model, pair_of
from ._options import Solving, options
from ._states import State


class Minimized(Model):
    """A model that `minimize` made. Its `mapping` has the state that stands for each old one.

    >>> fk.minimize(fk.Model.parse("a c r 1\\nb c r 1")).mapping
    {'a': 'a', 'c': 'c', 'b': 'a'}
    """

    mapping: dict[State, State]


def minimize(
    model: Model, *, crisp: bool = False, language: bool = False, **solving: Unpack[Solving]
) -> Minimized:
    """A smaller model, in which the formulas that the `relation` preserves keep their degrees.

    `crisp` merges only the states that are crisply bisimilar, which is fast on huge models.
    `language` keeps only what each word is worth from the initial states, and has no mapping.

    >>> fk.minimize(fk.Model.parse("a c r 1\\nb c r 1"), relation="simulation").states
    ('a', 'c')
    """
    model, _ = pair_of(model, None)
    if crisp:
        solving.setdefault("relation", "bisimulation")
    with options(solving, crisp=crisp) as chosen:
        native, images = _native.minimize(model._held, language, chosen)
    reduced = Minimized._of(native, model.lattice, model._states.named(native.names()))
    reduced.mapping = (
        {} if language else dict(zip(model.states, reduced._states.at(images), strict=True))
    )
    return reduced
