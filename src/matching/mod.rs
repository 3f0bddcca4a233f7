//! Scores and alignments, for noisy data. `docs/matching.md` has the definitions.
//!
//! | file | what |
//! | --- | --- |
//! | [`job`] | a question behind the door |
//! | [`network`], [`channel`], [`table`] | the models and the scores as plain numbers |
//! | [`operator`], [`moves`], [`labels`], [`workers`] | one round |
//! | [`similarity`], [`scores`] | rounds that give scores |
//! | [`competition`], [`assignment`], [`gauge`], [`lookalikes`], [`attempt`] | rounds that give partners |
//! | [`search`], [`jury`], [`luck`], [`actions`], [`sides`], [`alignment`] | several such attempts, and the result |

mod actions;
mod alignment;
mod assignment;
mod attempt;
mod channel;
mod competition;
mod gauge;
mod job;
mod jury;
mod labels;
mod lookalikes;
mod luck;
mod moves;
mod network;
mod operator;
mod scores;
mod search;
mod sides;
mod similarity;
mod table;
mod workers;

pub use alignment::{ActionMatch, Alignment, Dispute, Match, Rival};
use job::Job;
pub use scores::Scores;
use sides::Wishes;

#[cfg(doc)]
use crate::Error;
use crate::door::Door;
use crate::error::Result;
use crate::fuzzy::{FuzzyRelation, StateIndex, StateKey};
use crate::kind::MoveDirection;
use crate::lattice::ResiduatedLattice;
use crate::model::KripkeModel;
use crate::settings::Settings;
use crate::util::both::Both;

/// Scores or aligns the states of two models. It is made by [`Solver::matcher`](crate::Solver::matcher),
/// and has that solver's direction, depth and budgets.
///
/// Unless the solver was given a direction, transitions are followed both ways. The lattice's
/// operations play no part: degrees count as the numbers that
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
    wishes: Wishes,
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
            wishes: Wishes::default(),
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

    /// Has an alignment keep up to `count` [candidates](Alignment::candidates) for each left state: its
    /// partner, and then the runners-up. It changes no partner. Scores do not take this.
    pub fn top(self, count: usize) -> Self {
        Self { wishes: Wishes { top: Some(count), ..self.wishes }, ..self }
    }

    /// Says that the models name their actions differently. An alignment then matches the actions by the
    /// known pairs and by those that it is soon sure of, and [reports](Alignment::actions) them. Scores do
    /// not take this.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel, Solver};
    ///
    /// let m: KripkeModel<Godel> = "ann bob mother 1\ncat dan mother 1\nann cat knows 1".parse()?;
    /// let m2: KripkeModel<Godel> = "2 1 child 1\n4 3 child 1\n1 3 friend 1".parse()?;
    /// let alignment = Solver::new().matcher(&m, &m2).match_actions().align_with([("ann", "1"), ("bob", "2")])?;
    /// assert_eq!(alignment.get("dan")?.unwrap().right, "4");
    /// let first = &alignment.actions()[0];
    /// assert_eq!((&*first.left, &*first.right, first.is_converse), ("mother", "child", true));
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    pub fn match_actions(self) -> Self {
        Self { wishes: Wishes { matches_actions: true, ..self.wishes }, ..self }
    }

    /// The scores of all pairs.
    ///
    /// # Errors
    ///
    /// [Those of every call](Matcher#errors).
    pub fn scores(&self) -> Result<Scores> {
        self.enter()?.scores()
    }

    /// The scores of some left `states`. Only the rows that they reach within the depth are computed.
    ///
    /// # Errors
    ///
    /// [Those of every call](Matcher#errors).
    pub fn scores_of(&self, states: impl IntoIterator<Item = impl StateKey>) -> Result<Scores> {
        let left = self.models[0];
        let asked: Vec<StateIndex> =
            states.into_iter().map(|x| left.states().index_of(x)).collect::<Result<_>>()?;
        self.enter()?.scores_of(&asked)
    }

    /// One partner for each state, as far as there are any with a label in common. Swapping the models
    /// gives the same pairs.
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
        let [left, right] = self.models.map_both(KripkeModel::states);
        let known = known.into_iter().map(|(x, u)| Ok([left.index_of(x)?, right.index_of(u)?]));
        self.enter()?.align(&known.collect::<Result<Vec<_>>>()?)
    }

    fn enter(&self) -> Result<Job<'_>> {
        let Self { models: [left, right], direction, is_one_way, wishes, ref settings, .. } = *self;
        let (door, models) = Door::with_models(left, right)?;
        let bound = self.bound.map(|bound| door.pack_relation(bound)).transpose()?;
        Ok(Job { models, bound, direction, is_one_way, wishes, settings })
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;
    use crate::Godel;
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
