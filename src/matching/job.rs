//! What a [`Matcher`](super::Matcher) was asked, behind the [door](crate::door).

use super::network::{Network, Rank, number};
use super::operator::{Bound, Question};
use super::sides::{Sides, Wishes};
use super::{Alignment, Scores, similarity};
use crate::door::{GivenModel, Unscaled};
use crate::error::{Error, Result};
use crate::fuzzy::{Domain, FuzzyRelation, StateIndex};
use crate::kind::{MoveDirection, RelationKind};
use crate::lattice::Godel;
use crate::model::Operands;
use crate::model::graph::reachable;
use crate::question::{self, Choice};
use crate::settings::Settings;
use crate::util::both::Both;
use crate::util::groups::Groups;

/// The rounds of a similarity, unless the solver has a depth.
const DEFAULT_DEPTH: usize = 8;

pub(super) struct Job<'a> {
    pub models: Operands<Unscaled>,
    pub bound: Option<FuzzyRelation<Unscaled>>,
    pub direction: MoveDirection,
    pub is_one_way: bool,
    pub wishes: Wishes,
    pub settings: &'a Settings,
}

impl Job<'_> {
    pub fn scores(&self) -> Result<Scores> {
        self.scores_on(self.models.left())
    }

    pub fn scores_of(&self, asked: &[StateIndex]) -> Result<Scores> {
        let [left, right] = self.models.both();
        if asked.is_empty() {
            return Ok(Scores(FuzzyRelation::from_rows(
                Godel,
                &Domain::new([""; 0]),
                right.states(),
                |_| Vec::new(),
            )));
        }
        let reached = reachable(
            &self.direction.turn(left.clone())?.graph.moves,
            asked.to_vec(),
            Some(self.depth()),
        );
        let part = left.restricted(left.states().indices().filter(|x| reached[x.index()]))?;
        self.scores_on(&part)?.rows(asked.iter().map(|&x| left.states().name_of(x)))
    }

    pub fn align(&self, known: &[[StateIndex; 2]]) -> Result<Alignment> {
        self.admit(question::Question::Align)?;
        if self.wishes.top == Some(0) {
            return Err(Error::invalid("option", "the top of an alignment is at least 1"));
        }
        let (networks, bound) = self.numbers(self.models.left())?;
        let models = self.models.both();
        let mut partners = models.map_both(|model| vec![None; model.states().len()]);
        for states in known {
            let ranks = [0, 1].map_both(|side| networks[side].ranks[states[side].index()]);
            for (side, other) in [(0, ranks[1]), (1, ranks[0])] {
                if *partners[side][ranks[side].index()].get_or_insert(other) != other {
                    let name = models[side].states().name_of(states[side]);
                    return Err(Error::invalid(
                        "known pairs",
                        format!("`{name}` has two partners"),
                    ));
                }
            }
        }
        let Self { direction, settings, wishes, .. } = *self;
        Sides { models, networks, bound, known: partners, direction, settings, is_turned: false }
            .align(wishes)
    }

    fn depth(&self) -> usize {
        self.settings.depth.unwrap_or(DEFAULT_DEPTH)
    }

    /// `left` is the left model, or a part of it.
    fn scores_on(&self, left: &GivenModel) -> Result<Scores> {
        self.admit(question::Question::Score)?;
        let (networks, bound) = self.numbers(left)?;
        let Self { direction, settings, .. } = *self;
        let question = Question { networks: &networks, bound: bound.as_ref(), direction, settings };
        let table = similarity::scores(question, self.depth(), self.is_one_way)?;
        Ok(Scores::of(table, networks, [left.states(), self.models.right().states()]))
    }

    fn admit(&self, question: question::Question) -> Result<()> {
        // To score one way is what simulation means here.
        let is_meant = self.is_one_way && self.settings.kind == RelationKind::Simulation;
        let kind = if is_meant { RelationKind::default() } else { self.settings.kind };
        question.admit(&Settings { kind, ..self.settings.clone() })?;
        question.refuse_any(&[
            (Choice::OneWay, self.is_one_way),
            (Choice::Top, self.wishes.top.is_some()),
            (Choice::MatchActions, self.wishes.matches_actions),
        ])
    }

    /// The models and the bound as plain numbers.
    fn numbers(&self, left: &GivenModel) -> Result<([Network; 2], Option<Bound>)> {
        let networks = Network::pair([left, self.models.right()])?;
        let bound = self
            .bound
            .as_ref()
            .map(|bound| self.ranked(bound, left.states(), &networks))
            .transpose()?;
        Ok((networks, bound))
    }

    /// The part of `bound` on the `rows`, in the order of the networks.
    fn ranked(
        &self,
        bound: &FuzzyRelation<Unscaled>,
        rows: &Domain,
        [left, right]: &[Network; 2],
    ) -> Result<Bound> {
        let (lattice, control) = (self.models.left().lattice(), &self.settings.control);

        bound
            .left()
            .names()
            .try_for_each(|name| self.models.left().states().index_of(name).map(drop))?;
        let rank = |name| Ok(right.ranks[self.models.right().states().index_of(name)?.index()]);
        let columns: Vec<Rank> = bound.right().names().map(rank).collect::<Result<_>>()?;
        let (mut ranked, mut growth) = (Groups::new(), control.growth("the bound"));
        for &state in &left.states {
            control.poll()?;
            let entries = bound.left().index_of(rows.name_of(state)).map(|x| bound.row_entries(x));
            let entries = entries.unwrap_or_default().into_iter().map(|(u, most)| {
                // Only a degree of 0 forbids a pair.
                Ok((columns[u.index()], (number(lattice, &most)? as f32).max(f32::MIN_POSITIVE)))
            });
            ranked.try_push("the bound", entries.collect::<Result<_>>()?)?;
            growth.reach(2 * size_of_val(ranked.items()))?;
        }
        Ok(ranked)
    }
}
