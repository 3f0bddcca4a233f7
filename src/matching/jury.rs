//! Which of several attempts is the best, and how far the others bear it out.
//!
//! A pair is sure if it is found again after a shake, and no attempt that is nearly as good lacks it. A
//! small lead says nothing: of a brain and its mirror image, the wrong one often preserves more.

use foldhash::HashSet;

use super::attempt::{Attempt, Ground};
use super::competition::Style;
use super::labels::agreement;
use super::luck::may_be_luck;
use super::network::Rank;
use crate::util::both::Both;

/// The confidence from which a pair counts as sure, and the most that a pair in doubt has.
pub(super) const SURE: f32 = 0.9;
const DOUBTFUL: f32 = 0.5;

/// If under this share of the pairs stands a test, those have done so by chance.
const FEW: f32 = 0.2;

/// In standard errors, the lead under which two attempts tie, that by which a disturbed one takes over, and
/// that which no attempt was seen to have over a mirror image or between unrelated models.
const TIE: f64 = 0.25;
const CLEAR_LEAD: f64 = 2.0;
const STRIKING_LEAD: f64 = 5.0;

/// A few states cannot lead by much, so an attempt also falls out if it loses so many times the weight.
const CLEAR_LOSS: f64 = 2.5;

/// The known pairs refute an attempt if their lead is over this, which takes two of them, or if they lose so
/// many times the share that the best attempt loses in all.
const KNOWN_LEAD: f64 = 0.75;
const KNOWN_LOSS: f64 = 4.0;

/// A part of an attempt is as good as the best if it preserves this share of what that does.
const GOOD_PART: f32 = 0.8;

/// Why an attempt was made.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// To find the alignment, in some style.
    Start,
    /// To see what survives a shake.
    Shake,
    /// To find another alignment, by avoiding the best for so many rounds.
    Decoy(usize),
    /// To spread the best pair of the decoys. Where there are several symmetries, a decoy is a patchwork of them.
    Forced,
}

pub(super) struct Made {
    pub attempt: Attempt,
    pub style: Style,
    pub purpose: Purpose,
}

/// How one attempt does against another at some states.
#[derive(Default)]
struct Lead {
    /// By how many standard errors it preserves more.
    errors: f64,
    /// The weight of those states, and what each of the two loses of it.
    mass: f64,
    losses: [f64; 2],
}

impl Lead {
    fn is_over(&self, errors: f64) -> bool {
        self.errors > errors || self.losses[1] > CLEAR_LOSS * self.losses[0].max(0.0)
    }
}

pub(super) struct Jury<'j> {
    pub ground: &'j Ground<'j>,
    made: Vec<Made>,
    best: usize,
}

impl<'j> Jury<'j> {
    pub fn new(ground: &'j Ground<'j>) -> Self {
        Self { ground, made: Vec::new(), best: 0 }
    }

    pub fn best(&self) -> &Attempt {
        &self.made[self.best].attempt
    }

    /// The attempts beside the best.
    pub fn others(&self) -> impl Iterator<Item = &Made> {
        self.made[..self.best].iter().chain(&self.made[self.best + 1..])
    }

    /// The pair of an attempt, and not of the best, whose links bear it out most.
    pub fn strongest_other_pair(&self) -> Option<(usize, Rank)> {
        let pairs = self.others().flat_map(|Made { attempt, .. }| {
            let shared = self.shared(attempt, self.best());
            (0..shared.len())
                .filter(move |&x| !shared[x])
                .filter_map(|x| Some((attempt.pull(x), x, attempt.partners[x]?)))
        });
        pairs.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, x, u)| (x, u))
    }

    /// The styles of the attempts to find the alignment that did as well as any, and that of the best.
    pub fn styles(&self) -> impl Iterator<Item = Style> {
        let is_good =
            |it: &&Made| it.purpose == Purpose::Start && self.lag(&it.attempt).errors < TIE;
        [&self.made[self.best]].into_iter().chain(self.others().filter(is_good)).map(|it| it.style)
    }

    /// Adds an attempt, and returns whether it is now the best. The chances of a disturbed one say less, so it
    /// must be clearly better. Of two that tie, the surer one found its pairs and did not stumble on them.
    pub fn hear(&mut self, made: Made) -> bool {
        let is_best = self.made.is_empty() || {
            let attempts = [&made.attempt, self.best()];
            let lead = self.lead(attempts, |x| attempts[0].partners[x] != attempts[1].partners[x]);
            let [own, other] = attempts.map_both(|it| it.chances.iter().sum::<f32>());
            match made.purpose {
                Purpose::Start => lead.errors > 0.0 || lead.errors == 0.0 && own > other,
                _ => {
                    lead.errors > 0.0
                        && lead.is_over(CLEAR_LEAD)
                        && self.lag_of_known(attempts[0]).errors <= 0.0
                }
            }
        };
        self.best = if is_best { self.made.len() } else { self.best };
        self.made.push(made);
        is_best
    }

    /// How the first of two `attempts` does against the second, at the states that `count`.
    fn lead(&self, attempts: [&Attempt; 2], counts: impl Fn(usize) -> bool) -> Lead {
        let (networks, mut lead, mut squares) =
            (self.ground.question.networks, Lead::default(), 0.0);
        for x in (0..networks[0].len()).filter(|&x| counts(x)) {
            let agreed = |u| agreement(networks, Rank::new(x), u);
            let [own, other] = attempts
                .map_both(|it| f64::from(it.partners[x].map_or(0.0, agreed) * it.preserved[x]));
            let mass = f64::from(networks[0].mass(Rank::new(x)));
            lead.losses = [lead.losses[0] + (mass - own), lead.losses[1] + (mass - other)];
            (lead.mass, squares) = (lead.mass + mass, squares + (own - other) * (own - other));
        }
        // Each link counts at both its ends, which doubles the variance.
        let error = (2.0 * squares).sqrt().max(f64::MIN_POSITIVE);
        Lead {
            errors: if squares > 0.0 { (lead.losses[1] - lead.losses[0]) / error } else { 0.0 },
            ..lead
        }
    }

    /// How the best does against an `other` attempt, where their partners differ.
    fn lag(&self, other: &Attempt) -> Lead {
        self.lead([self.best(), other], |x| self.best().partners[x] != other.partners[x])
    }

    fn lag_of_known(&self, other: &Attempt) -> Lead {
        self.lead([self.best(), other], |x| self.ground.known[x].is_some())
    }

    fn is_refuted(&self, other: &Attempt) -> bool {
        let lead = self.lag_of_known(other);
        let usual_loss = (1.0 - self.ground.share(self.best())) * lead.mass;
        lead.errors > KNOWN_LEAD || lead.errors > 0.0 && lead.losses[1] > KNOWN_LOSS * usual_loss
    }

    /// The best attempt with those exchanges of an `other` that cost little. A decoy may find a symmetry of
    /// one part, and lose its way in the rest.
    fn crossed(&self, other: &Attempt) -> Attempt {
        let (best, [rows, columns]) = (self.best(), self.ground.question.sizes());
        let owners = best.owners(columns);
        // To take a partner displaces its owner, so whole chains of states change together.
        let (mut chains, mut gains) = (vec![None; rows], vec![0.0; rows]);
        for first in 0..rows {
            let (mut chain, mut next) = (Vec::new(), Some(first));
            while let Some(x) = next.filter(|&x| chains[x].is_none()) {
                chains[x] = Some(first);
                chain.push(x);
                next = other.partners[x].and_then(|u| owners[u.index()]).map(Rank::index);
            }
            let joined = next.and_then(|x| chains[x]).unwrap_or(first);
            for x in chain {
                chains[x] = Some(joined);
                gains[joined] += other.preserved[x] - GOOD_PART * best.preserved[x];
            }
        }
        let is_taken = |x: usize| chains[x].is_some_and(|chain| gains[chain] > 0.0);
        let partners = (0..rows).map(|x| if is_taken(x) { other } else { best }.partners[x]);
        self.ground.attempt(partners.collect())
    }

    /// The attempts that are nearly as good, whatever the known pairs say.
    fn near(&self) -> impl Iterator<Item = Attempt> {
        let is_near = |it: &Attempt| !self.lag(it).is_over(STRIKING_LEAD);
        self.others().filter_map(move |Made { attempt, .. }| match is_near(attempt) {
            true => Some(attempt.clone()),
            false => Some(self.crossed(attempt)).filter(is_near),
        })
    }

    /// For each left state, whether `other` has the pair of `one` too. Which of some lookalikes gets which
    /// partner is chance, so pairs are compared by their colours.
    fn shared(&self, one: &Attempt, other: &Attempt) -> Vec<bool> {
        let [rows, columns] = &self.ground.lookalikes;
        let coloured = |(x, u): (usize, &Option<Rank>)| {
            (rows.colours[x], u.map(|u| columns.colours[u.index()]))
        };
        let pairs: HashSet<_> = other.partners.iter().enumerate().map(coloured).collect();
        one.partners.iter().enumerate().map(|pair| pairs.contains(&coloured(pair))).collect()
    }

    /// For each left state, how many of the `others` have the pair of `one`.
    fn votes<'a>(&self, one: &Attempt, others: impl Iterator<Item = &'a Attempt>) -> Vec<usize> {
        others.fold(vec![0; one.partners.len()], |votes, other| {
            votes
                .iter()
                .zip(self.shared(one, other))
                .map(|(votes, is_shared)| votes + usize::from(is_shared))
                .collect()
        })
    }

    /// For each left state, whether its pair in the attempt `at` survives half of the shakes.
    fn survivors(&self, at: usize) -> Vec<bool> {
        let others = self.made[..at].iter().chain(&self.made[at + 1..]);
        let needed = (others.clone().filter(|it| it.purpose == Purpose::Shake).count() / 2).max(1);
        let voters =
            others.filter(|it| [it.purpose, self.made[at].purpose].contains(&Purpose::Shake));
        let votes = self.votes(&self.made[at].attempt, voters.map(|it| &it.attempt));
        votes.iter().map(|&votes| votes >= needed).collect()
    }

    /// The share of the states without a known partner whose pair `stands`, has something in common, and is
    /// sure in the `attempt` but for its lookalikes.
    fn share(&self, attempt: &Attempt, stands: impl Fn(usize) -> bool) -> f32 {
        let open = (0..attempt.partners.len()).filter(|&x| self.ground.known[x].is_none());
        let is_sure = |&x: &usize| {
            attempt.partners[x].is_some_and(|u| {
                self.ground.score(Rank::new(x), u, attempt.preserved[x]) > 0.0
                    && attempt.chances[x] * self.ground.alike(Rank::new(x), u) as f32 >= SURE
            })
        };
        match open.clone().count() {
            0 => 1.0,
            count => open.filter(|&x| stands(x)).filter(is_sure).count() as f32 / count as f32,
        }
    }

    /// The share of the pairs that survive the shakes, in the best attempt or in a decoy: where there is a
    /// mirror image, all shakes may end in that.
    pub fn found_again(&self) -> f32 {
        let is_tried =
            |&at: &usize| at == self.best || matches!(self.made[at].purpose, Purpose::Decoy(_));
        let share = |at: usize| {
            let survivors = self.survivors(at);
            self.share(&self.made[at].attempt, |x| survivors[x])
        };
        (0..self.made.len()).filter(is_tried).map(share).fold(0.0, f32::max)
    }

    pub fn has_failed(&self) -> bool {
        self.found_again() < FEW || may_be_luck(self.ground, self.best())
    }

    /// Whether some pairs are still sure, though many can be exchanged at little cost.
    pub fn is_in_doubt(&self) -> bool {
        let is_apart = |other: &Made| {
            let shared = self.shared(self.best(), &self.crossed(&other.attempt));
            self.share(self.best(), |x| !shared[x]) >= FEW
        };
        self.others().any(is_apart) && self.verdict().0.chances.iter().any(|&it| it >= SURE)
    }

    /// The best attempt with its confidences, whether it has failed, and the best of the attempts that are
    /// nearly as good and change most pairs, or more than are left sure.
    pub fn verdict(&self) -> (Attempt, bool, Option<Attempt>) {
        let (best, has_failed, survivors) =
            (self.best(), self.has_failed(), self.survivors(self.best));
        let mut near: Vec<Attempt> = self.near().filter(|it| !self.is_refuted(it)).collect();
        let votes = self.votes(best, near.iter());
        let stands = |x: usize| survivors[x] && votes[x] == near.len();
        // What two alignments share that are mostly apart is too often what both have wrong.
        let is_split = near.iter().any(|other| 2 * best.changed(other) > best.partners.len());
        let sure = if has_failed || is_split { 0.0 } else { self.share(best, stands) };
        let confidence = |(x, chance): (usize, &f32)| match stands(x) && sure >= FEW {
            true => *chance,
            false => chance * DOUBTFUL.min((1 + votes[x]) as f32 / (1 + near.len()) as f32),
        };
        let chances = best.chances.iter().enumerate().map(confidence).collect();
        let least = sure.clamp(FEW, 0.5) * best.partners.len() as f32;
        near.retain(|other| best.changed(other) as f32 > least);
        let rival =
            near.into_iter().min_by(|a, b| self.lag(a).errors.total_cmp(&self.lag(b).errors));
        (Attempt { chances, ..best.clone() }, has_failed, rival)
    }
}
