//! What is seen under a view, as programs over the actions that the models were given with.

use std::borrow::Cow;

use super::View;
use crate::door::GivenModel;
use crate::lattice::grade::Grade;
use crate::logic::Op;
use crate::logic::dag::{Dag, NodeId};
use crate::util::IndexSet;

pub(crate) struct Programs<'a> {
    /// The actions that look like each visible one. The hidden ones are under `None`.
    alike: foldhash::HashMap<Option<Cow<'a, str>>, IndexSet<&'a str>>,
}

impl<'a> Programs<'a> {
    pub fn new(view: &'a View, given: [&'a GivenModel; 2]) -> Self {
        let mut alike = foldhash::HashMap::<_, IndexSet<_>>::default();
        for action in given.iter().flat_map(|model| model.actions()) {
            alike.entry(view.visible(action)).or_default().insert(action);
        }
        alike
            .entry(None)
            .or_insert_with(|| view.hidden.iter().take(1).map(String::as_str).collect());
        Self { alike }
    }

    /// Adds the union of the actions of which `name` is seen.
    pub fn visible(&self, name: &str, dag: &mut Dag<Grade>) -> NodeId {
        union(&self.alike[&Some(name.into())], dag)
    }

    /// Adds `τ*`.
    pub fn silence(&self, dag: &mut Dag<Grade>) -> NodeId {
        let hidden = union(&self.alike[&None], dag);
        dag.add(Op::Star, &[hidden])
    }
}

fn union(names: &IndexSet<&str>, dag: &mut Dag<Grade>) -> NodeId {
    let union = names.iter().fold(None, |before, &name| {
        let action = dag.add(Op::Action(name.into()), &[]);
        Some(before.map_or(action, |before| dag.add(Op::Choice, &[before, action])))
    });
    union.expect("what is seen is seen of some action")
}
