//! What one pair of states has in common, given the partners of the others.

use std::cell::Cell;

use super::network::{Network, Rank};

pub(super) struct Gauge<'g> {
    networks: &'g [Network; 2],
    /// For each right state, the weight of the link that is being looked at. It is all 0 between calls.
    weights: Vec<Cell<f32>>,
}

impl<'g> Gauge<'g> {
    pub fn new(networks: &'g [Network; 2]) -> Self {
        Self { networks, weights: vec![Cell::new(0.0); networks[1].len()] }
    }

    /// For each link of `x` whose end has one of the `partners`, shows its weight and that of the link from
    /// `u` to that partner, which may be 0.
    #[inline]
    pub fn each(
        &self,
        x: Rank,
        u: Rank,
        partners: &[Option<Rank>],
        mut show: impl FnMut(f32, f32),
    ) {
        let [left, right] = self.networks;
        for links in left.links[x.index()].chunk_by(|a, b| a.way == b.way) {
            let theirs = right.links_by(u, links[0].way);
            theirs.clone().for_each(|link| self.weights[link.other.index()].set(link.weight));
            for link in links {
                if let Some(v) = partners[link.other.index()] {
                    show(link.weight, self.weights[v.index()].get());
                }
            }
            theirs.for_each(|link| self.weights[link.other.index()].set(0.0));
        }
    }

    /// The weight of the links of `x` that `u` has too.
    pub fn preserved(&self, x: Rank, u: Rank, partners: &[Option<Rank>]) -> f32 {
        let mut total = 0.0;
        self.each(x, u, partners, |own, theirs| total += own.min(theirs));
        total
    }
}
