//! Several attempts at an alignment: which is the best, and how far the others bear it out.
//!
//! The competition is sure of much of whatever it ends in, also between unrelated models. What is true is
//! found again after the weights are shaken, and what is chance is not.

use foldhash::HashSet;

use super::attempt::{Attempt, Ground, Shake};
use super::competition::{Course, ROUNDS, Style};
use super::labels::agreement;
use super::lookalikes;
use super::network::Rank;
use super::table::{Similarities, cell};
use crate::error::Result;
use crate::util::both::Both;

/// The confidence from which a pair counts as sure.
const SURE: f32 = 0.9;

/// The most confidence of a pair that nothing bears out.
const DOUBTFUL: f32 = 0.5;

/// An alignment has failed if under this share of its pairs is sure.
const FAILED: f32 = 0.2;

/// Among few states, many can be sure by luck. So that share grows by up to this for tiny models, and by
/// half of it for so many states.
const LUCK: f32 = 0.6;
const LUCKY_STATES: f32 = 12.0;

/// No other style is tried once this share of the pairs is sure, or if an alignment that has not failed
/// preserves this share of the weight.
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

/// The strength of a shake, and of one that follows a shake in which everything was lost.
const FIRM: f32 = 0.3;
const GENTLE: f32 = 0.1;

/// Few states agree by chance, and cost little. So the shakes are as many as the pairs of states fit into
/// this number, up to the most.
const PAIRS_SHAKEN: usize = 30_000;
const MOST_SHAKES: usize = 6;

/// So many more are tried while the outcome is in doubt.
const RETRIES: usize = 2;

/// An attempt is clearly worse than another if it lags by so many standard errors, or if it loses so many
/// times the weight where they differ. It ties if it lags by less than the last number.
const CLEAR_LEAD: f64 = 2.0;
const CLEAR_LOSS: f64 = 2.0;
const TIE: f64 = 0.25;

/// Between unrelated models, no attempt was seen to lead another by so many standard errors.
const STRIKING_LEAD: f64 = 6.0;

/// Why an attempt was made.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    /// To find the alignment, in some style.
    Start,
    /// To see what survives a shake.
    Shake(Shake),
    /// To find the best alignment that is another than the best so far.
    Decoy,
}

/// The alignment that a search ends in.
pub(super) struct Verdict {
    /// Its chances are the confidences.
    pub best: Attempt,
    /// For each state of the side that was asked for, its likeliest partners.
    pub likeliest: Vec<Vec<(Rank, f32)>>,
    pub has_failed: bool,
    /// An attempt that is nearly as good, though most of its pairs are other ones.
    pub rival: Option<Attempt>,
}

/// An attempt, how it was made, and by how many standard errors the best one leads it.
struct Made {
    attempt: Attempt,
    style: Style,
    purpose: Purpose,
    lag: f64,
}

impl Made {
    fn is_shake(&self) -> bool {
        matches!(self.purpose, Purpose::Shake(_))
    }
}

/// How many other attempts have a pair, how many of those were shaken, and how many good ones lack it.
#[derive(Clone, Copy, Default)]
struct Votes {
    agreeing: u8,
    shaken: u8,
    opposing: u8,
}

pub(super) struct Search<'s> {
    ground: &'s Ground<'s>,
    /// The side whose states get their likeliest partners, and how many each gets.
    listed: (usize, usize),
    likeliest: Vec<Vec<(Rank, f32)>>,
    made: Vec<Made>,
    best: usize,
    rounds: usize,
}

impl<'s> Search<'s> {
    /// The progress counts on from so many `rounds`.
    pub fn new(ground: &'s Ground<'s>, listed: (usize, usize), rounds: usize) -> Self {
        Self { ground, listed, likeliest: Vec::new(), made: Vec::new(), best: 0, rounds }
    }

    /// The known pairs, and those that one quick attempt is sure of.
    pub fn glance(mut self) -> Result<Vec<Option<Rank>>> {
        self.attempt(self.styles()[0], Purpose::Start)?;
        let Attempt { partners, chances, .. } = self.best();
        let sure = |x: usize| self.ground.known[x].or(partners[x].filter(|_| chances[x] >= SURE));
        Ok((0..partners.len()).map(sure).collect())
    }

    pub fn run(mut self) -> Result<Verdict> {
        let (ground, styles) = (self.ground, self.styles());
        let chances = self.compete(styles[0], Purpose::Start, 1)?;
        if let Some((best, rival)) = self.copies(&chances)? {
            let likeliest = ground.likeliest(&chances, self.listed)?;
            return Ok(Verdict { best, likeliest, has_failed: false, rival });
        }
        self.keep(chances, styles[0], Purpose::Start)?;
        self.shake(0..1, FIRM)?;
        for &style in &styles[1..] {
            if self.has_failed() || !self.is_settled() {
                self.attempt(style, Purpose::Start)?;
            }
        }
        let [rows, columns] = ground.question.sizes();
        let least = 1 + usize::from(self.made[self.best].style != styles[0]);
        let shakes = (PAIRS_SHAKEN / rows / columns).clamp(least, MOST_SHAKES);
        self.shake(1..shakes, FIRM)?;
        // A shake may fail by bad luck. That is likely if the best attempt is far ahead of it.
        let mut seeds = shakes..shakes + RETRIES;
        while self.has_failed()
            && self.others().any(|it| it.is_shake() && it.lag > STRIKING_LEAD)
            && let Some(seed) = seeds.next()
        {
            self.shake(seed..seed + 1, GENTLE)?;
        }
        // A known pair already tells an alignment from its mirror image.
        if !self.has_failed() && ground.known.iter().all(Option::is_none) {
            self.attempt(self.made[self.best].style, Purpose::Decoy)?;
            if self.rival().is_some() && shakes == 1 {
                self.shake(seeds, FIRM)?;
            }
        }
        let (has_failed, rival) = (self.has_failed(), self.rival().cloned());
        let most = if has_failed { DOUBTFUL } else { 1.0 };
        let chances = self.confidences().iter().map(|confidence| confidence.min(most)).collect();
        let best = Attempt { chances, ..self.made.swap_remove(self.best).attempt };
        Ok(Verdict { best, likeliest: self.likeliest, has_failed, rival })
    }

    /// The styles in the order that they are tried.
    fn styles(&self) -> &'static [Style] {
        let networks = self.ground.question.networks;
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

    fn best(&self) -> &Attempt {
        &self.made[self.best].attempt
    }

    /// The attempts beside the best.
    fn others(&self) -> impl Iterator<Item = &Made> {
        self.made[..self.best].iter().chain(&self.made[self.best + 1..])
    }

    /// If one model is a copy of the other by pairs that have `chances`: that, and a rival by a symmetry.
    fn copies(&self, chances: &Similarities) -> Result<Option<(Attempt, Option<Attempt>)>> {
        let ground = self.ground;
        let copy = |from_the_last| -> Result<Option<Attempt>> {
            let partners = lookalikes::copy(ground.question, ground.known, from_the_last)?;
            let is_allowed = |(x, u): (usize, &Rank)| cell(chances.row(x), u.index()) > 0.0;
            let partners = partners.filter(|it| it.iter().flatten().enumerate().all(is_allowed));
            Ok(partners.map(|partners| ground.attempt(partners)))
        };
        let Some(best) = copy(false)? else { return Ok(None) };
        let has_lookalikes =
            (0..best.partners.len()).any(|x| ground.lookalikes[0].count(Rank::new(x)) > 1);
        let other = if has_lookalikes { copy(true)? } else { None };
        let rival = other.filter(|other| is_another(&best, other));
        Ok(Some((best, rival)))
    }

    /// Shakes the models for each of the `seeds`, and aligns them in the last style that did as well as any.
    fn shake(&mut self, mut seeds: std::ops::Range<usize>, strength: f32) -> Result<()> {
        seeds.try_for_each(|seed| {
            let good = self.made.iter().rfind(|it| it.lag < TIE).expect("the best has no lag");
            self.attempt(good.style, Purpose::Shake(Shake { seed, strength }))
        })
    }

    /// Makes a quick attempt.
    fn attempt(&mut self, style: Style, purpose: Purpose) -> Result<()> {
        let chances = self.compete(style, purpose, QUICK)?;
        self.keep(chances, style, purpose)
    }

    /// The chances after a course at this `pace`.
    fn compete(&mut self, style: Style, purpose: Purpose, pace: usize) -> Result<Similarities> {
        let rounds_before = self.rounds;
        self.rounds += ROUNDS / pace;
        let (avoided, shake) = match purpose {
            Purpose::Start => (&[][..], None),
            Purpose::Shake(shake) => (&[][..], Some(shake)),
            Purpose::Decoy => (&self.best().partners[..], None),
        };
        self.ground.chances(Course { style, pace, avoided, rounds_before }, shake)
    }

    /// Adds the attempt that chooses by these `chances`.
    fn keep(&mut self, chances: Similarities, style: Style, purpose: Purpose) -> Result<()> {
        let passes = if purpose == Purpose::Start { FINDING_PASSES } else { TESTING_PASSES };
        let attempt = self.ground.choose(&chances, style, passes)?;
        if self.made.is_empty() || self.is_better(&attempt, purpose) {
            self.best = self.made.len();
            self.likeliest = self.ground.likeliest(&chances, self.listed)?;
        }
        self.made.push(Made { attempt, style, purpose, lag: 0.0 });
        for at in 0..self.made.len() {
            self.made[at].lag = self.lead(self.best(), &self.made[at].attempt);
        }
        Ok(())
    }

    /// Whether an `attempt` takes over from the best. The chances of a disturbed one say less, so it must
    /// be clearly better. Of two that tie, the surer one found its pairs and did not stumble on them.
    fn is_better(&self, attempt: &Attempt, purpose: Purpose) -> bool {
        let lead = self.lead(attempt, self.best());
        let [own, other] = [attempt, self.best()].map_both(|it| it.chances.iter().sum::<f32>());
        match purpose {
            Purpose::Start => lead > 0.0 || lead == 0.0 && own > other,
            Purpose::Shake(_) | Purpose::Decoy => lead > CLEAR_LEAD,
        }
    }

    /// By how many standard errors `one` preserves more than `other`, where their partners differ. A few
    /// states cannot lead by many, so a [clear loss](CLEAR_LOSS) of `other` adds a clear lead.
    fn lead(&self, one: &Attempt, other: &Attempt) -> f64 {
        let networks = self.ground.question.networks;
        let (mut sum, mut squares, mut losses) = (0.0, 0.0, [0.0; 2]);
        for x in (0..one.partners.len()).filter(|&x| one.partners[x] != other.partners[x]) {
            let agreed = |u| agreement(networks, Rank::new(x), u);
            let kept = |it: &Attempt| it.partners[x].map_or(0.0, agreed) * it.preserved[x];
            let (own, theirs) = (f64::from(kept(one)), f64::from(kept(other)));
            let mass = f64::from(networks[0].mass(Rank::new(x)));
            (sum, squares) = (sum + (own - theirs), squares + (own - theirs) * (own - theirs));
            losses = [losses[0] + (mass - own), losses[1] + (mass - theirs)];
        }
        // Each link counts at both its ends, which doubles the variance.
        let lead = if squares > 0.0 { sum / (2.0 * squares).sqrt() } else { 0.0 };
        if sum > 0.0 && losses[1] > CLEAR_LOSS * losses[0] { lead + CLEAR_LEAD } else { lead }
    }

    fn rival(&self) -> Option<&Attempt> {
        let near =
            self.others().filter(|it| it.lag < CLEAR_LEAD && is_another(self.best(), &it.attempt));
        near.min_by(|a, b| a.lag.total_cmp(&b.lag)).map(|it| &it.attempt)
    }

    /// For each left state, the chance of its pair times the share of the attempts that have it too.
    fn confidences(&self) -> Vec<f32> {
        let (best, [rows, columns]) = (self.best(), &self.ground.lookalikes);
        // Which of some lookalikes gets which partner is chance, so pairs are compared by their colours.
        let coloured = |attempt: &Attempt, x: usize| {
            attempt.partners[x].map(|u| (rows.colours[x], columns.colours[u.index()]))
        };
        let states = 0..best.partners.len();
        let mut votes = vec![Votes::default(); states.len()];
        for other in self.others() {
            let pairs: HashSet<_> = states.clone().map(|x| coloured(&other.attempt, x)).collect();
            // An attempt that is clearly worse shows nothing. A decoy was driven from the best pairs, so
            // it must do as well.
            let opposes =
                other.lag < if other.purpose == Purpose::Decoy { TIE } else { CLEAR_LEAD };
            for (x, votes) in votes.iter_mut().enumerate() {
                let agrees = pairs.contains(&coloured(best, x));
                votes.agreeing += u8::from(agrees);
                votes.opposing += u8::from(!agrees && opposes);
                votes.shaken +=
                    u8::from(agrees && (other.is_shake() || self.made[self.best].is_shake()));
            }
        }
        // A pair must survive half of the shakes. Those that were tried again make up for ones that failed.
        let is_firm =
            |it: &&Made| matches!(it.purpose, Purpose::Shake(Shake { strength: FIRM, .. }));
        let needed = (self.others().filter(is_firm).count() / 2).max(1);
        let confidence = |(x, votes): (usize, &Votes)| {
            let most = if usize::from(votes.shaken) >= needed { 1.0 } else { DOUBTFUL };
            let agreeing = f32::from(1 + votes.agreeing);
            best.chances[x] * most * agreeing / (agreeing + f32::from(votes.opposing))
        };
        votes.iter().enumerate().map(confidence).collect()
    }

    /// Whether another style is unlikely to find better: much is sure or preserved, or two styles agree.
    fn is_settled(&self) -> bool {
        let agrees =
            |it: &Made| it.purpose == Purpose::Start && changed(self.best(), &it.attempt) == 0;
        self.ground.share(self.best()) >= NEARLY_ALL
            || self.others().any(agrees)
            || self.sure_share() >= SETTLED
    }

    fn has_failed(&self) -> bool {
        let open = self.ground.known.iter().filter(|u| u.is_none()).count() as f32;
        self.sure_share() < FAILED + LUCK * LUCKY_STATES / (open + LUCKY_STATES)
    }

    /// The share of the pairs that are sure but for their lookalikes, and have something in common. Known
    /// pairs do not count.
    fn sure_share(&self) -> f32 {
        let (ground, best, confidences) = (self.ground, self.best(), self.confidences());
        let open = (0..best.partners.len()).filter(|&x| ground.known[x].is_none());
        let is_sure = |&x: &usize| {
            let (state, chance, Some(u)) = (Rank::new(x), best.chances[x], best.partners[x]) else {
                return false;
            };
            let of_class = (chance * ground.alike(state, u) as f32).min(1.0);
            let has_common = ground.score(state, u, best.preserved[x]) > 0.0;
            has_common && chance > 0.0 && confidences[x] * of_class >= SURE * chance
        };
        match open.clone().count() {
            0 => 1.0,
            count => open.filter(is_sure).count() as f32 / count as f32,
        }
    }
}

/// How many left states have another partner in `other` than in `one`.
pub(super) fn changed(one: &Attempt, other: &Attempt) -> usize {
    one.partners.iter().zip(&other.partners).filter(|(u, v)| u.is_some() && u != v).count()
}

/// Whether most pairs of `one` are not those of `other`.
fn is_another(one: &Attempt, other: &Attempt) -> bool {
    2 * changed(one, other) > one.partners.iter().flatten().count()
}
