//! From the chances of all pairs to one partner for each state.

use std::collections::VecDeque;

use fearless_simd::Level;

use super::gauge::Gauge;
use super::labels::{Labels, agreement, even_share};
use super::network::{Network, Rank};
use super::operator::Question;
use super::table::{LANES, Similarities, cell, row_of};
use crate::control::Pulse;
use crate::error::Result;
use crate::util::sort::sort_by;

/// A pair with more than this chance has no equal in its row.
const LIKELY: f32 = 0.5;

/// A pair whose links all agree with the pairs so far has its chance multiplied by 2 to this power.
const AGREEING: i32 = 8;

/// If all the links that reach those pairs agree, a lesser chance counts as this one. Far from any
/// landmark, as in the middle of a path, the chances say less than the neighbours.
const AGREED_CHANCE: f32 = 0.05;

/// In a pass of exchanges, a state tries so many others.
const EXCHANGES_TRIED: usize = 4;

/// An exchange must gain this share, so that rounding does not decide it.
const LEAST_GAIN: f32 = 1e-5;

/// A pair that preserves less than this share of its links chooses again, by its labels.
const NEXT_TO_NOTHING: f32 = 0.1;

/// The cycles that counting one vote takes.
const VOTE: u64 = 10;

/// The best partner that a state can still have.
#[derive(Clone, Copy)]
struct Bid {
    partner: Rank,
    worth: f32,
    /// Whether another is worth as much.
    is_tied: bool,
}

pub(super) struct Assignment<'a> {
    networks: &'a [Network; 2],
    chances: &'a Similarities,
    known: &'a [Option<Rank>],
    gauge: Gauge<'a>,
    /// The partner of each left state, and of each right one.
    pub partners: Vec<Option<Rank>>,
    owners: Vec<Option<Rank>>,
    /// After [`vote`](Self::vote), what each right state would preserve; and those for which it is not 0.
    votes: Vec<f32>,
    voted: Vec<Rank>,
    pulse: Pulse<'a>,
}

impl<'a> Assignment<'a> {
    /// The `known` pairs must be the only ones of their rows and columns that have a chance.
    pub fn new(
        question: Question<'a>,
        chances: &'a Similarities,
        known: &'a [Option<Rank>],
    ) -> Result<Self> {
        let [rows, columns] = question.sizes();
        let mut this = Self {
            networks: question.networks,
            chances,
            known,
            gauge: Gauge::new(question.networks),
            partners: vec![None; rows],
            owners: vec![None; columns],
            votes: vec![0.0; columns],
            voted: Vec::new(),
            pulse: question.settings.control.silent_pulse(),
        };
        known.iter().enumerate().for_each(|(x, &u)| this.pair(Some(Rank::new(x)), u));
        this.grow()?;
        Ok(this)
    }

    fn chance(&self, x: Rank, u: Rank) -> f32 {
        cell(self.chances.row(x.index()), u.index())
    }

    fn pair(&mut self, x: Option<Rank>, u: Option<Rank>) {
        x.into_iter().for_each(|x| self.partners[x.index()] = u);
        u.into_iter().for_each(|u| self.owners[u.index()] = x);
    }

    /// The weight of the links of `x` that `u` has to the partners of their ends.
    fn preserved(&self, x: Rank, u: Rank) -> f32 {
        self.gauge.preserved(x, u, &self.partners)
    }

    /// Finds [`preserved`](Self::preserved) for `x` and all right states at once.
    fn vote(&mut self, x: Rank) -> Result<()> {
        let [left, right] = self.networks;
        self.voted.drain(..).for_each(|u| self.votes[u.index()] = 0.0);
        let mut count = 1;
        for link in &left.links[x.index()] {
            let Some(v) = self.partners[link.other.index()] else { continue };
            for theirs in right.links_by(v, link.way.turned()) {
                let vote = &mut self.votes[theirs.other.index()];
                if *vote == 0.0 {
                    self.voted.push(theirs.other);
                }
                *vote += link.weight.min(theirs.weight);
                count += 1;
            }
        }
        self.pulse.beat(VOTE * count, x.index(), left.len())
    }

    /// The right state with the greatest `worth` for `x` among those that are free and allowed; the
    /// first, if they tie.
    fn best_free(
        &mut self,
        x: Rank,
        worth: impl Fn(&Self, Rank, f32) -> f32,
    ) -> Result<Option<Bid>> {
        let mut best: Option<Bid> = None;
        let chances = self.chances.row(x.index()).iter().flat_map(|tile| tile.0);
        for ((u, chance), owner) in chances.enumerate().zip(&self.owners) {
            if chance > 0.0 && owner.is_none() {
                let worth = worth(self, Rank::new(u), chance);
                match &mut best {
                    Some(best) if worth <= best.worth => best.is_tied |= worth == best.worth,
                    _ => best = Some(Bid { partner: Rank::new(u), worth, is_tied: false }),
                }
            }
        }
        self.pulse.beat((self.chances.stride * LANES) as u64, x.index(), self.partners.len())?;
        Ok(best)
    }

    /// Takes the likely pairs, best first. The other states choose as they are reached from those, and one
    /// whose choices tie waits for the others, so that each choice agrees with the ones before.
    fn grow(&mut self) -> Result<()> {
        let [left, right] = self.networks;
        let mut order = Vec::new();
        for x in (0..left.len()).map(Rank::new) {
            if self.partners[x.index()].is_none() {
                order.extend(
                    self.best_free(x, |_, _, chance| chance)?
                        .map(|best| (x, best.partner, best.worth)),
                );
            }
        }
        sort_by(&mut order, |a, b| b.2.total_cmp(&a.2));
        for &(x, u, _) in order.iter().take_while(|pair| pair.2 > LIKELY) {
            if self.owners[u.index()].is_none() {
                self.pair(Some(x), Some(u));
            }
        }
        let right_mass: Vec<f32> = (0..right.len()).map(|u| right.mass(Rank::new(u))).collect();
        let mut has_chosen: Vec<bool> = self.partners.iter().map(Option::is_some).collect();
        let has_paired_neighbour =
            |x: &Rank| left.links[x.index()].iter().any(|link| has_chosen[link.other.index()]);
        let mut queue: VecDeque<Rank> = order
            .iter()
            .map(|pair| pair.0)
            .filter(|x| !has_chosen[x.index()] && has_paired_neighbour(x))
            .collect();
        let (mut waiting, mut seeds) = (VecDeque::new(), order.iter().map(|pair| pair.0));

        loop {
            let reached = queue.pop_front();
            let Some(x) = reached.or_else(|| waiting.pop_front()).or_else(|| seeds.next()) else {
                return Ok(());
            };
            if has_chosen[x.index()] {
                continue;
            }
            self.vote(x)?;
            let mass = left.mass(x);
            let paired = left.links[x.index()]
                .iter()
                .filter(|link| self.partners[link.other.index()].is_some());
            let full_vote: f32 = paired.map(|link| link.weight).sum();
            let worth = |this: &Self, u: Rank, chance: f32| match this.votes[u.index()] {
                0.0 => chance,
                vote => {
                    let factor = 1.0 + even_share(vote, mass, right_mass[u.index()]);
                    let is_agreed = vote == full_vote && mass == right_mass[u.index()];
                    let chance = if is_agreed { chance.max(AGREED_CHANCE) } else { chance };
                    (0..AGREEING).fold(chance, |worth, _| worth * factor)
                }
            };
            let choice = self.best_free(x, worth)?;
            if reached.is_some() && choice.is_some_and(|choice| choice.is_tied) {
                waiting.push_back(x);
                continue;
            }
            has_chosen[x.index()] = true;
            self.pair(Some(x), choice.map(|choice| choice.partner));
            queue.extend(
                left.links[x.index()]
                    .iter()
                    .map(|link| link.other)
                    .filter(|y| !has_chosen[y.index()]),
            );
        }
    }

    /// Gives `x` the partner `u`, and the owner of that the partner of `x`, if that is allowed and lowers the
    /// `cost` of the two pairs. Returns that cost before and after, and whether the exchange stands.
    fn try_exchange(
        &mut self,
        x: Rank,
        u: Rank,
        own_cost: f64,
        cost: fn(&Self, Rank, Rank) -> f64,
    ) -> Option<([f64; 2], bool)> {
        let (own, other) = (self.partners[x.index()], self.owners[u.index()]);
        if other.zip(own).is_some_and(|(other, own)| self.chance(other, own) == 0.0) {
            return None;
        }
        let before = own_cost + other.map_or(0.0, |other| cost(self, other, u));
        self.pair(Some(x), Some(u));
        self.pair(other, own);
        let after = cost(self, x, u) + other.zip(own).map_or(0.0, |(y, v)| cost(self, y, v));
        let stands = after < before - before.abs() * f64::from(LEAST_GAIN);
        if !stands {
            self.pair(Some(x), own);
            self.pair(other, Some(u));
        }
        Some(([before, after], stands))
    }

    /// Lets each state take another's partner and give it its own, where that preserves more.
    pub fn exchange_by_votes(&mut self, passes: usize) -> Result<()> {
        let cost = |it: &Self, x, u| -f64::from(agreement(it.networks, x, u) * it.preserved(x, u));
        for _ in 0..passes {
            let mut has_changed = false;
            for x in (0..self.partners.len()).map(Rank::new) {
                self.vote(x)?;
                let worth = |u: Rank| agreement(self.networks, x, u) * self.votes[u.index()];
                let own = self.partners[x.index()].map_or(0.0, worth);
                let may_gain = |u: &&Rank| self.votes[u.index()] > own && self.chance(x, **u) > 0.0;
                let offers = self.voted.iter().filter(may_gain).map(|&u| (u, worth(u)));
                let mut offers: Vec<(Rank, f32)> = offers.filter(|offer| offer.1 > own).collect();
                sort_by(&mut offers, |a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
                has_changed |= offers.iter().take(EXCHANGES_TRIED).any(|&(u, _)| {
                    self.try_exchange(x, u, -f64::from(own), cost).is_some_and(|(_, stands)| stands)
                });
            }
            if !has_changed {
                break;
            }
        }
        Ok(())
    }

    /// The sum of the squared differences between the links of a pair.
    fn misfit(&self, x: Rank, u: Rank) -> f64 {
        let square = |weight: f32| f64::from(weight) * f64::from(weight);
        let mut misfit = 0.0;
        for link in &self.networks[1].links[u.index()] {
            if self.owners[link.other.index()].is_some() {
                misfit += square(link.weight);
            }
        }
        self.gauge.each(x, u, &self.partners, |own, theirs| {
            misfit += square(own - theirs) - square(theirs)
        });
        misfit.max(0.0)
    }

    /// Lets each state exchange for one of its `likeliest` partners, where that lowers the squared differences
    /// of the weights. Returns the chance of each pair against those exchanges, if the differences are normal noise.
    pub fn exchange_by_products(
        &mut self,
        likeliest: &[Vec<(Rank, f32)>],
        passes: usize,
    ) -> Result<Vec<f32>> {
        let mut chances = vec![1.0; likeliest.len()];
        for _ in 0..passes {
            let mut has_changed = false;
            for (at, tried) in likeliest.iter().enumerate() {
                let (x, Some(own)) = (Rank::new(at), self.partners[at]) else { continue };
                let (misfit, links) = (self.misfit(x, own), self.networks[0].links[at].len());
                let mut odds = 0.0;
                for &(u, _) in tried.iter().filter(|other| other.0 != own) {
                    self.pulse.beat(VOTE * VOTE * links as u64, at, likeliest.len())?;
                    match self.try_exchange(x, u, misfit, Self::misfit) {
                        Some((_, true)) => {
                            (has_changed, odds) = (true, f64::INFINITY);
                            break;
                        }
                        Some(([before, after], false)) => odds += likelihood(before, after, links),
                        None => {}
                    }
                }
                chances[at] = (1.0 / (1.0 + odds)) as f32;
            }
            if !has_changed {
                break;
            }
        }
        Ok(chances)
    }

    /// Lets the states that have no partner, or one that preserves next to nothing, choose among the free
    /// ones: by their labels, best first, and then by their chances. After this no allowed pair is free.
    pub fn choose_by_labels(&mut self) -> Result<()> {
        let [left, right] = self.networks;
        let states = (0..left.len()).map(Rank::new).filter(|x| self.known[x.index()].is_none());
        let is_loose = |&x: &Rank| {
            self.partners[x.index()].is_none_or(|u| {
                !left.labels[x.index()].is_empty()
                    && even_share(self.preserved(x, u), left.mass(x), right.mass(u))
                        < NEXT_TO_NOTHING
            })
        };
        let loose: Vec<Rank> = states.filter(is_loose).collect();
        for x in &loose {
            self.pair(None, self.partners[x.index()]);
            self.partners[x.index()] = None;
        }
        let labels = Labels::new(self.networks, self.chances.stride);
        let mut agreed = row_of([], self.chances.stride);
        let mut best = |this: &mut Self, x: Rank| {
            // Every instruction set gives the same bits.
            labels.fill(Level::new(), x.index(), 0.5, &mut agreed);
            this.best_free(x, |_, u, chance| cell(&agreed, u.index()) * (1.0 + LEAST_GAIN * chance))
        };
        let mut order = Vec::new();
        for x in loose {
            order.extend(best(self, x)?.map(|bid| (x, bid.worth)));
        }
        sort_by(&mut order, |a, b| b.1.total_cmp(&a.1));
        for (x, _) in order {
            let bid = best(self, x)?;
            self.pair(Some(x), bid.map(|bid| bid.partner));
        }
        Ok(())
    }
}

/// How likely squared differences of `after` are beside those of `before`, for two states with so many
/// `links` each. Under normal noise of an unknown size, that is their ratio to the power of half the
/// number of differences. An undirected link is two, so half that power is taken.
fn likelihood(before: f64, after: f64, links: usize) -> f64 {
    let ratio = if after > before { before / after } else { 1.0 };
    (0..links.div_ceil(2)).fold(1.0, |power, _| power * ratio)
}
