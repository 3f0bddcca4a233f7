//! Models with fewer states or fewer moves, made without a look at any name.

use std::sync::Arc;

use super::KripkeModel;
use super::degrees::Degrees;
use super::graph::{ActionId, DegreeId, Graph, Label, Move, PropositionId};
use crate::error::Result;
use crate::fuzzy::Classes;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::util::groups::Groups;
use crate::util::memory;
use crate::util::names::Names;

impl<L: ResiduatedLattice> KripkeModel<L> {
    /// The model of the `classes`, each with the name and the labels of its first state. It has the moves of that, or
    /// those `of_all` its states, and is as initial as any. The degrees of this model must all be different.
    pub(crate) fn quotient(&self, classes: &Classes, of_all: bool) -> Result<Self>
    where
        L: ResiduatedLattice<Value = Grade>,
    {
        /// What a class takes with its name, and an entry in a list that doubles.
        const BYTES: [usize; 2] = [80, 2 * size_of::<Move>()];

        if classes.merges_none() {
            return Ok(self.clone());
        }
        let (count, graph) = (classes.firsts.len(), &self.graph);
        let states =
            self.states.indices().filter(|&x| of_all || classes.firsts[classes.of(x).index()] == x);
        let members = Groups::collect(count, states.map(|x| (classes.of(x).index(), x)));
        let mut growth = memory::Growth::new("the reduced model", None);
        let (mut degrees, mut own) = (Degrees::new(&self.lattice, &self.degrees), Vec::new());
        let (mut labels, mut moves) = (Groups::new(), Groups::new());
        for members in members.iter() {
            labels.push(graph.labels[members[0].index()].iter().copied());
            let mut tidy = 0;
            for x in members {
                own.extend(
                    graph.moves[x.index()]
                        .iter()
                        .map(|&step| Move { state: classes.of(step.state), ..step }),
                );
                // The members of a class have much the same moves.
                if own.len() > 2 * tidy + 256 {
                    degrees.tidy(&mut own);
                    tidy = own.len();
                }
            }
            degrees.tidy(&mut own);
            moves.push(own.drain(..));
            growth.reach(
                count * BYTES[0] + (labels.items().len() + moves.items().len()) * BYTES[1],
            )?;
        }
        let mut initial = vec![DegreeId::default(); count];
        for &(x, degree) in &self.initial {
            initial[classes.of(x).index()] = degrees.join(initial[classes.of(x).index()], degree);
        }
        let mut model = degrees.finish(self, Graph::new(labels, moves));
        model.states = self.states.part(classes.firsts.iter().copied());
        model.initial =
            model.states.indices().zip(initial).filter(|it| it.1.index() != 0).collect();
        Ok(model)
    }
    /// The model with the moves that are `kept`, by their positions, and without the names that nothing then has.
    pub(crate) fn pruned(mut self, kept: Option<&[bool]>) -> Self {
        prune(&mut self.graph, kept, [&mut self.propositions, &mut self.actions]);
        self
    }
}

fn prune(graph: &mut Arc<Graph>, kept: Option<&[bool]>, [propositions, actions]: [&mut Names; 2]) {
    if let Some(kept) = kept.filter(|kept| kept.contains(&false)) {
        let (mut moves, mut kept) = (Groups::with_capacity(graph.len(), 0), kept.iter());
        graph
            .moves
            .iter()
            .for_each(|own| moves.push(own.iter().copied().filter(|_| kept.next() == Some(&true))));
        *graph = Graph::new(graph.labels.clone(), moves).into();
    }
    // Returns the new position of each name, unless all are used.
    let drop_unused = |names: &mut Names, used: &mut dyn Iterator<Item = usize>| {
        let (mut is_used, mut unused) = (vec![false; names.len()], names.len());
        while unused > 0
            && let Some(at) = used.next()
        {
            unused -= usize::from(!std::mem::replace(&mut is_used[at], true));
        }
        let old = std::mem::take(names);
        *names = old.iter().zip(&is_used).filter(|it| *it.1).map(|it| it.0).collect();
        (unused > 0)
            .then(|| Vec::from_iter(old.iter().map(|name| names.position(name).unwrap_or(0))))
    };
    let of_labels = drop_unused(
        propositions,
        &mut graph.labels.items().iter().map(|it| it.proposition.index()),
    );
    let of_moves =
        drop_unused(actions, &mut graph.moves.items().iter().map(|it| it.action.index()));
    if of_labels.is_some() || of_moves.is_some() {
        let new = |all: &Option<Vec<usize>>, old: usize| all.as_ref().map_or(old, |all| all[old]);
        let labels = graph.labels.converted(|&it| Label {
            proposition: PropositionId::new(new(&of_labels, it.proposition.index())),
            ..it
        });
        let moves = graph.moves.converted(|&it| Move {
            action: ActionId::new(new(&of_moves, it.action.index())),
            ..it
        });
        *graph = Graph::new(labels, moves).into();
    }
}
