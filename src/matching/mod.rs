//! Scores and alignments, for noisy data. `docs/matching.md` has the definitions.
//!
//! | file | what |
//! | --- | --- |
//! | [`network`], [`channel`], [`table`] | the models and the scores as plain numbers |
//! | [`operator`], [`moves`], [`labels`], [`crew`] | one round |
//! | [`similarity`], [`scores`] | rounds that give scores |
//! | [`competition`], [`assignment`], [`lookalikes`], [`alignment`] | rounds that give partners |

mod alignment;
mod assignment;
mod channel;
mod competition;
mod crew;
mod labels;
mod lookalikes;
mod moves;
mod network;
mod operator;
mod scores;
mod similarity;
mod table;

pub use alignment::{Alignment, Match};
use network::{Network, Rank, number};
use operator::{Bound, Question};
pub use scores::Scores;

use crate::error::{Error, Result};
use crate::fuzzy::{Domain, FuzzyRelation, StateIndex, StateKey};
use crate::kind::MoveDirection;
use crate::lattice::{Godel, ResiduatedLattice, same_lattice};
use crate::model::KripkeModel;
use crate::model::graph::reachable;
use crate::settings::Settings;
use crate::util::groups::Groups;

/// The rounds of a similarity, unless the solver has a depth.
const DEFAULT_DEPTH: usize = 8;

/// Scores or aligns the states of two models. It is made by [`Solver::matcher`](crate::Solver::matcher),
/// and has that solver's direction, depth and budgets.
///
/// Unless the solver was given a direction, transitions are followed both ways. Its relation and
/// tolerance play no part, and neither do the lattice's operations: degrees count as the numbers that
/// [`to_f64`](ResiduatedLattice::to_f64) gives.
///
/// ```
/// use fuzzy_kripke::{Godel, KripkeModel, Solver};
///
/// let m: KripkeModel<Godel> = "hub a r 1\nhub b r 1\nhub c r 0.3".parse()?;
/// let solver = Solver::new();
/// assert!(solver.matcher(&m, &m).align()?.get("b")?.unwrap().confidence <= 0.5);
/// let alignment = solver.matcher(&m, &m).align_with([("a", "b")])?;
/// assert_eq!(alignment.get("b")?.unwrap().right, "a");
///
/// let scores = solver.depth(1).matcher(&m, &m).one_way().scores_of(["a", "c"])?;
/// assert_eq!((scores.get("c", "a")?, scores.get("a", "c")?), (1.0, 0.3));
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
///
/// # Errors
///
/// Each call that computes can fail with:
///
/// - [`Error::NotNumeric`], if the degrees are not numbers in `[0, 1]`;
/// - [`Error::DifferentLattices`], or [`Error::UnknownState`] for a state that its model lacks;
/// - [`Error::Invalid`], for an option that the call does not take;
/// - [`Error::TooLarge`], [`Error::Deadline`] or [`Error::Cancelled`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Matcher<'a, L: ResiduatedLattice> {
    models: [&'a KripkeModel<L>; 2],
    bound: Option<&'a FuzzyRelation<L>>,
    direction: MoveDirection,
    is_one_way: bool,
    settings: Settings,
}

impl<'a, L: ResiduatedLattice> Matcher<'a, L> {
    pub(crate) fn new(
        models: [&'a KripkeModel<L>; 2],
        direction: Option<MoveDirection>,
        settings: Settings,
    ) -> Self {
        Self {
            models,
            bound: None,
            direction: direction.unwrap_or(MoveDirection::Both),
            is_one_way: false,
            settings,
        }
    }

    /// Scores how much of what the left state does the right one can do, whatever else it does. An
    /// alignment does not take this.
    pub fn one_way(self) -> Self {
        Self { is_one_way: true, ..self }
    }

    /// Lets no pair score more than it has in `bound`, in any round. States match by name, and a pair
    /// that `bound` lacks is never aligned.
    pub fn within(self, bound: &'a FuzzyRelation<L>) -> Self {
        Self { bound: Some(bound), ..self }
    }

    /// The scores of all pairs.
    ///
    /// # Errors
    ///
    /// [Those of every call](Matcher#errors).
    pub fn scores(&self) -> Result<Scores> {
        self.scores_on(self.models[0])
    }

    /// The scores of some left `states`. Only the rows that they reach within the depth are computed.
    ///
    /// # Errors
    ///
    /// [Those of every call](Matcher#errors).
    pub fn scores_of(&self, states: impl IntoIterator<Item = impl StateKey>) -> Result<Scores> {
        let [left, right] = self.models;
        let asked: Vec<StateIndex> =
            states.into_iter().map(|x| left.states().index_of(x)).collect::<Result<_>>()?;
        if asked.is_empty() {
            return Ok(Scores(FuzzyRelation::from_rows(
                Godel,
                &Domain::new([""; 0]),
                right.states(),
                |_| Vec::new(),
            )));
        }
        let reached =
            reachable(&self.direction.turn(left)?.graph.moves, asked.clone(), Some(self.depth()));
        let part = left.restricted(left.states().indices().filter(|x| reached[x.index()]))?;
        self.scores_on(&part)?.rows(asked.iter().map(|&x| left.states().name_of(x)))
    }

    /// One partner for each state, as far as there are any with a label in common.
    ///
    /// # Errors
    ///
    /// [Those of every call](Matcher#errors).
    pub fn align(&self) -> Result<Alignment> {
        self.align_with([("", ""); 0])
    }

    /// The same, keeping the `known` pairs whatever their labels and their bound.
    ///
    /// # Errors
    ///
    /// [Those of every call](Matcher#errors), and [`Error::Invalid`] if a state has two known partners.
    pub fn align_with(
        &self,
        known: impl IntoIterator<Item = (impl StateKey, impl StateKey)>,
    ) -> Result<Alignment> {
        if self.is_one_way || self.settings.depth.is_some() {
            return Err(Error::invalid(
                "option",
                "an alignment is not one-way, and takes no depth",
            ));
        }
        let question = self.question(self.models[0])?;
        let domains = self.models.map(KripkeModel::states);
        let mut partners = domains.map(|domain| vec![None; domain.len()]);
        for (x, u) in known {
            let states = [domains[0].index_of(x)?, domains[1].index_of(u)?];
            let ranks = [0, 1].map(|side| question.networks[side].ranks[states[side].index()]);
            for (side, other) in [(0, ranks[1]), (1, ranks[0])] {
                if *partners[side][ranks[side].index()].get_or_insert(other) != other {
                    let name = domains[side].name_of(states[side]);
                    return Err(Error::invalid(
                        "known pairs",
                        format!("`{name}` has two partners"),
                    ));
                }
            }
        }
        Alignment::find(&question, &partners[0], domains)
    }

    fn depth(&self) -> usize {
        self.settings.depth.unwrap_or(DEFAULT_DEPTH)
    }

    /// `left` is the left model, or a part of it.
    fn scores_on(&self, left: &KripkeModel<L>) -> Result<Scores> {
        let question = self.question(left)?;
        let table = similarity::scores(&question, self.depth())?;
        Ok(Scores::of(table, question.networks, [left.states(), self.models[1].states()]))
    }

    fn question(&self, left: &KripkeModel<L>) -> Result<Question<'_>> {
        let Self { models: [_, right], direction, is_one_way, ref settings, .. } = *self;
        same_lattice(left.lattice(), right.lattice())?;
        if settings.crisp {
            return Err(Error::invalid("option", "scores and alignments are never crisp"));
        }
        settings.validate()?;
        let networks = Network::pair([left, right])?;
        let bound =
            self.bound.map(|bound| self.ranked(bound, left.states(), &networks)).transpose()?;
        Ok(Question { networks, bound, direction, is_one_way, settings })
    }

    /// The part of `bound` on the `rows`, in the order of the networks.
    fn ranked(
        &self,
        bound: &FuzzyRelation<L>,
        rows: &Domain,
        [left, right]: &[Network; 2],
    ) -> Result<Bound> {
        let (lattice, control) = (self.models[0].lattice(), &self.settings.control);
        same_lattice(lattice, bound.lattice())?;
        bound
            .left()
            .names()
            .try_for_each(|name| self.models[0].states().index_of(name).map(drop))?;
        let rank = |name| Ok(right.ranks[self.models[1].states().index_of(name)?.index()]);
        let columns: Vec<Rank> = bound.right().names().map(rank).collect::<Result<_>>()?;
        let (mut ranked, mut growth) = (Groups::new(), control.growth("the bound"));
        for &state in &left.states {
            control.poll()?;
            let entries = bound.left().index_of(rows.name_of(state)).map(|x| bound.row_entries(x));
            let entries = entries.unwrap_or_default().into_iter().map(|(u, most)| {
                // Only a degree of 0 forbids a pair.
                Ok((columns[u.index()], (number(lattice, &most)? as f32).max(f32::MIN_POSITIVE)))
            });
            ranked.push(entries.collect::<Result<Vec<_>>>()?);
            growth.reach(2 * size_of_val(ranked.items()))?;
        }
        Ok(ranked)
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;
    use crate::settings::Overrides;

    #[test]
    fn threads_instruction_sets_and_the_order_of_lines_change_no_bit() {
        let recipe = crate::RandomModel::new()
            .states(70)
            .transitions(210)
            .actions(2)
            .propositions(2)
            .labels(60)
            .degrees(3);
        let texts = [0, 1].map(|noise| recipe.noise(noise).generate(Godel).unwrap().to_string());
        let run = |threads: usize, level| {
            let [left, right] = texts.each_ref().map(|text| {
                let mut lines: Vec<&str> = text.lines().collect();
                lines.rotate_left(40 * threads);
                lines.join("\n").parse::<KripkeModel<Godel>>().unwrap()
            });
            let overrides =
                Overrides { parallel: Some(true), level: Some(level), ..Overrides::default() };
            let matcher =
                Matcher::new([&left, &right], None, Settings { overrides, ..Settings::default() });
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let (scores, alignment) =
                pool.install(|| (matcher.scores().unwrap(), matcher.align().unwrap()));
            (
                scores,
                alignment
                    .to_string()
                    .lines()
                    .map(String::from)
                    .collect::<std::collections::BTreeSet<_>>(),
            )
        };
        let first = run(1, Level::new());
        assert_eq!(run(3, Level::baseline()), first);
        #[cfg(target_arch = "x86_64")]
        assert_eq!(run(2, Level::new().as_avx2().map_or(Level::new(), Level::Avx2)), first);
    }
}
