//! One run of the competition, and the partners that it leads to.

use super::assignment::Assignment;
use super::competition::{self, Course, ROUNDS, Style};
use super::gauge::Gauge;
use super::labels::{agreement, even_share};
use super::lookalikes::{Lookalikes, hashed};
use super::network::{HEAVIEST, Link, Network, Rank};
use super::operator::Question;
use super::scores::rounded;
use super::table::{Similarities, cell};
use crate::error::Result;
use crate::util::both::Both;
use crate::util::sort::sort_by;

/// For products, the heaviest link weighs 1, and none less than this, so that their squares stay normal.
const LEAST_FACTOR: f32 = 1e-6;

/// By products, a state tries to exchange for so many of its likeliest partners.
const PRODUCTS_TRIED: usize = 14;

/// Gives each weight, as a share of the greatest, another `scale`, and weakens it at random by up to the `strength`.
#[derive(Clone, Copy)]
pub(super) struct Shake {
    pub scale: fn(f32) -> f32,
    pub strength: f32,
}

impl Shake {
    pub const NONE: Self = Self { scale: |weight| weight, strength: 0.0 };

    pub const fn firm(scale: fn(f32) -> f32) -> Self {
        Self { scale, strength: 0.3 }
    }
}

/// What all attempts at one alignment share.
pub(super) struct Ground<'g> {
    pub question: Question<'g>,
    /// The known partner of each left state.
    pub known: &'g [Option<Rank>],
    pub lookalikes: [Lookalikes; 2],
    pub gauge: Gauge<'g>,
}

/// The partners that one run found.
#[derive(Clone)]
pub(super) struct Attempt {
    /// For each left state: its partner, how clearly that won, and the weight that they preserve.
    pub partners: Vec<Option<Rank>>,
    pub chances: Vec<f32>,
    pub preserved: Vec<f32>,
}

impl Attempt {
    /// How much the pair of `x` says about the others.
    pub fn pull(&self, x: usize) -> f32 {
        self.chances[x] * self.preserved[x]
    }

    /// How many of its pairs an `other` lacks.
    pub fn changed(&self, other: &Self) -> usize {
        self.partners.iter().zip(&other.partners).filter(|(u, v)| u.is_some() && u != v).count()
    }

    /// The partner of each of so many right states.
    pub fn owners(&self, columns: usize) -> Vec<Option<Rank>> {
        let mut owners = vec![None; columns];
        for (x, u) in self.partners.iter().enumerate() {
            u.iter().for_each(|u| owners[u.index()] = Some(Rank::new(x)));
        }
        owners
    }
}

/// For the states of each side, a number that differs where the bound or the known pairs do.
pub(super) fn marks(question: Question<'_>, known: &[Option<Rank>]) -> [Vec<u64>; 2] {
    let mut marks = question.sizes().map_both(|size| vec![0u64; size]);
    let bounded = question.bound.iter().flat_map(|bound| bound.pairs());
    let bounded = bounded.map(|(x, &(u, most))| (x, u.index(), Some(most.to_bits())));
    let known = known.iter().enumerate().filter_map(|(x, u)| Some((x, u.as_ref()?.index(), None)));
    for (x, u, how) in bounded.chain(known) {
        for (marks, (own, other)) in marks.iter_mut().zip([(x, u), (u, x)]) {
            marks[own] = marks[own].wrapping_add(hashed((other, how)));
        }
    }
    marks
}

/// The part of a shake's strength that the links of `network` get. In a nearly complete one, it is no more than
/// the spread of the weights allows, as only their differences tell its states apart.
fn shake_of(network: &Network) -> f32 {
    let weights = || network.links.items().iter().map(|link| f64::from(link.weight));
    let (sum, squares): (f64, f64) = (weights().sum(), weights().map(|it| it * it).sum());
    let ways = network.links.items().iter().map(|link| link.way.action() + 1).max().unwrap_or(1);
    let cells = 2.0 * ways as f64 * network.len() as f64 * (network.len() as f64 - 1.0);
    let relative_variance = cells * squares / (sum * sum) - 1.0;
    if relative_variance < 1.0 { relative_variance.max(0.0).sqrt() as f32 } else { 1.0 }
}

impl<'g> Ground<'g> {
    pub fn new(question: Question<'g>, known: &'g [Option<Rank>]) -> Result<Self> {
        let (marks, Question { networks, direction, settings, .. }) =
            (marks(question, known), question);
        let of = |side: usize| {
            Lookalikes::of(&networks[side], &marks[side], direction, ROUNDS, &settings.control)
        };
        Ok(Self { question, known, lookalikes: [of(0)?, of(1)?], gauge: Gauge::new(networks) })
    }

    /// The network of one `side`, after the `shake`. What a link loses goes by the colours of its
    /// ends, so that it is the same both ways, and for any names.
    fn disturbed(&self, side: usize, course: Course<'_>, shake: Shake) -> Network {
        let (network, colours) = (&self.question.networks[side], &self.lookalikes[side].colours);
        let kept = |part: f32, key: u64| {
            let random = hashed((course.rounds_before, side, key)) as u16;
            1.0 - part * shake.strength * f32::from(random) / f32::from(u16::MAX)
        };
        let part = shake_of(network);
        let mut disturbed = network.with_links(|x, link, links| {
            let key = colours[x.index()].wrapping_add(colours[link.other.index()]);
            let share = (shake.scale)(link.weight / HEAVIEST as f32) * kept(part, key);
            let weight = match course.style {
                Style::Even | Style::Rows => share.max(f32::MIN_POSITIVE) * HEAVIEST as f32,
                Style::Products => share.max(LEAST_FACTOR),
            };
            links.push(Link { weight, ..link });
        });
        disturbed
            .weaken_labels(|x, proposition| kept(1.0, hashed((colours[x.index()], proposition))));
        disturbed
    }

    /// The chances after one `course`, which is on the networks after the `shake`.
    pub fn chances(
        &self,
        known: &[Option<Rank>],
        course: Course<'_>,
        shake: Shake,
    ) -> Result<Similarities> {
        let is_disturbed = shake.strength > 0.0 || course.style == Style::Products;
        let disturbed =
            is_disturbed.then(|| [0, 1].map_both(|side| self.disturbed(side, course, shake)));
        let networks = disturbed.as_ref().unwrap_or(self.question.networks);
        let mut chances =
            competition::chances(Question { networks, ..self.question }, known, course)?;
        // Levelling would lead back from a mirror image to the pairs that were avoided.
        if course.avoided.1 == 0 && known == self.known {
            self.lookalikes[1].level(&mut chances, &self.question.settings.control)?;
        }
        Ok(chances)
    }

    /// Chooses partners by the `chances` that a course of this `style` gave, with up to so many `passes` of
    /// exchanges.
    pub fn choose(&self, chances: &Similarities, style: Style, passes: usize) -> Result<Attempt> {
        let mut assignment = Assignment::new(self.question, chances, self.known)?;
        let mut margins = None;
        match style {
            Style::Even | Style::Rows => assignment.exchange_by_votes(passes)?,
            Style::Products => {
                let likeliest = self.likeliest(chances, (0, PRODUCTS_TRIED))?;
                margins = Some(assignment.exchange_by_products(&likeliest, passes)?);
            }
        }
        let before = assignment.partners.clone();
        assignment.choose_by_labels()?;
        let mut attempt = self.attempt(assignment.partners);
        for (x, u) in attempt.partners.iter().enumerate().filter_map(|(x, u)| Some((x, (*u)?))) {
            attempt.chances[x] = match &margins {
                Some(margins) if before[x] == Some(u) => margins[x],
                Some(_) => 0.0,
                None => cell(chances.row(x), u.index()),
            };
        }
        Ok(attempt)
    }

    /// The attempt that is sure of these `partners`.
    pub fn attempt(&self, partners: Vec<Option<Rank>>) -> Attempt {
        let preserved = partners
            .iter()
            .enumerate()
            .map(|(x, u)| u.map_or(0.0, |u| self.gauge.preserved(Rank::new(x), u, &partners)));
        Attempt { chances: vec![1.0; partners.len()], preserved: preserved.collect(), partners }
    }

    /// The share of the lighter model's weight that an `attempt` preserves.
    pub fn share(&self, attempt: &Attempt) -> f64 {
        let kept: f64 = attempt.preserved.iter().copied().map(f64::from).sum();
        let [own, other] = self.question.networks.each_ref().map_both(Network::total_mass);
        if own.min(other) > 0.0 {
            rounded((kept / own.min(other)) as f32)
        } else {
            f64::from(own == other)
        }
    }

    /// The score of a pair that preserves this weight.
    pub fn score(&self, x: Rank, u: Rank, preserved: f32) -> f32 {
        let networks @ [left, right] = self.question.networks;
        agreement(networks, x, u) * even_share(preserved, left.mass(x), right.mass(u))
    }

    /// How many states are like one of a pair, itself included.
    pub fn alike(&self, x: Rank, u: Rank) -> usize {
        self.lookalikes[0].count(x).max(self.lookalikes[1].count(u))
    }

    /// For each state of one `side`, up to `count` states of the other with their chances, best first.
    pub fn likeliest(
        &self,
        chances: &Similarities,
        (side, count): (usize, usize),
    ) -> Result<Vec<Vec<(Rank, f32)>>> {
        let sizes = self.question.sizes();
        let (mut lists, mut to_beat) = (vec![Vec::new(); sizes[side]], vec![0.0; sizes[side]]);
        let trim = |list: &mut Vec<(Rank, f32)>| {
            sort_by(list, |a, b| b.1.total_cmp(&a.1));
            list.truncate(count);
        };
        for x in (0..sizes[0]).filter(|_| count > 0) {
            self.question.settings.control.poll()?;
            for u in 0..sizes[1] {
                let (chance, own, other) = (cell(chances.row(x), u), [x, u][side], [u, x][side]);
                if chance > to_beat[own] {
                    lists[own].push((Rank::new(other), chance));
                    if lists[own].len() / 2 >= count {
                        trim(&mut lists[own]);
                        to_beat[own] = lists[own][count - 1].1;
                    }
                }
            }
        }
        lists.iter_mut().for_each(trim);
        Ok(lists)
    }
}
