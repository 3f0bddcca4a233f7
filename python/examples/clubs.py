"""Compares and aligns two social networks that networkx ships, and plots both in clubs.png."""

import warnings

import fuzzy_kripke as fk
import matplotlib.pyplot as plt
import networkx as nx

graphs = nx.karate_club_graph(), nx.les_miserables_graph()
club, novel = (
    fk.Model.from_networkx(graph, rescale="max", lattice="lukasiewicz") for graph in graphs
)

# The guarantee: how far does each character have ties as strong as each member's, two steps out?
z = fk.compare(club, novel, relation="simulation", depth=2)

# The ranking: who has whose place? These networks are unrelated, so the fit may be bad.
with warnings.catch_warnings(action="ignore", category=fk.DataWarning):
    found = fk.align(club, novel)
print(found)

figure, (heat, drawing) = plt.subplots(1, 2, figsize=(15, 6), layout="constrained")
figure.colorbar(heat.imshow(z.to_numpy(), aspect="auto"), label="degree of simulation")
heat.set(xlabel="character of Les Misérables", ylabel="member of the karate club")
colours = [found.scores[member, found.mapping[member]] for member in club.states]
places = nx.kamada_kawai_layout(graphs[0], weight=None)
nx.draw(
    graphs[0],
    places,
    drawing,
    labels=found.mapping,
    node_color=colours,
    cmap="YlGn",
    vmin=0,
    vmax=1,
    edge_color="lightgrey",
    font_size=8,
)
drawing.set_title("each member's character; darker pairs agree more")
figure.savefig("clubs.png")
