//! Joins of degrees, from which single degrees can be taken out again.

use crate::model::graph::DegreeId;
use crate::util::index_type;

index_type!(pub(super) BundleId);

/// The join of two degrees. The default degree is 0.
pub(crate) type Join<'a> = dyn FnMut(DegreeId, DegreeId) -> DegreeId + 'a;

/// Some degrees, each at its slot.
#[derive(Default)]
struct Bundle {
    remaining: u32,
    join: DegreeId,
    /// Node `i` is the join of the nodes `2i` and `2i + 1`, and the second half are the slots. There
    /// is no tree if all degrees are equal.
    tree: Box<[DegreeId]>,
}

pub(super) struct Bundles<'a> {
    all: Vec<Bundle>,
    unused: Vec<BundleId>,
    join: &'a mut Join<'a>,
}

impl<'a> Bundles<'a> {
    pub fn new(join: &'a mut Join<'a>) -> Self {
        Self { all: Vec::new(), unused: Vec::new(), join }
    }

    /// A bundle with `degrees` at the slots 0, 1, 2 and so on.
    pub fn add(&mut self, degrees: impl ExactSizeIterator<Item = DegreeId> + Clone) -> BundleId {
        let count = degrees.len();
        let first = degrees.clone().next().expect("no bundle starts empty");
        let mut bundle = Bundle { remaining: count as u32, join: first, tree: Box::default() };
        if degrees.clone().any(|degree| degree != first) {
            bundle.tree = std::iter::repeat_n(DegreeId::default(), count).chain(degrees).collect();
            for node in (1..count).rev() {
                bundle.tree[node] = (self.join)(bundle.tree[2 * node], bundle.tree[2 * node + 1]);
            }
            bundle.join = bundle.tree[1];
        }
        let id = self.unused.pop().unwrap_or_else(|| {
            self.all.push(Bundle::default());
            BundleId::new(self.all.len() - 1)
        });
        self.all[id.index()] = bundle;
        id
    }

    pub fn join_all(&mut self, degrees: impl Iterator<Item = DegreeId>) -> DegreeId {
        degrees
            .reduce(|all, it| if all == it { all } else { (self.join)(all, it) })
            .unwrap_or_default()
    }

    /// Takes one degree out, in logarithmic time, and returns the join of the others. The number of an empty
    /// bundle is used again.
    pub fn remove(&mut self, id: BundleId, slot: usize) -> DegreeId {
        let bundle = &mut self.all[id.index()];
        bundle.remaining -= 1;
        if bundle.remaining == 0 {
            *bundle = Bundle::default();
            self.unused.push(id);
        } else if !bundle.tree.is_empty() {
            let mut node = bundle.tree.len() / 2 + slot;
            bundle.tree[node] = DegreeId::default();
            while node > 1 {
                node /= 2;
                bundle.tree[node] = (self.join)(bundle.tree[2 * node], bundle.tree[2 * node + 1]);
            }
            bundle.join = bundle.tree[1];
        }
        bundle.join
    }

    /// The join of the degrees that are left.
    pub fn join(&self, id: BundleId) -> DegreeId {
        self.all[id.index()].join
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each degree is a bit of its own, so a join shows exactly which went into it.
    #[test]
    fn a_join_has_every_degree_that_is_left() {
        let mut union = |a: DegreeId, b: DegreeId| DegreeId::new(a.index() | b.index());
        let mut bundles = Bundles::new(&mut union);
        for count in 1..12_usize {
            let id = bundles.add((0..count).map(|slot| DegreeId::new(1 << slot)));
            for slot in (0..count).rev() {
                assert_eq!(bundles.join(id).index(), (2 << slot) - 1);
                bundles.remove(id, slot);
            }
            assert_eq!(bundles.join(id).index(), 0);
        }
    }
}
