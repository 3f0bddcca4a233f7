//! Several attempts at an alignment: which is the best, and how far the others bear it out.
//!
//! The competition is sure of much of whatever it ends in, also between unrelated models. What is true is
//! found again after the weights are shaken, and what is chance is not.

use super::attempt::{Attempt, Ground, Shake};
use super::competition::{Course, ROUNDS, Style};
use super::labels::agreement;
use super::lookalikes;
use super::network::Rank;
use super::table::cell;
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

pub(super) struct Search<'s> {
    ground: &'s Ground<'s>,
    /// The side whose states get their likeliest partners, and how many each gets.
    listed: (usize, usize),
    likeliest: Vec<Vec<(Rank, f32)>>,
    attempts: Vec<(Attempt, Style, Purpose)>,
    best: usize,
    rounds: usize,
}

impl<'s> Search<'s> {
    /// The progress counts on from so many `rounds`.
    pub fn new(ground: &'s Ground<'s>, listed: (usize, usize), rounds: usize) -> Self {
        Self { ground, listed, likeliest: Vec::new(), attempts: Vec::new(), best: 0, rounds }
    }

    /// The known pairs, and those that one quick attempt is sure of.
    pub fn glance(mut self) -> Result<Vec<Option<Rank>>> {
        self.attempt(self.styles()[0], Purpose::Start)?;
        let Attempt { partners, chances, .. } = self.best();
        let is_sure = |x: usize| chances[x] >= SURE;
        Ok((0..partners.len())
            .map(|x| self.ground.known[x].or(partners[x].filter(|_| is_sure(x))))
            .collect())
    }

    pub fn run(mut self) -> Result<Verdict> {
        let styles = self.styles();
        if let Some(verdict) = self.start(styles[0])? {
            return Ok(verdict);
        }
        self.shake(0..1, FIRM)?;
        let may_gain = self.ground.share(self.best()) < NEARLY_ALL;
        if self.has_failed() || may_gain && self.sure_share() < SETTLED {
            styles[1..].iter().try_for_each(|&style| self.attempt(style, Purpose::Start))?;
        }
        let [rows, columns] = self.ground.question.sizes();
        let is_unshaken = self.attempts[self.best].1 != styles[0];
        let shakes =
            (PAIRS_SHAKEN / rows / columns).clamp(1 + usize::from(is_unshaken), MOST_SHAKES);
        self.shake(1..shakes, FIRM)?;
        // A shake may fail by bad luck. That is likely if the best attempt is far ahead of it.
        let mut seeds = shakes..shakes + RETRIES;
        while self.has_failed()
            && self.others().any(|it| matches!(it.2, Purpose::Shake(_)) && it.3 > STRIKING_LEAD)
            && let Some(seed) = seeds.next()
        {
            self.shake(seed..seed + 1, GENTLE)?;
        }
        // A known pair already tells an alignment from its mirror image.
        if !self.has_failed() && self.ground.known.iter().all(Option::is_none) {
            self.attempt(self.attempts[self.best].1, Purpose::Decoy)?;
            if self.rival().is_some() && shakes == 1 {
                self.shake(seeds, FIRM)?;
            }
        }
        let (has_failed, rival) = (self.has_failed(), self.rival());
        let most = if has_failed { DOUBTFUL } else { 1.0 };
        let chances =
            self.confidences().into_iter().map(|confidence| confidence.min(most)).collect();
        let mut attempts: Vec<_> = self.attempts.into_iter().map(|entry| Some(entry.0)).collect();
        let best = attempts[self.best].take().expect("the best is one of the attempts");
        let rival = rival.and_then(|at| attempts[at].take());
        Ok(Verdict {
            best: Attempt { chances, ..best },
            likeliest: self.likeliest,
            has_failed,
            rival,
        })
    }

    /// The styles in the order that they are tried.
    fn styles(&self) -> &'static [Style] {
        let is_dense = self.ground.question.networks.iter().all(|network| {
            network.links.items().len() as f64 >= 2.0 * DENSE * (network.len() as f64).powi(2)
        });
        let [own, other] = self
            .ground
            .question
            .networks
            .each_ref()
            .map_both(|it| it.total_mass() / it.len() as f64);
        if is_dense {
            &[Style::Products, Style::Even]
        } else if other > FAR_HEAVIER * own {
            &[Style::Rows, Style::Even]
        } else {
            &[Style::Even, Style::Rows, Style::Products]
        }
    }

    fn best(&self) -> &Attempt {
        &self.attempts[self.best].0
    }

    /// Makes the first attempt. If one model is a copy of the other, that is the verdict.
    fn start(&mut self, style: Style) -> Result<Option<Verdict>> {
        let (ground, question) = (self.ground, self.ground.question);
        let copy = |from_the_last| {
            lookalikes::copy(
                question.networks,
                ground.known,
                from_the_last,
                &question.settings.control,
            )
        };
        let chances = ground
            .chances(Course { style, pace: 1, avoided: &[], rounds_before: self.rounds }, None)?;
        self.rounds += ROUNDS;
        self.likeliest = ground.likeliest(&chances, self.listed.0, self.listed.1)?;
        let is_allowed = |partners: &Vec<Option<Rank>>| {
            partners
                .iter()
                .flatten()
                .enumerate()
                .all(|(x, u)| cell(chances.row(x), u.index()) > 0.0)
        };
        let Some(partners) = copy(false)?.filter(is_allowed) else {
            self.attempts.push((
                ground.choose(&chances, style, FINDING_PASSES)?,
                style,
                Purpose::Start,
            ));
            return Ok(None);
        };
        let has_lookalikes =
            (0..partners.len()).any(|x| ground.lookalikes[0].count(Rank::new(x)) > 1);
        let other = if has_lookalikes { copy(true)?.filter(is_allowed) } else { None };
        let best = ground.attempt(partners);
        let rival =
            other.map(|other| ground.attempt(other)).filter(|other| is_another(&best, other));
        Ok(Some(Verdict {
            best,
            likeliest: std::mem::take(&mut self.likeliest),
            has_failed: false,
            rival,
        }))
    }

    /// Shakes the models for each of the `seeds`, and aligns them in the last style that did as well as any.
    fn shake(&mut self, mut seeds: std::ops::Range<usize>, strength: f32) -> Result<()> {
        seeds.try_for_each(|seed| {
            let good = self.attempts.iter().rfind(|it| self.lead(self.best(), &it.0) < TIE);
            let style = good.expect("the best does not lead itself").1;
            self.attempt(style, Purpose::Shake(Shake { seed, strength }))
        })
    }

    /// Makes a quick attempt.
    fn attempt(&mut self, style: Style, purpose: Purpose) -> Result<()> {
        let (avoided, shake, passes) = match purpose {
            Purpose::Start => (&[][..], None, FINDING_PASSES),
            Purpose::Shake(shake) => (&[][..], Some(shake), TESTING_PASSES),
            Purpose::Decoy => (&self.best().partners[..], None, TESTING_PASSES),
        };
        let course = Course { style, pace: QUICK, avoided, rounds_before: self.rounds };
        let chances = self.ground.chances(course, shake)?;
        self.rounds += ROUNDS / QUICK;
        let attempt = self.ground.choose(&chances, style, passes)?;
        if self.attempts.is_empty() || self.is_better(&attempt, purpose) {
            self.best = self.attempts.len();
            self.likeliest = self.ground.likeliest(&chances, self.listed.0, self.listed.1)?;
        }
        self.attempts.push((attempt, style, purpose));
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
            let [own, theirs] = [one, other].map_both(|attempt| {
                let agreed =
                    attempt.partners[x].map_or(0.0, |u| agreement(networks, Rank::new(x), u));
                f64::from(agreed * attempt.preserved[x])
            });
            let mass = f64::from(networks[0].mass(Rank::new(x)));
            (sum, squares) = (sum + (own - theirs), squares + (own - theirs) * (own - theirs));
            losses = [losses[0] + (mass - own), losses[1] + (mass - theirs)];
        }
        // Each link counts at both its ends, which doubles the variance.
        let lead = if squares > 0.0 { sum / (2.0 * squares).sqrt() } else { 0.0 };
        if sum > 0.0 && losses[1] > CLEAR_LOSS * losses[0] { lead + CLEAR_LEAD } else { lead }
    }

    /// The attempts beside the best, each with its position and with how far the best leads it.
    fn others(&self) -> impl Iterator<Item = (usize, &Attempt, Purpose, f64)> {
        let others = self.attempts.iter().enumerate().filter(|entry| entry.0 != self.best);
        others.map(|(at, (other, _, purpose))| (at, other, *purpose, self.lead(self.best(), other)))
    }

    fn rival(&self) -> Option<usize> {
        let near = self.others().filter(|it| it.3 < CLEAR_LEAD && is_another(self.best(), it.1));
        near.min_by(|a, b| a.3.total_cmp(&b.3)).map(|it| it.0)
    }

    /// For each left state, the chance of its pair times the share of the attempts that have it too.
    fn confidences(&self) -> Vec<f32> {
        let (best, is_shaken) =
            (self.best(), matches!(self.attempts[self.best].2, Purpose::Shake(_)));
        let others: Vec<_> = self.others().collect();
        let colours = self.ground.lookalikes.each_ref().map_both(|side| &side.colours);
        // Which of some lookalikes gets which partner is chance, so pairs are compared by their colours.
        let coloured = |attempt: &Attempt, x: usize| {
            attempt.partners[x].map(|u| (colours[0][x], colours[1][u.index()]))
        };
        let states = 0..best.partners.len();
        let pairs =
            others.iter().map(|other| states.clone().map(|x| coloured(other.1, x)).collect());
        let pairs: Vec<foldhash::HashSet<_>> = pairs.collect();
        // A pair must survive half of the shakes. Those that were tried again make up for ones that failed.
        let is_firm = |purpose| matches!(purpose, Purpose::Shake(Shake { strength: FIRM, .. }));
        let needed = (others.iter().filter(|other| is_firm(other.2)).count() / 2).max(1);
        let confidence = |x: usize| {
            let (mut agreeing, mut opposing, mut survived) = (1.0, 0.0, 0);
            for (&(_, _, purpose, lead), pairs) in others.iter().zip(&pairs) {
                if pairs.contains(&coloured(best, x)) {
                    agreeing += 1.0;
                    survived += usize::from(is_shaken || matches!(purpose, Purpose::Shake(_)));
                } else {
                    // An attempt that is clearly worse shows nothing. A decoy was driven from the best
                    // pairs, so it must do as well.
                    let bar = if purpose == Purpose::Decoy { TIE } else { CLEAR_LEAD };
                    opposing += f32::from(lead < bar);
                }
            }
            let most = if survived >= needed { 1.0 } else { DOUBTFUL };
            best.chances[x] * most * agreeing / (agreeing + opposing)
        };
        states.map(confidence).collect()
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
        let is_sure = |x: usize| {
            best.partners[x].is_some_and(|u| {
                let (state, chance) = (Rank::new(x), best.chances[x]);
                let of_class = (chance * ground.alike(state, u) as f32).min(1.0);
                ground.score(state, u, best.preserved[x]) > 0.0
                    && chance > 0.0
                    && confidences[x] * of_class >= SURE * chance
            })
        };
        match open.clone().count() {
            0 => 1.0,
            count => open.filter(|&x| is_sure(x)).count() as f32 / count as f32,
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
