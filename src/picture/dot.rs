//! Graphviz. Nodes are numbered, and names appear only inside quoted labels.

use super::escaped;
use crate::lattice::ResiduatedLattice;
use crate::model::KripkeModel;
use crate::net::MinimaxNet;

const STYLE: &str = "  rankdir=LR;\n  node [fontname=Helvetica, fontsize=12];\n  edge [fontname=Helvetica, fontsize=11];\n";

/// A quoted label of several lines. Graphviz reads entities and backslashes even inside quotes.
fn label(lines: impl IntoIterator<Item = String>) -> String {
    let escape = |c| match c {
        '"' => Some("\\\""),
        '\\' => Some("\\\\"),
        '&' => Some("&amp;"),
        _ => None,
    };
    let lines: Vec<String> = lines.into_iter().map(|line| escaped(&line, escape)).collect();
    format!("label=\"{}\"", lines.join("\\n"))
}

impl<L: ResiduatedLattice> KripkeModel<L> {
    /// The model in Graphviz's DOT language, with each state's labels under its name. An arrow from a
    /// dot leads to each initial state.
    pub fn to_dot(&self) -> String {
        let mut dot = format!("digraph model {{\n{STYLE}  node [shape=box, style=rounded];\n");
        for ((x, name), labels) in self.states().names().enumerate().zip(self.graph.labels.iter()) {
            let labels = labels.iter().map(|l| {
                format!("{}: {}", self.proposition_name(l.proposition), self.degree(l.degree))
            });
            dot += &format!("  s{x} [{}];\n", label([name.into()].into_iter().chain(labels)));
        }
        for &(x, degree) in &self.initial {
            let (x, degree) = (x.index(), self.degree(degree));
            let text = label((*degree != self.lattice().one()).then(|| degree.to_string()));
            dot += &format!("  i{x} [shape=point];\n  i{x} -> s{x} [{text}];\n");
        }
        for (x, step) in self.graph.moves.pairs() {
            let text = format!("{}: {}", self.action_name(step.action), self.degree(step.degree));
            dot += &format!("  s{x} -> s{} [{}];\n", step.state.index(), label([text]));
        }
        dot + "}\n"
    }
}

impl<L: ResiduatedLattice> MinimaxNet<L> {
    /// The net in Graphviz's DOT language. As in the paper, min-nodes are boxes with their limits,
    /// and the edges into them are dashed.
    pub fn to_dot(&self) -> String {
        let mut dot = format!("digraph net {{\n{STYLE}");
        for (node, limit) in self.min_nodes() {
            let text = format!("{}: {limit}", self.min_name(node).unwrap_or_default());
            dot += &format!("  min{} [shape=box, {}];\n", node.index(), label([text]));
        }
        for node in self.max_nodes() {
            dot += &format!(
                "  max{} [shape=plain, {}];\n",
                node.index(),
                label(self.max_name(node).map(String::from))
            );
        }
        for (from, to, degree) in self.min_to_max_edges() {
            dot += &format!(
                "  min{} -> max{} [{}];\n",
                from.index(),
                to.index(),
                label([degree.to_string()])
            );
        }
        for (from, to, degree) in self.max_to_min_edges() {
            dot += &format!(
                "  max{} -> min{} [style=dashed, {}];\n",
                from.index(),
                to.index(),
                label([degree.to_string()])
            );
        }
        dot + "}\n"
    }
}
