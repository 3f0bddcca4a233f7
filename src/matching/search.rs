//! Which attempts at an alignment are made, and which is the best.
//!
//! The competition is sure of much of whatever it ends in, also between unrelated models. So the best
//! attempt is tested by others, and the [jury](super::jury) says what stands.

use super::attempt::{Attempt, Ground, Shake};
use super::competition::{Course, ROUNDS, Style};
use super::jury::{Jury, Made, Purpose, SURE};
use super::lookalikes;
use super::network::{Network, Rank};
use super::table::{Similarities, cell};
use crate::error::Result;
use crate::util::both::Both;

/// No other style is tried once this share of the pairs is found again, or if an alignment that has not
/// failed preserves this share of the weight.
const SETTLED: f32 = 0.6;
const NEARLY_ALL: f64 = 0.95;

/// Models are dense if each state has links to this share of all states.
const DENSE: f64 = 0.5;

/// One model is sparse within the other if that one's states have so many times the weight.
const FAR_HEAVIER: f64 = 4.0;

/// All attempts but the first run only every so many rounds.
const QUICK: usize = 2;

/// The most passes of exchanges in an attempt that may find the alignment, and in one that tests it.
const FINDING_PASSES: usize = 10;
const TESTING_PASSES: usize = 3;

/// The tests of an alignment, and the further ones of one that is small or in doubt. Users take counts, their
/// logarithms or their roots, so the tests also scale the weights in other ways. A decoy that is let go
/// early finds its way back where the models have no symmetry, and a late one finds more of one.
const ROOTS: Test = (Purpose::Shake, Shake::firm(f32::sqrt));
const SQUARES: Test = (Purpose::Shake, Shake::firm(|weight| weight * weight));
const DECOY: Test = (Purpose::Decoy(6), Shake::NONE);
const FURTHER: [Test; 3] = [
    (Purpose::Shake, Shake { strength: 0.7, ..ROOTS.1 }),
    (Purpose::Decoy(12), ROOTS.1),
    (Purpose::Decoy(12), SQUARES.1),
];

/// Up to so many pairs of states, a test costs little and agrees by chance often.
const SMALL: usize = 40_000;

type Test = (Purpose, Shake);

/// The alignment that a search ends in.
pub(super) struct Verdict {
    /// Its chances are the confidences.
    pub best: Attempt,
    /// For each state of the side that was asked for, its likeliest partners.
    pub likeliest: Vec<Vec<(Rank, f32)>>,
    pub has_failed: bool,
    pub rival: Option<Attempt>,
}

pub(super) struct Search<'s> {
    jury: Jury<'s>,
    /// The side whose states get their likeliest partners, and how many each gets.
    listed: (usize, usize),
    likeliest: Vec<Vec<(Rank, f32)>>,
    rounds: usize,
}

impl<'s> Search<'s> {
    /// The progress counts on from so many `rounds`.
    pub fn new(ground: &'s Ground<'s>, listed: (usize, usize), rounds: usize) -> Self {
        Self { jury: Jury::new(ground), listed, likeliest: Vec::new(), rounds }
    }

    /// The known pairs, and those that one quick attempt is sure of.
    pub fn glance(mut self) -> Result<Vec<Option<Rank>>> {
        self.attempt(self.styles()[0], (Purpose::Start, Shake::NONE))?;
        let (known, Attempt { partners, chances, .. }) = (self.jury.ground.known, self.jury.best());
        let sure = |x: usize| known[x].or(partners[x].filter(|_| chances[x] >= SURE));
        Ok((0..partners.len()).map(sure).collect())
    }

    pub fn run(mut self) -> Result<Verdict> {
        let (ground, styles) = (self.jury.ground, self.styles());
        let chances = self.compete(styles[0], (Purpose::Start, Shake::NONE), 1)?;
        if let Some((best, rival)) = self.copies(&chances)? {
            let likeliest = ground.likeliest(&chances, self.listed)?;
            return Ok(Verdict { best, likeliest, has_failed: false, rival });
        }
        self.keep(chances, styles[0], Purpose::Start)?;
        self.test(ROOTS)?;
        for &style in &styles[1..] {
            if self.jury.has_failed() || !self.is_settled() {
                self.attempt(style, (Purpose::Start, Shake::NONE))?;
            }
        }
        let is_small = ground.question.sizes().iter().product::<usize>() <= SMALL;
        let is_weighted = !ground.question.networks.iter().all(Network::is_crisp);
        self.test(DECOY)?;
        let is_unguided = ground.known.iter().all(Option::is_none);
        if is_small
            || is_weighted && is_unguided
            || self.jury.has_failed()
            || self.jury.is_in_doubt()
        {
            self.test(SQUARES)?;
        }
        // Known pairs break a symmetry as a forced pair does.
        let last = if is_unguided {
            (Purpose::Forced, Shake::NONE)
        } else {
            (Purpose::Shake, Shake::firm(|it| it))
        };
        for test in FURTHER.into_iter().chain([last]) {
            if is_small || self.jury.is_in_doubt() {
                self.test(test)?;
            }
        }
        let (best, has_failed, rival) = self.jury.verdict();
        Ok(Verdict { best, likeliest: self.likeliest, has_failed, rival })
    }

    /// The styles in the order that they are tried.
    fn styles(&self) -> &'static [Style] {
        let networks = self.jury.ground.question.networks;
        let is_dense = networks.iter().all(|network| {
            network.links.items().len() as f64 >= 2.0 * DENSE * (network.len() as f64).powi(2)
        });
        let [own, other] = networks.each_ref().map_both(|it| it.total_mass() / it.len() as f64);
        if is_dense {
            &[Style::Products, Style::Even]
        } else if other > FAR_HEAVIER * own {
            &[Style::Rows, Style::Even]
        } else {
            &[Style::Even, Style::Rows, Style::Products]
        }
    }

    /// Whether another style is unlikely to find better: much is found again or preserved, or two styles agree.
    fn is_settled(&self) -> bool {
        let (jury, best) = (&self.jury, self.jury.best());
        jury.ground.share(best) >= NEARLY_ALL
            || jury
                .others()
                .any(|it| it.purpose == Purpose::Start && best.changed(&it.attempt) == 0)
            || jury.found_again() >= SETTLED
    }

    /// If one model is a copy of the other by pairs that have `chances`: that, and a rival by a symmetry.
    fn copies(&self, chances: &Similarities) -> Result<Option<(Attempt, Option<Attempt>)>> {
        let ground = self.jury.ground;
        let copy = |from_the_last| -> Result<Option<Attempt>> {
            let partners = lookalikes::copy(ground.question, ground.known, from_the_last)?;
            let is_allowed = |(x, u): (usize, &Rank)| cell(chances.row(x), u.index()) > 0.0;
            let partners = partners.filter(|it| it.iter().flatten().enumerate().all(is_allowed));
            Ok(partners.map(|partners| ground.attempt(partners)))
        };
        let Some(best) = copy(false)? else { return Ok(None) };
        let count = best.partners.len();
        let has_lookalikes = (0..count).any(|x| ground.lookalikes[0].count(Rank::new(x)) > 1);
        let other = if has_lookalikes { copy(true)? } else { None };
        let rival = other.filter(|other| 2 * best.changed(other) > count);
        Ok(Some((best, rival)))
    }

    /// Makes a test, in the last style that did as well as any.
    fn test(&mut self, test: Test) -> Result<()> {
        self.attempt(self.jury.styles().last().expect("the best does as well as any"), test)
    }

    /// Makes a quick attempt.
    fn attempt(&mut self, style: Style, test: Test) -> Result<()> {
        let chances = self.compete(style, test, QUICK)?;
        self.keep(chances, style, test.0)
    }

    /// The chances after a course at this `pace`.
    fn compete(&mut self, style: Style, test: Test, pace: usize) -> Result<Similarities> {
        let rounds_before = self.rounds;
        self.rounds += ROUNDS / pace;
        let avoided = match test.0 {
            Purpose::Decoy(rounds) => (&self.jury.best().partners[..], rounds),
            Purpose::Start | Purpose::Shake | Purpose::Forced => (&[][..], 0),
        };
        let mut known = self.jury.ground.known.to_vec();
        if test.0 == Purpose::Forced
            && let Some((x, u)) = self.jury.strongest_other_pair()
        {
            known[x] = Some(u);
        }
        self.jury.ground.chances(&known, Course { style, pace, avoided, rounds_before }, test.1)
    }

    /// Adds the attempt that chooses by these `chances`.
    fn keep(&mut self, chances: Similarities, style: Style, purpose: Purpose) -> Result<()> {
        let passes = if purpose == Purpose::Start { FINDING_PASSES } else { TESTING_PASSES };
        let attempt = self.jury.ground.choose(&chances, style, passes)?;
        if self.jury.hear(Made { attempt, style, purpose }) {
            self.likeliest = self.jury.ground.likeliest(&chances, self.listed)?;
        }
        Ok(())
    }
}
