//! The formula that describes one state completely, down to a depth.
//!
//! ```text
//! χ(x, 0)     = ⋀ p(x) → p
//! χ(x, k + 1) = χ(x, 0) ∧ ⋀ (w → ⟨a⟩χ(y, k)) ∧ ⋀ₐ [a] ⋁ w ⊗ χ(y, k)    over the moves x –a,w→ y
//! ```
//!
//! Simulation drops the boxes, and bisimulation adds `p → p(x)`.

use super::effort::{Bounded, Effort};
use super::writer::{Style, Writer};
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::logic::Modality;
use crate::logic::dag::Dag;
use crate::settings::View;
use crate::simulation::conditions::Conditions;
use crate::util::IndexSet;
use crate::util::names::Names;
use crate::util::sort::sort_by;

/// About what a node of the formula takes while it is written.
const NODE_BYTES: usize = 200;

pub(super) fn characteristic(
    conditions: &Conditions<'_>,
    root: StateIndex,
    depth: usize,
    view: &View,
    effort: &Effort<'_>,
) -> Bounded<Dag<Grade>> {
    let Conditions { lattice, kind, models: [model, other], .. } = *conditions;
    let propositions = united([&model.propositions, &other.propositions]);
    let actions = united([&model.actions, &other.actions]);

    // The states after each number of moves.
    let (mut layers, mut nodes) = (vec![IndexSet::from_iter([root])], 0);
    while let Some(last) = layers.last().filter(|last| layers.len() <= depth && !last.is_empty()) {
        let next: IndexSet<_> = last
            .iter()
            .flat_map(|x| &model.graph.moves[x.index()])
            .map(|step| step.state)
            .collect();
        // Each state will be at least one node.
        nodes += next.len();
        effort.hold(next.len() * NODE_BYTES)?;
        effort.spend(last.iter().map(|x| 1 + model.graph.moves[x.index()].len()).sum())?;
        layers.push(next);
    }

    // Its only computed constants would be products, which a generator may round beyond repair.
    let style = if conditions.claim.may_need_scale() { Style::Sturdy } else { Style::Short };
    let (mut writer, mut below) = (Writer::new(lattice, style), foldhash::HashMap::default());
    for (moves_made, layer) in layers.iter().enumerate().rev() {
        let mut here = foldhash::HashMap::default();
        for &x in layer {
            let mut parts = Vec::new();
            for label in &model.graph.labels[x.index()] {
                let proposition = writer.proposition(model.proposition_name(label.proposition));
                parts.push(writer.at_least(model.degree(label.degree), proposition));
            }
            for name in propositions.iter().filter(|_| kind.is_symmetric()) {
                let (degree, proposition) =
                    (model.label(x, model.proposition_id(name)), writer.proposition(name));
                parts
                    .extend((degree != lattice.one()).then(|| writer.at_most(proposition, degree)));
            }
            for step in model.graph.moves[x.index()].iter().filter(|_| moves_made < depth) {
                let diamond = writer.modal(
                    Modality::Diamond,
                    model.action_name(step.action),
                    [below[&step.state]],
                );
                parts.push(writer.at_least(model.degree(step.degree), diamond));
            }
            for name in actions.iter().filter(|_| moves_made < depth && kind.has_back()) {
                // A state of the given models can stay where it is by `τ*`. Only a root, which was added to the
                // seen model, cannot, and `[τ*]0` would be 0 even there.
                let mut successors = model.successors(x, model.action_id(name)).peekable();
                if successors.peek().is_none() && view.is_silence(name) {
                    continue;
                }
                let ways: Vec<_> =
                    successors.map(|(y, degree)| writer.scale(degree, below[&y])).collect();
                parts.push(writer.modal(Modality::Box, name, ways));
            }
            here.insert(x, writer.gather(Modality::Diamond, parts));
            let more = writer.dag.len().saturating_sub(nodes);
            nodes += more;
            effort.hold(more * NODE_BYTES)?;
            effort.spend(1 + more + model.graph.moves[x.index()].len())?;
        }
        below = here;
    }
    Ok(writer.finish(below[&root]))
}

/// The names of both models, in order and each once.
fn united([own, other]: [&Names; 2]) -> Vec<&str> {
    let mut names: Vec<&str> = own.iter().chain(other.iter()).collect();
    sort_by(&mut names, Ord::cmp);
    names.dedup();
    names
}
