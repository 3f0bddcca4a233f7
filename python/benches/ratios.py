"""The package beside the crate and beside its peers, as ratios in one run. It needs cargo.

With files of `head relation tail confidence` rows as arguments, it times queries on those instead.
"""

import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import fuzzy_kripke as fk
import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse as sp
from scipy.optimize import quadratic_assignment

REPEATS = 5
STATES, EDGES = 100_000, 1_000_000
COMPARED, MATCHED, QUERIES = 5000, 1000, 1000


def seconds(call: Callable[[], object]) -> float:
    """The time of one call."""
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def report(
    what: str,
    own: Callable[[], float],
    peer: str,
    other: Callable[[], float],
    repeats: int = REPEATS,
) -> None:
    """Takes turns, so that both meet the same load, and prints the best time of each."""
    ours, theirs = np.min([(own(), other()) for _ in range(repeats)], axis=0)
    print(f"| {what} | {ours:.2f} s | {peer} | {theirs:.2f} s | {ours / theirs:.3g} |", flush=True)


def loading(folder: Path) -> None:
    """A million edges with weights of three decimals."""
    rng = np.random.default_rng(1)
    sources, targets = np.divmod(rng.choice(STATES**2, EDGES, replace=False), STATES)
    weights = rng.integers(1, 1001, EDGES) / 1000
    matrix = sp.csr_array((weights, (sources, targets)), shape=(STATES, STATES))
    frame = pd.DataFrame({"source": sources, "target": targets, "degree": weights})
    named = frame.assign(**{end: "n" + frame[end].astype(str) for end in ("source", "target")})
    for what, table, load in [
        ("`from_matrix`, CSR", frame, partial(fk.Model.from_matrix, matrix)),
        ("`from_pandas`, integers", frame, partial(fk.Model.from_pandas, frame, degree="degree")),
        ("`from_pandas`, strings", named, partial(fk.Model.from_pandas, named, degree="degree")),
    ]:
        table.to_csv(folder / "edges.csv", index=False)
        read = partial(fk.Model.load, folder / "edges.csv")
        report(what, partial(seconds, load), "`load` of its CSV", partial(seconds, read))


def comparing(folder: Path) -> None:
    """A random model and its noisy copy."""
    files = [folder / "left.in", folder / "right.in"]
    for file, noise in zip(files, (0, 2), strict=True):
        fk.Model.random(COMPARED, noise=noise).save(file)
    left, right = (fk.Model.load(file, "lukasiewicz") for file in files)
    manifest = Path(__file__).parents[1] / "Cargo.toml"
    command = ["cargo", "bench", "-q", "--manifest-path", manifest, "--bench", "native", "--"]

    def native(which: int) -> float:
        return float(subprocess.check_output([*command, *files]).split()[which])

    alone = partial(seconds, lambda: fk.compare(left, right))
    report("`compare`", alone, "the Rust call", partial(native, 0))
    whole = partial(seconds, lambda: fk.compare(left, right).to_numpy())
    report("`compare` and `to_numpy`", whole, "the Rust call and `to_matrix`", partial(native, 1))


def matching() -> None:
    """A network with hubs, and a shuffled copy that lacks a twentieth of its edges."""
    rng = np.random.default_rng(1)
    graph = nx.powerlaw_cluster_graph(MATCHED, 8, 0.3, seed=1)
    copy = nx.empty_graph(rng.permutation(MATCHED).tolist())
    copy.add_edges_from(edge for edge in graph.edges if rng.random() > 0.05)
    copy = nx.convert_node_labels_to_integers(copy)
    left, right = fk.Model.from_networkx(graph), fk.Model.from_networkx(copy)
    matrices = nx.to_numpy_array(graph), nx.to_numpy_array(copy)
    peer = partial(seconds, lambda: quadratic_assignment(*matrices, options={"maximize": True}))
    report(
        "`align`",
        partial(seconds, lambda: fk.align(left, right)),
        "scipy's `quadratic_assignment`",
        peer,
        2,
    )
    peer = partial(seconds, lambda: nx.simrank_similarity(graph))
    scores = partial(seconds, lambda: fk.similar(left).to_numpy())
    report("`similar` and `to_numpy`", scores, "networkx's `simrank_similarity`", peer)


def querying(name: str, graph: fk.Model) -> None:
    """A thousand queries from the heads of facts, and the first of them by hand in scipy."""
    facts = graph.to_pandas()
    rows, columns = (pd.Index(graph.states).get_indexer(facts[end]) for end in ("source", "target"))
    best = facts["degree"].groupby([rows, columns]).max()
    ends = best.index.get_level_values(0), best.index.get_level_values(1)
    matrix = sp.csr_array((best.to_numpy(), ends), shape=(len(graph.states),) * 2)
    asked = facts.sample(QUERIES, random_state=1)

    def by_hand() -> None:
        for x in rows[asked.index]:
            first = matrix[[x]]
            second = matrix[first.indices].multiply(first.data[:, None]).tocoo()
            second.col[np.argsort(-second.data)[:10]]

    def ask(shape: str) -> None:
        for x, r, y, _ in asked.itertuples(index=False):
            fk.evaluate(graph, shape.format(x=x, r=r, y=y)).top(10)

    for what, shape in [
        ("two hops", '<.^-><.^->@"{x}"'),
        ("an intersection", '<"{r}"^->@"{x}" & <.^-;.>@"{y}"'),
        ("a star", '<"{r}"^-*>@"{x}"'),
    ]:
        own = partial(seconds, partial(ask, shape))
        report(f"{what}, {name}", own, "two hops in scipy", partial(seconds, by_hand), 2)


if __name__ == "__main__":
    warnings.simplefilter("ignore", fk.DataWarning)
    print("| call | time | against | time | ratio |\n| --- | --- | --- | --- | --- |")
    for file in sys.argv[1:]:
        roles = ["source", "action", "target", "degree"]
        querying(Path(file).stem, fk.Model.load(file, "product", columns=roles, duplicates="max"))
    if sys.argv[1:]:
        sys.exit()
    querying("random", fk.Model.random(STATES, lattice="product"))
    with tempfile.TemporaryDirectory() as scratch:
        loading(Path(scratch))
        comparing(Path(scratch))
    matching()
