//! The result of an alignment.

use std::fmt;

use super::Scores;
use crate::error::Result;
use crate::fuzzy::{Domain, FuzzyRelation, StateIndex, StateKey};
use crate::lattice::{Degree, Godel};
use crate::text::tab_field;
use crate::util::groups::Groups;

/// One pair of an [`Alignment`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Match<'a> {
    /// The left state.
    pub left: &'a str,
    /// Its partner.
    pub right: &'a str,
    /// How far their labels agree, times the share of their moves that the alignment preserves.
    pub score: f64,
    /// How clearly this partner won, and how far other attempts bear that out, from 0 to 1. Among `k`
    /// states that cannot be told apart it is at most `1/k`.
    pub confidence: f64,
    /// 1 for a partner, and from 2 on for the [runners-up](Alignment::candidates).
    pub rank: usize,
}

/// An action of the left model, and the one of the right model that was found to stand for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ActionMatch {
    /// The left action.
    pub left: String,
    /// The right action.
    pub right: String,
    /// Whether they run opposite ways, as `parent` and `child` do.
    pub is_converse: bool,
    /// The number of transitions between known or sure pairs that both have.
    pub shared: usize,
}

/// Another alignment that does about as well, as a mirror image does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rival {
    /// The share of the weight that it [preserves](Alignment::preserved).
    pub preserved: f64,
    /// How many pairs of the alignment it lacks.
    pub changed: usize,
}

/// A state on which an alignment and its [`Rival`] differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dispute<'a> {
    /// The left state.
    pub left: &'a str,
    /// Its partner in the alignment, and that in the rival.
    pub candidates: [&'a str; 2],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub state: StateIndex,
    pub score: f64,
    pub confidence: f64,
    pub rank: usize,
}

/// Which state of one model is which of another: at most one partner for each state.
///
/// It is a good guess, and no guarantee. It prints as one `left⇥right⇥score⇥confidence` line for each
/// of its [candidates](Self::candidates).
///
/// ```
/// use fuzzy_kripke::{Godel, KripkeModel, align};
///
/// let m: KripkeModel<Godel> = "a b r 0.9\nb c r 0.4\nc a r 0.7".parse()?;
/// let m2: KripkeModel<Godel> = "1 2 r 0.45\n2 3 r 0.7\n3 1 r 0.8".parse()?;
/// let alignment = align(&m, &m2)?;
/// assert_eq!(alignment.iter().map(|pair| pair.right).collect::<Vec<_>>(), ["3", "1", "2"]);
/// assert!(alignment.preserved() > 0.9 && !alignment.fits_badly());
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Alignment {
    pub(super) domains: [Domain; 2],
    /// For each left state, its partner if it has one, and then the runners-up.
    pub(super) candidates: Groups<Candidate>,
    pub(super) preserved: f64,
    pub(super) has_failed: bool,
    pub(super) rival: Option<Rival>,
    pub(super) rival_pairs: Vec<[StateIndex; 2]>,
    pub(super) actions: Vec<ActionMatch>,
}

impl Alignment {
    /// The states of the left model.
    pub fn left(&self) -> &Domain {
        &self.domains[0]
    }

    /// The states of the right model.
    pub fn right(&self) -> &Domain {
        &self.domains[1]
    }

    /// The pair of a left state, if it has a partner.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownState`](crate::Error::UnknownState) if there is no such state.
    pub fn get(&self, left: impl StateKey) -> Result<Option<Match<'_>>> {
        Ok(self.at(self.left().index_of(left)?))
    }

    fn partner(&self, left: StateIndex) -> Option<&Candidate> {
        self.candidates[left.index()].first().filter(|first| first.rank == 1)
    }

    fn at(&self, left: StateIndex) -> Option<Match<'_>> {
        Some(self.named(left, self.partner(left)?))
    }

    fn named(&self, left: StateIndex, candidate: &Candidate) -> Match<'_> {
        let Candidate { state, score, confidence, rank } = *candidate;
        let (left, right) = (self.left().name_of(left), self.right().name_of(state));
        Match { left, right, score, confidence, rank }
    }

    /// The pairs, in the order of their left states.
    pub fn iter(&self) -> impl Iterator<Item = Match<'_>> {
        self.left().indices().filter_map(|x| self.at(x))
    }

    /// For each left state in order, its pair and then its runners-up, as far as the
    /// [top](super::Matcher::top) goes. A runner-up may be another state's partner, but no known one.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel, Solver};
    ///
    /// let m: KripkeModel<Godel> = "hub a r 1\nhub b r 1".parse()?;
    /// let alignment = Solver::new().matcher(&m, &m).top(2).align()?;
    /// let of_a = alignment.candidates().filter(|pair| pair.left == "a");
    /// assert_eq!(of_a.map(|pair| (pair.rank, pair.right)).collect::<Vec<_>>(), [(1, "a"), (2, "b")]);
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    pub fn candidates(&self) -> impl Iterator<Item = Match<'_>> {
        self.candidates.pairs().map(|(x, candidate)| self.named(StateIndex::new(x), candidate))
    }

    /// The share of the weight that is preserved: the sum of `min(a(x, y), a(x′, y′))` over the
    /// transitions, divided by the sum of the degrees of the lighter model's.
    pub fn preserved(&self) -> f64 {
        self.preserved
    }

    /// Whether the alignment has failed, as between unrelated models: few pairs are found again after a
    /// shake, or the models are so small that luck explains it. Only known pairs are then sure.
    pub fn fits_badly(&self) -> bool {
        self.has_failed
    }

    /// Another alignment that is nearly as good, if one leaves little sure. No pair that it lacks is sure.
    pub fn rival(&self) -> Option<Rival> {
        self.rival
    }

    /// The pairs of the [rival](Self::rival), each with the left state first.
    pub fn rival_pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.rival_pairs.iter().map(|&[x, u]| (self.left().name_of(x), self.right().name_of(u)))
    }

    /// The states that would best settle a [rival](Self::rival), best first. Find out which candidate is right
    /// for a few of them, and align again with those pairs [known](super::Matcher::align_with).
    pub fn disputes(&self) -> impl Iterator<Item = Dispute<'_>> {
        let mut named = foldhash::HashSet::default();
        self.rival_pairs.iter().filter_map(move |&[x, other]| {
            let own = self.partner(x)?.state;
            // The mirror image of a state has the same two candidates, and would tell nothing new.
            let is_new = own != other && named.insert(own) & named.insert(other);
            let candidates = [own, other].map(|u| self.right().name_of(u));
            is_new.then(|| Dispute { left: self.left().name_of(x), candidates })
        })
    }

    /// The actions that were [matched](super::Matcher::match_actions), the surest first.
    pub fn actions(&self) -> &[ActionMatch] {
        &self.actions
    }

    /// The score of each pair, and 0 for all others.
    pub fn scores(&self) -> Scores {
        let row = |x: StateIndex| {
            Vec::from_iter(
                self.partner(x).map(|partner| (partner.state, Degree::clamped(partner.score))),
            )
        };
        Scores(FuzzyRelation::from_rows(Godel, self.left(), self.right(), row))
    }
}

impl fmt::Display for Alignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.candidates().try_for_each(|Match { left, right, score, confidence, .. }| {
            writeln!(
                f,
                "{}\t{}\t{}\t{confidence}",
                tab_field(left),
                tab_field(right),
                Degree::clamped(score)
            )
        })
    }
}
