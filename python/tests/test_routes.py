"""The same data gives the same model by every route, whatever its type and its layout."""

import subprocess
import sys
import warnings
from decimal import Decimal
from fractions import Fraction

import fuzzy_kripke as fk
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st

STATES = ["a", "b", "c"]


def packed(array):
    """The same numbers, as a column that is not aligned and whose stride is no multiple of them."""
    records = np.zeros(array.shape, dtype=[("pad", "u1"), ("value", array.dtype)])
    records["value"] = array
    return records["value"]


LAYOUTS = [np.array, packed, lambda array: np.flip(np.flip(array).copy())]
# For each type, some weights as a file spells them, and how one becomes a value of that type.
DECIMALS, COUNTS = ["0", "0.1", "0.2", "0.7", "-0.3", "1", "NA"], ["0", "1", "3", "-2"]
TYPES = {
    **{kind: (DECIMALS, float) for kind in ("f2", "f4", ">f4", "f8", ">f8", "Float32", "Float64")},
    **{kind: (COUNTS, int) for kind in ("i1", ">i4", "i8")},
    "Int16": ([*COUNTS, "NA"], int),
    "?": (["True", "False"], lambda text: text == "True"),
    "boolean": (["True", "False", "NA"], lambda text: text == "True"),
    "O": (DECIMALS, np.float32),
    "decimal": (DECIMALS, Decimal),
    "fraction": (DECIMALS, Fraction),
    "text": ([*DECIMALS, "0.0", "1/3", "-20%", "-", "null", "True"], str),
}


def typed(texts, kind, layout):
    convert = TYPES[kind][1]
    values = [None if text == "NA" and kind != "text" else convert(text) for text in texts]
    if kind[0] in "FIb":
        return pd.array(values, dtype=kind)
    return layout(np.array(values, dtype=object if len(kind) > 3 else kind))


def outcome(make):
    with warnings.catch_warnings(action="ignore", category=fk.DataWarning):
        try:
            return set(make().to_pandas().itertuples(index=False, name=None))
        except fk.Error:
            return "refused"


@st.composite
def cases(draw):
    kind = draw(st.sampled_from(sorted(TYPES)))
    options = {
        "duplicates": draw(st.sampled_from(["max", "sum"])),
        "missing": draw(st.sampled_from(["skip", "top"])),
        "signed": draw(st.sampled_from([True, True, False])),
        "rescale": draw(st.sampled_from([None, "max", "max", 30])),
        "lattice": draw(st.sampled_from(["godel", fk.Lattice("product", exact=True)])),
    }
    texts = draw(st.lists(st.sampled_from(TYPES[kind][0]), min_size=9, max_size=9))
    return kind, draw(st.sampled_from(LAYOUTS)), texts, options


@settings(max_examples=250, derandomize=True, deadline=None)
@given(cases(), st.lists(st.integers(0, 8), min_size=9, max_size=9), st.booleans())
def test_edges_give_one_model(case, cells, undirected):
    kind, layout, texts, options = case
    ends = [(STATES[cell // 3], STATES[cell % 3]) for cell in cells]
    values = typed(texts, kind, layout)
    lines = [f"{x},{y},{text}" for (x, y), text in zip(ends, texts, strict=True)]
    file = "\n".join(["source,target,weight", *lines])
    frame = pd.DataFrame(ends, columns=["source", "target"])
    frame = pd.concat([frame, pd.Series(values, dtype=values.dtype, name="w", copy=False)], axis=1)
    graph = nx.MultiGraph() if undirected else nx.MultiDiGraph()
    graph.add_weighted_edges_from((*pair, w) for pair, w in zip(ends, values, strict=True))

    want = outcome(lambda: fk.Model.parse(file, format="csv", undirected=undirected, **options))
    for make in (
        lambda: fk.Model.from_pandas(frame, degree="w", undirected=undirected, **options),
        lambda: fk.Model.from_networkx(graph, **options),
    ):
        assert outcome(make) == want


@settings(max_examples=150, derandomize=True, deadline=None)
@given(cases())
def test_matrices_give_one_model(case):
    kind, layout, texts, options = case
    rows = [typed(texts[at : at + 3], kind, layout) for at in (0, 3, 6)]
    columns = [typed(texts[at::3], kind, layout) for at in range(3)]
    lines = [",".join([x, *texts[3 * at : 3 * at + 3]]) for at, x in enumerate(STATES)]
    file = "\n".join([",a,b,c", *lines])
    series = [pd.Series(it, index=STATES, dtype=it.dtype) for it in columns]
    matrices = [rows, [list(row) for row in rows], pd.concat(series, axis=1, keys=STATES)]
    if isinstance(rows[0], np.ndarray):
        matrices.append(layout(np.array(rows)))
    if kind in ("f4", "f8", "i1", "i8", "?"):
        matrices.append(sp.csc_array(np.array(rows)))

    want = outcome(lambda: fk.Model.parse(file, format="matrix", **options))
    for matrix in matrices:
        assert outcome(lambda it=matrix: fk.Model.from_matrix(it, STATES, **options)) == want


def test_packed_columns_of_names_and_weights():
    # A fault here would end the interpreter.
    script = """
import numpy as np, pandas as pd, fuzzy_kripke as fk
rows = np.array([("a", "b", 0.9, 1), ("b", "c", 0.5, 1)], dtype="O,O,f8,u1")
columns = [pd.Series(rows[name], dtype=rows[name].dtype, copy=False) for name in rows.dtype.names]
print(fk.Model.from_pandas(pd.DataFrame(dict(enumerate(columns)), copy=False), 0, 1, degree=2).to_text())
"""  # noqa: E501
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.split() == ["a", "b", "r", "0.9", "b", "c", "r", "0.5"]


EDGES = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "n": [0, 4]})
PARTLY = nx.DiGraph([(0, 1, {"weight": 0.5}), (1, 2, {})])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fk.Model.from_networkx(PARTLY), r"the edge \(1, 2\) has no weight"),
        (lambda: fk.Model.from_networkx(nx.MultiGraph([(0, 1), (1, 0)])), 'duplicates="sum"'),
        (lambda: fk.Model.from_pandas(EDGES, degree="n", rescale=(-4, 4)), "signed=True"),
        (lambda: fk.Model.from_pandas(EDGES, degree="n", rescale=4), "turned 1 of"),
    ],
)
def test_what_was_asked_for_and_may_surprise_is_named(call, message):
    with pytest.warns(fk.DataWarning, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fk.Model.from_pandas(EDGES, rescale="max"), "`n` holds numbers"),
        (lambda: fk.Model.from_pandas(EDGES, degree=None, labels=EDGES[["n"]] / 4), "numbered"),
        (lambda: fk.Model.from_pandas(pd.DataFrame({"from": [1], "to": ["1"]})), "two states"),
        (lambda: fk.Model.from_matrix(np.eye(2), initial=[0, 1]), "as a set"),
        (lambda: fk.Model.from_matrix(pd.DataFrame(1, [*"ab"], [*"bc"])), "only one side has 'a'"),
    ],
)
def test_what_would_be_dropped_merged_or_invented_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_labels_as_matrices_categories_and_signs():
    want = fk.Model.parse("a 0 0.5\na -1 0.25\nb 1 1")
    features, alone = np.array([[0.5, -0.25], [0, 1]]), np.zeros((2, 2))
    for labels in (features, features.tolist(), sp.dok_array(features.astype("f4"))):
        assert fk.Model.from_matrix(alone, "ab", labels, signed=True) == want
    with pytest.raises(ValueError, match=r"row 0, column 1.*`signed=True`"):
        fk.Model.from_matrix(alone, "ab", features)
    kinds = pd.DataFrame({"kind": ["cat", None], "size": ["0.5", "1"]}, index=["a", "b"])
    for labels in (kinds, kinds.astype("category")):
        model = fk.Model.from_matrix(alone, "ab", labels)
        assert model == fk.Model.parse("a kind=cat 1\na size 0.5\nb size 1")
    twice = {"p": pd.Series([0.9, 0.1], index=["a", "a"])}
    with pytest.raises(ValueError, match="'a' has 'p' twice"):
        fk.Model.from_matrix(alone, "ab", twice)
    assert fk.evaluate(fk.Model.from_matrix(alone, "ab", twice, duplicates="max"), "p")["a"] == 0.9


def test_a_frame_may_have_more_columns_than_rows():
    frame = pd.DataFrame([[0, 0.5, 0.2], [0.1, 0, 0]], index=[1, 2], columns=["1", "2", "muscle"])
    model = fk.Model.from_matrix(frame)
    assert model.states == (1, 2, "muscle")
    assert model.to_text() == fk.Model.parse(frame.to_csv(), format="matrix").to_text()


def test_pairs_in_any_form(tmp_path):
    star, swap = fk.Model.from_matrix([[0, 1, 1], [0, 0, 0], [0, 0, 0]]), np.eye(3)[[0, 2, 1]]
    first = fk.align(star, star, known={1: 2})
    (tmp_path / "known.csv").write_text("from,to\n1,2")
    frame, pairs = first.to_pandas(), [(0, 0), (1, 2), (2, 1)]
    for known in (frame, frame.to_numpy(), first, first.scores, pairs, tmp_path / "known.csv"):
        assert fk.align(star, star, known=known).mapping == dict(pairs)
    headed = pd.DataFrame(swap).iloc[::-1]
    for bound in (swap, swap > 0, swap.tolist(), sp.csr_array(swap), headed, {*pairs}, frame):
        assert list(fk.Relation(bound, star)) == [(*pair, 1) for pair in pairs]
    assert fk.compare_pairs(star, star, np.array([[0, 1], [1, 2]])) == [0, 1]
    costs = fk.Model.from_networkx(nx.DiGraph([(0, 1)]), lattice="cost")
    assert list(fk.Relation(np.array([[False, True], [False, False]]), costs)) == [(0, 1, 0)]
    with pytest.raises(ValueError, match="argwhere"):
        fk.align(star, star, known=swap)


def test_states_of_several_types_come_back_from_frames():
    states = [2**60 + 1, 2**60 + 2, 0.5, None]
    model = fk.Model.from_matrix(np.diag([0.1, 0.2, 0.3, 0.4]), states)
    assert list(model.to_pandas().source) == list(fk.align(model, model).to_pandas().left) == states
    assert list(dict.fromkeys(fk.similar(model).to_pandas().left)) == states


ODD = [None, 3, -0.5, "x", b"x", ["x"], [[1], [2]], {"x": ["y"]}, {1}, np.eye(2), EDGES, EDGES.n]
MODEL = fk.Model.from_matrix([[0, 0.5], [0, 0]], initial={0})
SHARED = "lattice rescale missing duplicates initial"


@pytest.mark.parametrize(
    ("call", "usual", "keywords"),
    [
        (fk.Model.from_matrix, {"matrix": np.eye(2)}, f"states labels {SHARED}"),
        (fk.Model.from_pandas, {"edges": EDGES}, f"source action degree labels {SHARED}"),
        (fk.Model.from_networkx, {"graph": PARTLY}, f"degree action propositions {SHARED}"),
        (fk.Model.parse, {"text": "a b r 1"}, "format columns separator rename encoding missing"),
        (fk.Model.load, {"path": "none"}, "initial_from names propositions duplicates rescale"),
        (fk.compare, {"left": MODEL}, "right within rows depth hide relation direction tolerance"),
        (fk.align, {"left": MODEL, "right": MODEL}, "known within top memory timeout threads"),
        (fk.compare_pairs, {"left": MODEL, "right": MODEL, "pairs": []}, ""),
        (fk.check, {"left": MODEL, "right": MODEL, "candidate": {}}, ""),
        (fk.explain, {"left": MODEL, "right": MODEL, "x": 0, "u": 1}, ""),
        (fk.evaluate, {"model": MODEL, "formula": "1"}, ""),
        (fk.minimize, {"model": MODEL}, "keep depth"),
        (fk.compare(MODEL).at_least, {"level": 1}, ""),
        (fk.compare(MODEL).top, {"count": 2}, ""),
        (MODEL.to_text, {}, "format initial_as"),
    ],
)
@pytest.mark.filterwarnings("ignore::fuzzy_kripke.DataWarning")
def test_odd_arguments_are_taken_or_get_an_error_of_ours(call, usual, keywords):
    bare = []
    for keyword in [*usual, *keywords.split()]:
        for odd in ODD:
            try:
                call(**usual | {keyword: odd})
            except fk.Error:
                pass
            except Exception as error:
                bare.append(f"{keyword}={odd!r:.20}: {error!r:.80}")
    assert bare == []


def test_a_sparse_frame_keeps_its_precision_and_a_list_is_no_label():
    frame = pd.DataFrame.sparse.from_spmatrix(sp.csr_matrix(np.array([[0, 0.7], [0, 0]], "f4")))
    assert fk.Model.from_matrix(frame).to_text() == "0 1 r 0.7\n"
    with pytest.raises(ValueError, match="several"):
        fk.Model.from_matrix(frame, labels={"p": {0: [0.1, 0.2]}})
