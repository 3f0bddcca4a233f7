//! Takes a formula and a model through the [door](crate::door).

use std::sync::Arc;

use super::dag::Dag;
use super::subject::Subject;
use super::term::Term;
use super::{Evidence, Formula, Program};
use crate::door::{Door, SPOTS};
use crate::error::Result;
use crate::fuzzy::{Column, FuzzyRelation, FuzzySet, StateIndex};
use crate::lattice::grade::Grade;
use crate::lattice::{ResiduatedLattice, member, same_lattice};
use crate::model::KripkeModel;
use crate::settings::Settings;
use crate::util::memory;

/// The propositions of one call.
pub(crate) type Given<'a, L> = &'a [(&'a str, &'a FuzzySet<L>)];

/// The subject with the `given` propositions. It stands apart, so that a program that gives none compiles none of it.
fn with_given<'a, L: ResiduatedLattice>(
    door: &Door<L>,
    mut subject: Subject<'a>,
    given: Given<'a, L>,
) -> Result<Subject<'a>> {
    for (name, set) in given {
        same_lattice(door.outer(), set.lattice())?;
        let entries = set.entries_in(subject.states)?.into_iter();
        let entries = entries.map(|(state, degree)| (state, door.pack(&degree))).collect();
        subject.given.push((name, Column::Sparse { rest: door.lattice().zero(), entries }));
    }
    Ok(subject)
}

fn unpack<L: ResiduatedLattice>(
    door: &Door<L>,
    model: &KripkeModel<L>,
    values: &Column<Grade>,
) -> FuzzySet<L> {
    FuzzySet::of(model.lattice().clone(), model.states().clone(), values.map(|it| door.unpack(it)))
}

fn enter<L: ResiduatedLattice, T>(
    term: &Term<L::Value>,
    model: &KripkeModel<L>,
    answer: impl FnOnce(&Door<L>, Subject<'_>, Dag<Grade>) -> Result<T>,
) -> Result<T> {
    memory::guarded(|| {
        let door = Door::new(model.lattice());
        let spots = model.degrees.iter().step_by(model.degrees.len().div_ceil(SPOTS).max(1));
        door.lattice().check_laws(&[&Vec::from_iter(spots.map(|degree| door.pack(degree)))])?;
        let subject = Subject::new(model, door.lattice(), |degree| door.pack(degree));
        answer(&door, subject, pack(&door, term)?)
    })
}

/// The term with its constants as grades. They must be elements of the door's lattice.
fn pack<L: ResiduatedLattice>(door: &Door<L>, term: &Term<L::Value>) -> Result<Dag<Grade>> {
    let mut fault = None;
    let dag = Dag::try_of(term, |constant| match member(door.outer(), constant.clone()) {
        Ok(constant) => door.pack(&constant),
        Err(error) => {
            fault.get_or_insert(error);
            door.lattice().zero()
        }
    })?;
    fault.map_or(Ok(dag), |fault| Err(fault.into()))
}

impl<L: ResiduatedLattice> Formula<L> {
    pub(super) fn own_values(&self, model: &KripkeModel<L>) -> Result<FuzzySet<L>> {
        enter(&self.0, model, |door, subject, dag| {
            Ok(unpack(door, model, &subject.evaluate(&dag, &Settings::default())?))
        })
    }

    pub(crate) fn values(
        &self,
        model: &KripkeModel<L>,
        given: Given<'_, L>,
        settings: &Settings,
    ) -> Result<FuzzySet<L>> {
        enter(&self.0, model, |door, subject, dag| {
            Ok(unpack(door, model, &with_given(door, subject, given)?.evaluate(&dag, settings)?))
        })
    }

    pub(crate) fn evidence(
        &self,
        model: &KripkeModel<L>,
        given: Given<'_, L>,
        state: StateIndex,
        settings: &Settings,
    ) -> Result<Evidence<L>> {
        enter(&self.0, model, |door, subject, dag| {
            Evidence::find(door, (model, &with_given(door, subject, given)?), &dag, state, settings)
        })
    }

    pub(crate) fn unpacked(door: &Door<L>, dag: &Dag<Grade>) -> Self {
        Self(dag.to_term(|constant| door.unpack(constant)))
    }
}

impl<L: ResiduatedLattice> Program<L> {
    /// The relation that the program denotes.
    ///
    /// # Errors
    ///
    /// As for [`Formula::evaluate`].
    pub fn evaluate(&self, model: &KripkeModel<L>) -> Result<FuzzyRelation<L>> {
        // Each row starts from a proposition that the program does not name.
        let start = self.propositions().concat() + "′";
        enter(&self.0, model, |door, subject, dag| {
            let mut subject: Subject<'_> = subject;
            subject.given.push((&start, Column::constant(door.lattice().zero())));
            let (rows, states) = (Arc::new(subject.relation(dag)?), model.states());
            Ok(door.unpack_relation(&FuzzyRelation::of(
                door.lattice().clone(),
                states,
                states,
                rows,
            )))
        })
    }
}
