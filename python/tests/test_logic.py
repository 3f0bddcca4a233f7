"""Fixpoints, queries, their results and their evidence."""

import pickle
from fractions import Fraction

import fuzzy_kripke as fk
import numpy as np
import pandas as pd
import pytest

TRIPS = fk.Model.parse("ann rome go 0.9\nann oslo go 0.4\nbob oslo go 1\noslo rainy 1", "product")


@pytest.mark.parametrize(
    "given",
    [
        {"rainy": {"rome": 0.75}},
        {"rainy": [0, 0.75, 0, 0]},
        pd.DataFrame({"rainy": [0.75]}, index=["rome"]),
        pd.DataFrame({"state": ["rome"], "proposition": ["rainy"], "degree": [0.75]}),
        {"rainy": fk.evaluate(TRIPS, "0.75 * @rome")},
    ],
)
def test_given_takes_what_labels_does_and_replaces_a_label(given):
    found = fk.evaluate(TRIPS, "<go^->@ann * ~rainy", given=given)
    assert found == {"ann": 0, "rome": 0.225, "oslo": 0.4, "bob": 0}
    assert found.top(9) == [("oslo", 0.4), ("rome", 0.225)]


def test_an_empty_given_set_also_replaces_a_label():
    for nowhere in (set(), {}, {"oslo": False}, fk.evaluate(TRIPS, "0")):
        assert fk.evaluate(TRIPS, "rainy", given={"rainy": nowhere}).top() == []


def test_what_is_given_is_checked():
    with pytest.raises(KeyError, match="paris"):
        fk.evaluate(TRIPS, "p", given={"p": {"paris": 1}})
    with pytest.raises(ValueError, match="rome"):
        fk.evaluate(TRIPS, "p", given={"p": {"rome": 2}})
    with pytest.raises(KeyError, match="nobody"):
        fk.evaluate(TRIPS, "@nobody")


def test_a_result_is_a_mapping_with_a_short_print():
    model = fk.Model.from_matrix(np.eye(500, k=1) / 2, lattice=fk.Lattice("product", exact=True))
    found = fk.evaluate(model, "<r^-*>@497")
    assert len(found) == 500 and found[499] == Fraction(1, 4) and found.get("x") is None
    assert dict(found) == found == pickle.loads(pickle.dumps(found))
    assert found.to_pandas()[498] == found.to_numpy()[498] == found.at_least(0.5)[498]
    assert len(repr(found)) < 100 and "497" in repr(found) and "497" in found._repr_html_()


def test_evidence_has_the_users_states_and_the_value():
    def moves(n):
        return [("up", (n[0] + 1, "x"), 0.9 * (n[0] < 2)), ("reset", (0, "x"), n[0] == 1)]

    model = fk.Model.explore([(0, "x")], moves, lambda n: {"top"} if n[0] == 2 else set())
    assert model.states == ((0, "x"), (1, "x"), (2, "x")) and model.initial == {(0, "x"): 1}
    why = fk.evidence(model, "EG ~top", (0, "x"))
    assert why.degree == fk.evaluate(why, "EG 1")[0, "x"] == 0.9
    assert [hop.action for hop in why.path + why.cycle] == ["up", "reset"]
    assert pickle.loads(pickle.dumps(why)).cycle == why.cycle
    with pytest.raises(MemoryError, match="limit"):
        fk.Model.explore([0], lambda n: [("up", n + 1, 1)], limit=50)


def test_an_evaluation_keeps_to_its_budgets():
    model = fk.Model.random(20_000, lattice="product")
    with pytest.raises(TimeoutError):
        fk.evaluate(model, "EG p0", timeout=0)
    with pytest.raises(MemoryError):
        fk.evaluate(model, "EG p0", memory="10k")
