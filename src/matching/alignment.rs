//! The result of an alignment.

use std::fmt;
use std::hash::BuildHasher;

use super::Scores;
use super::assignment::Assignment;
use super::competition::{self, ROUNDS};
use super::labels::{agreement, even_share};
use super::lookalikes::Lookalikes;
use super::network::Rank;
use super::operator::Question;
use super::scores::rounded;
use crate::error::Result;
use crate::fuzzy::{Domain, FuzzyRelation, StateIndex, StateKey};
use crate::lattice::{Degree, Godel};
use crate::util::quote::tab_field;

/// Two models fit badly if the mean score of their pairs is under this. `docs/matching.md` has the
/// measurements.
const POOR_FIT: f64 = 0.5;

/// A confidence is rounded down to so many steps.
const CONFIDENCE_STEPS: f64 = 1000.0;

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
    /// How clearly this partner won, from 0 to 1. Among `k` states that cannot be told apart it is at
    /// most `1/k`. It means little if the alignment [fits badly](Alignment::fits_badly).
    pub confidence: f64,
}

#[derive(Clone, Copy, Debug)]
struct Partner {
    state: StateIndex,
    score: f64,
    confidence: f64,
}

/// Which state of one model is which of another: at most one partner for each state.
///
/// It is a good guess, and no guarantee. It prints as one `left⇥right⇥score⇥confidence` line for each
/// pair.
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
    domains: [Domain; 2],
    /// For each left state.
    partners: Vec<Option<Partner>>,
    preserved: f64,
    mean_score: f64,
}

/// For the states of each side, a number that differs where the bound or the known pairs do.
fn marks(question: &Question<'_>, known: &[Option<Rank>]) -> [Vec<u64>; 2] {
    let mut marks = question.networks.each_ref().map(|network| vec![0u64; network.len()]);
    let bounded = question
        .bound
        .iter()
        .flat_map(|bound| bound.pairs())
        .map(|(x, &(u, most))| (x, u.index(), Some(most.to_bits())));
    let known = known.iter().enumerate().filter_map(|(x, u)| Some((x, u.as_ref()?.index(), None)));
    let hasher = foldhash::quality::FixedState::default();
    for (x, u, how) in bounded.chain(known) {
        for (marks, (own, other)) in marks.iter_mut().zip([(x, u), (u, x)]) {
            marks[own] = marks[own].wrapping_add(hasher.hash_one((other, how)));
        }
    }
    marks
}

impl Alignment {
    /// `known` has the known partner of each left state.
    pub(super) fn find(
        question: &Question<'_>,
        known: &[Option<Rank>],
        domains: [&Domain; 2],
    ) -> Result<Self> {
        let Question { networks, direction, settings, .. } = question;
        let mut chances = competition::chances(question, known)?;
        let marks = marks(question, known);
        let classes = |side: usize| {
            Lookalikes::of(&networks[side], &marks[side], *direction, ROUNDS, &settings.control)
        };
        let ([left, right], lookalikes) = (networks, [classes(0)?, classes(1)?]);
        lookalikes[1].level(&mut chances, &settings.control)?;
        let assignment = Assignment::new(networks, &chances, known, &settings.control)?;

        let mut partners = vec![None; left.len()];
        let (mut kept, mut total_score) = (0.0, 0.0);
        for (x, &u) in assignment.partners.iter().enumerate() {
            let (x, Some(u)) = (Rank::new(x), u) else { continue };
            let preserved = assignment.preserved(x, u);
            let score = rounded(
                agreement(networks, x, u) * even_share(preserved, left.mass(x), right.mass(u)),
            );
            let rivals = lookalikes[0].count(x).max(lookalikes[1].count(u));
            let chance = if known[x.index()].is_some() { 1.0 } else { assignment.chance(x, u) };
            let confidence = (f64::from(chance.min(1.0 / rivals as f32)) * CONFIDENCE_STEPS)
                .floor()
                / CONFIDENCE_STEPS;
            partners[left.states[x.index()].index()] =
                Some(Partner { state: right.states[u.index()], score, confidence });
            kept += f64::from(preserved);
            total_score += score;
        }
        let [own, other] = networks.each_ref().map(|network| {
            (0..network.len()).map(|x| f64::from(network.mass(Rank::new(x)))).sum::<f64>()
        });
        Ok(Self {
            domains: domains.map(Domain::clone),
            partners,
            preserved: if own.min(other) > 0.0 {
                rounded((kept / own.min(other)) as f32)
            } else {
                f64::from(own == other)
            },
            mean_score: total_score / left.len().min(right.len()) as f64,
        })
    }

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

    fn at(&self, left: StateIndex) -> Option<Match<'_>> {
        let Partner { state, score, confidence } = self.partners[left.index()]?;
        Some(Match {
            left: self.left().name_of(left),
            right: self.right().name_of(state),
            score,
            confidence,
        })
    }

    /// The pairs, in the order of their left states.
    pub fn iter(&self) -> impl Iterator<Item = Match<'_>> {
        self.left().indices().filter_map(|x| self.at(x))
    }

    /// The share of the weight that is preserved: the sum of `min(a(x, y), a(x′, y′))` over the
    /// transitions, divided by the sum of the degrees of the lighter model's.
    pub fn preserved(&self) -> f64 {
        self.preserved
    }

    /// Whether the models fit so badly as a whole that the pairs may mean nothing, however confident:
    /// the states of the smaller one score under a half on average. Unrelated networks can pass, if they
    /// are as sparse as trees or nearly complete.
    pub fn fits_badly(&self) -> bool {
        self.mean_score < POOR_FIT
    }

    /// The score of each pair, and 0 for all others.
    pub fn scores(&self) -> Scores {
        let row = |x: StateIndex| {
            Vec::from_iter(
                self.partners[x.index()]
                    .map(|partner| (partner.state, Degree::clamped(partner.score))),
            )
        };
        Scores(FuzzyRelation::from_rows(Godel, self.left(), self.right(), row))
    }
}

impl fmt::Display for Alignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|Match { left, right, score, confidence }| {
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
