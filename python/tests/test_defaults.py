"""With no keyword, data means what it does in a file, or it is refused."""

import fuzzy_kripke as fk
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
from fuzzy_kripke import Model

FRAMES = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
ENDS = {"From": ["a", "a"], "to": ["b", "b"]}


def test_a_rival_names_what_settles_it():
    half = np.array([[0, 0.9, 0.2, 0], [0, 0, 0.5, 0.7], [0.3, 0, 0, 1], [0.6, 0.4, 0, 0]])
    both = np.kron(np.eye(2), half)
    left, right = Model.from_matrix(both), Model.from_matrix(both * 0.9 + 0.05 * (both > 0))
    with pytest.warns(fk.DataWarning, match="confirm some of these"):
        found = fk.align(left, right)
    state, candidates = next(iter(found.disputes.items()))
    assert candidates == (found.mapping[state], found.rival_mapping[state]) and state in candidates
    assert min(fk.align(left, right, known={state: state}).confidence.values()) > 0.9


@FRAMES
def test_any_frame_goes_by_the_headings_of_files(frame):
    edges = ENDS | {"type": ["x", None], "score": [0.2, 0.5], "direction": ["Undirected", None]}
    assert Model.from_pandas(frame(edges)) == Model.parse("a b x 0.2\nb a x 0.2\na b r 0.5")
    for unused, cure in [({"how": ["x", "y"]}, "action='how'"), ({"n": [1, 2]}, "degree=")]:
        with pytest.raises(ValueError, match=cure):
            Model.from_pandas(frame(ENDS | unused))
    m = Model.from_matrix(
        frame({"a": [0.0, 0.5], "b": [0, 0]}) if frame is not pd.DataFrame else [[0, 0], [0.5, 0]],
        "ab",
    )
    pairs = frame({"index": [7], "right": ["a"], "left": ["b"], "degree": [0.5]})
    assert list(fk.Relation(pairs, m)) == [("b", "a", 0.5)] and fk.compare_pairs(m, m, pairs) == [0]
    labels = frame({"node": ["a", "b"], "property": ["p", "q"], "value": [0.1, 0.2]})
    assert Model.from_matrix(np.zeros((2, 2)), "ab", labels) == Model.parse("a p 0.1\nb q 0.2")


@pytest.mark.parametrize("lattice", ["product", "cost", fk.Lattice("godel", exact=True)])
def test_a_model_comes_back_equal(lattice):
    text = "x y a 0.5\nx y b 0.25\ny initial 0.7\nalone\n#! initial x 0.5"
    m, plain = Model.parse(text, lattice), Model.parse(text[:20], lattice)
    assert Model.from_networkx(m.to_networkx().copy()) == m == Model.parse(m.to_text(), lattice)
    assert Model.from_pandas(plain.to_pandas()) == plain != m
    assert m != Model.parse(text.replace("initial x", "initial y"), lattice)


def test_what_could_be_meant_two_ways_is_refused():
    ring, costs = pd.DataFrame({"source": [2, 0, 1], "target": [0, 1, 2]}), [[0, 5], [0, 0]]
    partly = nx.DiGraph([(0, 1, {"weight": 3}), (1, 2, {})])
    for cure, call in {
        "a dict": lambda: Model.from_pandas(ring, labels={"p": np.array([1.0, 0, 0])}),
        "missing=": lambda: Model.from_matrix(costs, lattice="cost"),
        "skip": lambda: Model.from_networkx(partly, rescale="max"),
        "action='key'": lambda: Model.from_networkx(nx.MultiDiGraph([(0, 1, "a"), (0, 1, "b")])),
        "states=": lambda: Model.from_matrix(pd.DataFrame(costs, ["a", "b"], ["a", "c"])),
    }.items():
        with pytest.raises(ValueError, match=cure):
            call()
    blocks = scipy.sparse.csr_array(costs).tobsr(blocksize=(2, 2))
    for matrix, missing in [(blocks, None), (costs, "skip")]:
        assert Model.from_matrix(matrix, lattice="cost", missing=missing).to_text() == "0 1 r 5\n"


def test_words_and_encodings_are_pythons():
    m = Model.from_matrix(np.zeros((2, 2)), labels={"region": ["NA", "EU"], "strand": ["-", "+"]})
    assert m.propositions == ("region=EU", "region=NA", "strand=+", "strand=-")
    for name in ("latin-1", "utf-8-sig", "cp850", "utf-16-le"):
        assert Model.parse("café y r 1".encode(name), encoding=name).states == ("café", "y")


def test_hidden_steps_are_hinted_at_and_written_as_tau():
    m = Model.parse('des (0,3,3)\n(0,"pick(1)",1)\n(0,i,2)\n(1,a,2)', format="aut")
    with pytest.warns(fk.DataWarning, match="`i` was compared"):
        fk.compare_models(m, Model.parse("des (0,0,1)", format="aut"), hide="pick")
    assert '"tau"' in fk.minimize(m, hide="pick").renumbered().to_text("aut")
