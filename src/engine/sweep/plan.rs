//! The moves of both models, sorted the way a sweep reads them.

use std::ops::Range;

use super::vector::Lane;
use crate::engine::arena::Arena;
use crate::fuzzy::StateId;
use crate::model::graph::{ActionId, Graph};
use crate::util::groups::Groups;

/// The most tiles of a run: enough to read whole stretches of a row, few enough to stay in cache.
pub(super) const RUN: usize = 8;

#[derive(Clone, Copy, Default)]
pub(super) struct Link<T> {
    pub action: ActionId,
    pub from: StateId,
    pub to: StateId,
    pub weight: T,
}

/// The moves of `states`, grouped by action and sorted by source.
fn links<T: Lane>(graph: &Graph, states: Range<usize>, weights: &[T]) -> Vec<Link<T>> {
    let mut links = Vec::with_capacity(states.clone().map(|x| graph.moves[x].len()).sum());
    for x in states {
        links.extend(graph.moves[x].iter().map(|step| Link {
            action: step.action,
            from: StateId::new(x),
            to: step.state,
            weight: weights[step.degree.index()],
        }));
    }
    sort_by_index(links, |link| link.action.index())
}

/// A stable sort, by counting unless the keys are far apart.
fn sort_by_index<T: Clone + Default>(mut items: Vec<T>, key: impl Fn(&T) -> usize) -> Vec<T> {
    let count = items.iter().map(&key).max().map_or(0, |most| most + 1);
    if count > 4 * items.len() {
        items.sort_by_key(key);
        return items;
    }
    Groups::collect(count, items.iter().map(|item| (key(item), item.clone()))).into_items()
}

/// The right model's moves for one action.
#[derive(Default)]
pub(super) struct Columns<T> {
    /// Sorted by source.
    pub links: Vec<Link<T>>,
    /// Runs of tiles that hold a target.
    pub targets: Vec<Range<usize>>,
    /// Runs of tiles that hold a source.
    pub sources: Vec<Range<usize>>,
    /// The cost of taking one strip through these moves.
    pub cost: u64,
    pub tiles: usize,
}

impl<T: Lane> Columns<T> {
    pub fn of_each_action(arena: &Arena, weights: &[T]) -> Vec<Self> {
        let mut all: Vec<Self> = (0..arena.actions).map(|_| Self::default()).collect();
        let links = links(&arena.right.graph, 0..arena.right.graph.len(), weights);
        let mut seen = vec![None; arena.right.graph.len().div_ceil(T::PER_TILE)];
        for links in links.chunk_by(|a, b| a.action == b.action) {
            let (action, tile) =
                (Some(links[0].action), |state: StateId| state.index() / T::PER_TILE);
            let targets = links.iter().map(|link| tile(link.to));
            let mut targets: Vec<_> =
                targets.filter(|&t| std::mem::replace(&mut seen[t], action) != action).collect();
            targets.sort_unstable();
            let mut sources: Vec<_> = links.iter().map(|link| tile(link.from)).collect();
            sources.dedup();
            let tiles = targets.len() + sources.len();
            all[links[0].action.index()] = Self {
                links: links.to_vec(),
                targets: runs(&targets, RUN),
                sources: runs(&sources, usize::MAX),
                cost: (100 + tiles * T::PER_TILE * 10 + links.len() * 4) as u64,
                tiles,
            };
        }
        all
    }
}

fn runs(sorted: &[usize], longest: usize) -> Vec<Range<usize>> {
    let runs = sorted.chunk_by(|a, b| a + 1 == *b).flat_map(|run| run.chunks(longest));
    runs.map(|run| run[0]..run[0] + run.len()).collect()
}

/// Left moves that share a lane of a strip: all into one row, or all out of one row.
pub(super) type Bundle<'a, T> = &'a [Link<T>];

/// Up to a tile's width of bundles with one action.
///
/// Forth, a bundle reads its target's row and lowers its sources' rows. Back, it reads its targets'
/// rows and lowers its source's row.
pub(super) struct Strip<'a, T> {
    pub forth: bool,
    pub bundles: Vec<Bundle<'a, T>>,
}

impl<T> Strip<'_, T> {
    pub fn action(&self) -> ActionId {
        self.bundles[0][0].action
    }
}

/// The left moves of one stage.
#[derive(Default)]
pub(super) struct Plan<T> {
    by_target: Vec<Link<T>>,
    /// Empty if the relation has no back condition.
    by_source: Vec<Link<T>>,
}

impl<T: Lane> Plan<T> {
    pub fn new(arena: &Arena, rows: Range<usize>, weights: &[T]) -> Self {
        let by_source = links(&arena.left.graph, rows, weights);
        let by_target = sort_by_index(by_source.clone(), |link| link.to.index());
        let by_target = sort_by_index(by_target, |link| link.action.index());
        Self { by_target, by_source: if arena.kind.has_back() { by_source } else { Vec::new() } }
    }

    pub fn len(&self) -> usize {
        self.by_target.len() + self.by_source.len()
    }

    /// The strips of the bundles that read a `dirty` row, one action after the other.
    pub fn strips(&self, dirty: impl Fn(StateId) -> bool) -> Vec<Strip<'_, T>> {
        let mut strips: Vec<Strip<'_, T>> = Vec::new();
        for (forth, links) in [(true, &self.by_target), (false, &self.by_source)] {
            let shared = |link: &Link<T>| (link.action, if forth { link.to } else { link.from });
            for bundle in links.chunk_by(|a, b| shared(a) == shared(b)) {
                if !bundle.iter().any(|link| dirty(link.to)) {
                    continue;
                }
                match strips.last_mut() {
                    Some(last)
                        if (last.forth, last.action()) == (forth, bundle[0].action)
                            && last.bundles.len() < T::PER_TILE =>
                    {
                        last.bundles.push(bundle);
                    }
                    _ => strips.push(Strip { forth, bundles: vec![bundle] }),
                }
            }
        }
        strips.sort_by_key(Strip::action);
        strips
    }
}
