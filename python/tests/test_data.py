"""Data in and out, and what is said of bad data."""

import math
import pickle
from fractions import Fraction

import fuzzy_kripke as fk
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

TRUST = np.array([[0, 0.7], [0.1, 0]])
EDGES = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "w": [0.5, 1]}, index=[5, 3])


def edges(model):
    return list(model.to_pandas().itertuples(index=False, name=None))


@pytest.mark.parametrize(
    "matrix",
    [
        TRUST.tolist(),
        *(TRUST.astype(kind) for kind in ("f2", "f4", ">f4", ">f8", "O")),
        TRUST.astype(str).astype(np.longdouble),
        np.asfortranarray(TRUST),
        TRUST[::-1, ::-1].copy()[::-1, ::-1],
        sp.csr_matrix(TRUST).todense(),
        pd.DataFrame(TRUST).iloc[:, ::-1],
        *(sp.coo_array(TRUST).asformat(layout) for layout in ("csr", "csc", "lil", "dok", "dia")),
        sp.coo_array(([0.2, 0.5, 0.1, 0], ([0, 0, 1, 1], [1, 1, 0, 1]))),
        [[0, Fraction(7, 10)], [0.1, 0]],
    ],
)
def test_matrices_of_any_layout_and_type(matrix):
    assert edges(fk.Model.from_matrix(matrix)) == [(0, "r", 1, 0.7), (1, "r", 0, 0.1)]
    exact = fk.Model.from_matrix(matrix, lattice=fk.Lattice("godel", exact=True))
    assert exact.to_pandas().degree.tolist() == [Fraction(7, 10), Fraction(1, 10)]


def test_counts_booleans_and_costs():
    both = {"n": np.array([[0, 4], [1, 0]], dtype="u1"), "w": TRUST.astype("f4")}
    assert [e[3] for e in edges(fk.Model.from_matrix(both, rescale="max"))] == [
        1,
        0.175,
        0.25,
        0.025,
    ]
    assert edges(fk.Model.from_matrix(TRUST > 0.5)) == [(0, "r", 1, 1)]
    assert edges(fk.Model.from_matrix([[1 + 2e-16]])) == [(0, "r", 0, 1)]
    costs = fk.Model.from_matrix([[math.inf, 3], [0, math.inf]], lattice="cost")
    assert edges(costs) == [(0, "r", 1, 3), (1, "r", 0, 0)]
    assert edges(fk.Model.from_networkx(nx.DiGraph([(0, 1)]), lattice="cost")) == [(0, "r", 1, 0)]


def test_nodes_come_back_as_themselves():
    nodes = [1, "1", "1#2", (0, 0), frozenset("a"), "\udc80", ""]
    graph = nx.path_graph(nodes)
    graph.nodes[1]["p"] = True
    model = fk.Model.from_networkx(graph, propositions=["p"], initial={(0, 0): 0.5})
    assert list(model.states) == list(model.to_networkx()) == nodes
    assert (model.initial, fk.evaluate(model, "p")["1"]) == ({(0, 0): 0.5}, 0)
    assert fk.align(model, model).mapping == {x: x for x in nodes}
    assert fk.similar(model).to_pandas().left.unique().tolist() == nodes
    again = fk.Model.from_networkx(
        model.to_networkx(), action="action", propositions="p", initial=model.initial
    )
    assert again == model
    with pytest.raises(KeyError, match="no state '0', but there is 0"):
        fk.compare(fk.Model.from_matrix(TRUST))["0", 0]


def test_frames_and_their_labels():
    wide = pd.DataFrame({"p": [0.5, 0.25], "q": [True, False]}, index=["a", "lone"])
    long = pd.DataFrame(
        [("a", "p", 0.5), ("lone", "p", 0.25), ("a", "q", 1)],
        columns=["state", "proposition", "degree"],
    )
    want = fk.Model.parse("a b r 0.5\nb c r 1\na p 0.5\nlone p 0.25\na q 1")
    frames = [EDGES, EDGES.convert_dtypes(), EDGES.astype({"source": "category", "w": "Float32"})]
    for frame, labels in zip(frames, [wide, long, {"p": wide.p, "q": {"a"}}], strict=True):
        assert fk.Model.from_pandas(frame, degree="w", labels=labels) == want
    gap = EDGES.assign(w=[None, 4]).convert_dtypes()
    for missing, kept in [("skip", []), ("top", [("a", "r", "b", 1)])]:
        model = fk.Model.from_pandas(gap, degree="w", missing=missing, rescale=(0, 5))
        assert edges(model) == [*kept, ("b", "r", "c", 0.8)]
    assert len(edges(fk.Model.from_pandas(EDGES, degree=None, undirected=True))) == 4


def frame(**changes):
    return lambda: fk.Model.from_pandas(EDGES.assign(**changes), degree="w")


def graph(*listed, **keywords):
    return lambda: fk.Model.from_networkx(nx.MultiGraph(list(listed)), **keywords)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (frame(w=[1, math.nan]), 'row 3: the degree is nan; `missing="skip"`'),
        (frame(w=[1, 7]), "row 3: the degree `7.0` is outside.*`rescale=`"),
        (frame(w=[1, "high"]), "row 3: the degree `high`"),
        (frame(w=[1, math.inf]), "row 3: the degree `inf`"),
        (frame(target=["b", None]), "row 3 has no 'target'; leave it out"),
        (frame(source="a", target="b"), "row 3: .* 1 here but 0.5 at row 5; `duplicates="),
        (lambda: fk.Model.from_pandas(EDGES, source="from"), "`source=`: none of"),
        (graph((0, 1, {"weight": 1}), (1, 0, {"weight": 0.2})), r"edge \(0, 1\).*`duplicates="),
        (graph((0, 1, {"weight": None})), r"edge \(0, 1\): the degree is None"),
        (graph((0, 1, {"weight": 9}), rescale=5), r"edge \(0, 1\): expected a weight from 0 to 5"),
        (graph((0, 1), action="kind"), "`action=`: none of .* are 'kind'"),
        (graph((0, 1), degree="trust"), "`degree=`: none of .* are 'trust'"),
        (graph((0, 1, {"k": 1}), (0, 1, {"k": "1"}), action="k"), "the same name"),
        (graph(), "empty"),
        (lambda: fk.Model.from_matrix([[0, 0], [-1, 0]]), "row 1, column 0"),
        (lambda: fk.Model.from_matrix(np.ma.masked_equal(TRUST, 0.7)), "row 0, column 1"),
        (lambda: fk.Model.from_matrix([[0, 1]]), "square"),
        (lambda: fk.Model.from_matrix([[0, 1], [0]]), "differ in length"),
        (lambda: fk.Model.from_matrix([[1j]]), "real numbers"),
        (lambda: fk.Model.from_matrix(TRUST, "aa"), "'a' is listed twice"),
        (lambda: fk.Model.from_matrix(TRUST, "abc"), "3 states"),
        (lambda: fk.Model.from_matrix(TRUST, labels={"p": [0, 2]}), "label 'p', state 1"),
        (lambda: fk.Model.from_matrix(TRUST, labels={"p": [1]}), "each of the 2 states"),
        (lambda: fk.Model.parse("a,b\nc,d", format="csv"), "`columns=`"),
        (lambda: fk.Model.parse("a b r 7"), "line 1.*`rescale=`"),
        (lambda: fk.Model.random(-1), "`states=`"),
        (lambda: fk.Lattice("yager:0"), "Yager"),
        (lambda: fk.compare(fk.Model.random(20), relation="sim"), "`relation=`"),
        (lambda: fk.compare(fk.Model.random(20), fk.Model.random(20, lattice="P")), "differ"),
        (lambda: fk.evaluate(fk.Model.random(20), "<a0"), "column 4"),
    ],
)
def test_bad_data_is_named_with_its_cure(call, message):
    with pytest.raises(ValueError, match=message) as caught:
        call()
    again = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(again, fk.Error) and str(again) == str(caught.value)


@pytest.mark.parametrize("name", ["m.in", "m.csv", "m.tsv.gz", "m.json", "m.graphml"])
def test_files_read_back(tmp_path, name):
    model = fk.Model.parse('"New York" b go 0.5\nb p 1/4\nalone')
    model.save(tmp_path / name)
    assert fk.Model.load(tmp_path / name) == model


def test_automata_pictures_and_missing_files(tmp_path):
    words = fk.Model.parse("p-0\na,p-0->q\nq", "boolean", format="ba")
    with pytest.warns(fk.DataWarning, match="RABIT.*`Model.renumbered`"):
        words.save(tmp_path / "m.ba")
    assert words.to_text("dot").startswith("digraph")
    assert fk.Model.parse('des (0,1,2)\n(0,"i",1)', format="aut", rename={"i": "tau"}).actions == (
        "tau",
    )
    with pytest.raises(FileNotFoundError) as caught:
        fk.Model.load(tmp_path / "none.csv")
    assert pickle.loads(pickle.dumps(caught.value)).filename == str(tmp_path / "none.csv")


@pytest.mark.parametrize(
    "lattice",
    [
        "product",
        "cost",
        "godel:11",
        fk.Lattice("L", exact=True),
        fk.Lattice.ordinal_sum({(0, 0.5): "yager:2"}),
    ],
)
def test_everything_pickles(lattice):
    model = fk.Model.from_matrix(
        sp.csr_array(TRUST), [(0, 1), "x"], {"p": [0.2, 0.9]}, lattice=lattice, initial={"x"}
    )
    z, net = fk.compare(model, relation="simulation"), fk.Net.from_models(model)
    kept = [model, fk.minimize(model), fk.explain(model, model, "x", (0, 1)), model.lattice]
    *again, z2, net2 = pickle.loads(pickle.dumps([*kept, z, net]))
    assert again == kept and again[1].mapping == kept[1].mapping
    assert list(z2) == list(z) and fk.greatest_marking(net2) == fk.greatest_marking(net)


def test_fractions_of_any_length():
    tiny = Fraction(1, 7**6000)
    model = fk.Model.from_matrix(
        [[0, 0], [0, 0]], labels={"p": [1, tiny]}, lattice=fk.Lattice("P", exact=True)
    )
    assert fk.compare(model)[0, 1] == tiny


def test_names_stay_text_in_a_notebook():
    name = "<img src=x onerror=alert(1)>"
    model = fk.Model.from_matrix({name: TRUST}, [name, "b"], {name: {name}})
    found = pickle.loads(pickle.dumps(fk.align(model, model)))
    for shown in (
        model,
        fk.compare(model),
        found,
        found.scores,
        fk.explain(model, model, name, "b"),
    ):
        assert "<img" not in shown._repr_html_() and "&lt;img" in shown._repr_html_()


def test_numpy_takes_a_relation_for_its_matrix():
    z = fk.compare(fk.Model.parse("a p 1\nb p 1/2", fk.Lattice("product", exact=True)))
    assert np.asarray(z, dtype=float).tolist() == [[1, 0.5], [1, 1]]


@pytest.mark.parametrize("load", [fk.Model.from_networkx, fk.Model.from_pandas])
def test_data_of_another_kind_is_named(load):
    with pytest.raises(TypeError, match="ndarray"):
        load(np.eye(2))


@pytest.mark.parametrize("dtype", [object, "string[python]"])
def test_strings_of_any_length_stay_apart(dtype):
    names = ["a", "a\0", "é" * 7, "x" * 15, "x" * 16, "x" * 16 + "y", "x" * 16 + "z"]
    edges = list(zip(names, names[::-1], strict=True))
    frame = pd.DataFrame(edges, columns=["source", "target"], dtype=object)
    model = fk.Model.from_pandas(frame.astype(dtype))
    assert model.states == tuple(frame.source)
    assert list(model.to_networkx().edges()) == list(zip(frame.source, frame.target, strict=True))


def test_a_notebook_draws_a_small_model_and_finds_a_relations_pairs():
    assert fk.Model.parse("a b r 0.5\nb b r 1\nc p 1")._repr_html_().count("<circle") == 3
    large = fk.Model.random(100)
    assert "<svg" not in large._repr_html_()
    shown = fk.Relation({("s77", "s93"): 0.5}, large)._repr_html_()
    assert "s93" in shown[: shown.index("</svg>")] and "s93 (0.5)" in shown
    assert "Every pair is 0" in fk.Relation({}, large)._repr_html_()


def test_words_are_minimised_by_no_relation():
    with pytest.raises(ValueError, match="`relation`"):
        fk.minimize(
            fk.Model.from_matrix(TRUST, initial={0}), language=True, relation="bisimulation"
        )
