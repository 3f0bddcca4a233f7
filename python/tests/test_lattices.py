"""Users' own lattices."""

import math
from collections import Counter

import fuzzy_kripke as fk
import numpy as np
import pytest


def compared(lattice):
    models = (fk.Model.random(40, degrees=10, noise=noise, lattice=lattice) for noise in (0, 1))
    return fk.compare(*models, relation="simulation", depth=3).to_numpy()


def test_a_generator_is_called_once_for_each_degree():
    calls = Counter()

    def generator(degree):
        calls[degree] += 1
        return (1 - degree) ** 2

    own = compared(fk.Lattice.generated(generator, lambda cost: 1 - math.sqrt(cost)))
    assert len(np.unique(own)) > 5 and np.allclose(own, compared("yager:2"))
    assert set(calls.values()) == {1}


def test_a_generator_may_have_no_value_at_zero():
    own = fk.Lattice.generated(lambda a: -math.log(a), lambda cost: math.exp(-cost))
    assert np.allclose(compared(own), compared("product"))
    halves = [fk.Lattice.ordinal_sum({(0.5, 1): part}) for part in (own, "product")]
    assert np.allclose(*map(compared, halves))


def test_what_a_generator_raises_comes_through():
    def generator(degree):
        if degree == 0.123457:
            raise LookupError("mine")
        return 1 - degree

    own = fk.Lattice.generated(generator, lambda cost: 1 - cost)
    with pytest.raises(LookupError, match="mine"):
        fk.compare(fk.Model.parse("a b r 0.123457\nb b r 1", own))
    with pytest.raises(fk.Error):
        fk.Lattice.generated(lambda a: a, lambda cost: cost)


def test_a_finite_lattice_need_not_be_a_chain():
    names = ["none", "ann", "bob", "both"]
    table = [[names[i & j] for j in range(4)] for i in range(4)]
    order = [("none", "ann"), ("none", "bob"), ("ann", "both"), ("bob", "both")]
    lattice = fk.Lattice.from_table(names, table, order)
    model = fk.Model.from_matrix([["ann", 0], [0, "bob"]], lattice=lattice)
    assert fk.compare(model, relation="simulation").to_numpy().tolist() == [
        ["both", "bob"],
        ["ann", "both"],
    ]
    with pytest.raises(ValueError, match="numbers"):
        fk.similar(model)
