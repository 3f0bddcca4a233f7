//! The moves of both models, sorted the way a sweep reads them. `width` is the lanes of a tile.

use std::ops::Range;

use crate::engine::arena::Arena;
use crate::fuzzy::StateId;
use crate::model::graph::{ActionId, DegreeId, Graph};
use crate::util::groups::sort_by_index;

/// The most tiles of a run: enough to read whole stretches of a row, few enough to stay in cache.
pub(super) const RUN: usize = 8;

#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub action: ActionId,
    pub from: StateId,
    pub to: StateId,
    pub degree: DegreeId,
}

/// The moves of `states`, grouped by action and sorted by source.
fn links(graph: &Graph, states: Range<usize>) -> Vec<Link> {
    let mut links = Vec::with_capacity(states.clone().map(|x| graph.moves[x].len()).sum());
    for from in states.map(StateId::new) {
        let moves = graph.moves[from.index()].iter();
        links.extend(moves.map(|step| Link {
            action: step.action,
            from,
            to: step.state,
            degree: step.degree,
        }));
    }
    sort_by_index(&links, |link| link.action.index())
}

/// The right model's moves for one action.
#[derive(Default)]
pub(super) struct Columns {
    /// Their part of the list of all right moves.
    pub moves: Range<usize>,
    /// Each tile that holds a source, with its part of `moves`.
    pub tile_moves: Vec<(usize, Range<usize>)>,
    /// Runs of tiles that hold a source.
    pub sources: Vec<Range<usize>>,
    /// Runs of tiles that hold a target.
    pub targets: Vec<Range<usize>>,
    /// The tiles of both.
    tiles: usize,
}

impl Columns {
    /// Also returns the list of all right moves.
    pub fn of_each_action(arena: &Arena, width: usize) -> (Vec<Self>, Vec<Link>) {
        let mut all: Vec<Self> = (0..arena.actions).map(|_| Self::default()).collect();
        let list = links(&arena.right.graph, 0..arena.right.graph.len());
        let tile = |state: StateId| state.index() >> width.trailing_zeros();
        let (mut seen, mut first) = (vec![None; arena.right.graph.len().div_ceil(width)], 0);
        for links in list.chunk_by(|a, b| a.action == b.action) {
            let (action, targets) = (Some(links[0].action), links.iter().map(|link| tile(link.to)));
            let mut targets: Vec<_> =
                targets.filter(|&t| std::mem::replace(&mut seen[t], action) != action).collect();
            targets.sort_unstable();
            let mut end = 0;
            let tile_moves = links.chunk_by(|a, b| tile(a.from) == tile(b.from)).map(|links| {
                end += links.len();
                (tile(links[0].from), end - links.len()..end)
            });
            let tile_moves: Vec<_> = tile_moves.collect();
            let sources: Vec<_> = tile_moves.iter().map(|entry| entry.0).collect();
            all[links[0].action.index()] = Self {
                moves: first..first + links.len(),
                tile_moves,
                tiles: targets.len() + sources.len(),
                sources: runs(&sources, usize::MAX),
                targets: runs(&targets, RUN),
            };
            first += links.len();
        }
        (all, list)
    }

    /// The cost of taking `strip` through these moves: transposed, and one bundle at a time.
    fn costs(&self, strip: &Strip<'_>, width: usize) -> (usize, usize) {
        (
            100 + self.tiles * width * 10 + self.moves.len() * 5,
            strip.len() * (4 * self.moves.len() + 2 * self.tiles),
        )
    }

    pub fn is_thin(&self, strip: &Strip<'_>, width: usize) -> bool {
        let (transposed, thin) = self.costs(strip, width);
        thin < transposed
    }

    /// The cost of `strip`: of its way through these moves, and of reading and writing its rows.
    pub fn cost(&self, strip: &Strip<'_>, width: usize) -> (u64, u64) {
        let (transposed, thin) = self.costs(strip, width);
        let rows: usize = strip.iter().map(|bundle| 1 + bundle.links.len()).sum();
        (transposed.min(thin) as u64, (rows * (20 + 3 * self.tiles)) as u64)
    }
}

fn runs(sorted: &[usize], longest: usize) -> Vec<Range<usize>> {
    let runs = sorted.chunk_by(|a, b| a + 1 == *b).flat_map(|run| run.chunks(longest));
    runs.map(|run| run[0]..run[0] + run.len()).collect()
}

/// Left moves with one action that share a lane of a strip.
///
/// Forth, they have one target: the bundle reads its row and lowers the rows of their sources.
/// Back, they have one source: the bundle reads the rows of their targets and lowers its row.
#[derive(Clone, Copy)]
pub(super) struct Bundle<'a> {
    pub forth: bool,
    pub links: &'a [Link],
}

impl<'a> Bundle<'a> {
    pub fn action(&self) -> ActionId {
        self.links[0].action
    }

    /// A move into each row that is read.
    #[inline(always)]
    pub fn reads(&self) -> &'a [Link] {
        if self.forth { &self.links[..1] } else { self.links }
    }

    /// A move out of each row that is lowered.
    #[inline(always)]
    pub fn writes(&self) -> &'a [Link] {
        if self.forth { self.links } else { &self.links[..1] }
    }
}

/// Up to a tile's width of bundles with one action and one direction.
pub(super) type Strip<'a> = [Bundle<'a>];

pub(super) fn strips<'a>(bundles: &'a [Bundle<'a>], width: usize) -> Vec<&'a Strip<'a>> {
    let alike = bundles.chunk_by(|a, b| (a.forth, a.action()) == (b.forth, b.action()));
    alike.flat_map(|alike| alike.chunks(width)).collect()
}

/// The left moves of one stage.
#[derive(Default)]
pub(super) struct Plan {
    by_target: Vec<Link>,
    by_source: Vec<Link>,
    /// Each bundle's direction and its part of one of the lists, one action after the other.
    bundles: Vec<(bool, Range<u32>)>,
}

impl Plan {
    pub fn new(arena: &Arena, rows: Range<usize>) -> Self {
        let by_source = links(&arena.left.graph, rows);
        let by_target = sort_by_index(&by_source, |link| link.to.index());
        let by_target = sort_by_index(&by_target, |link| link.action.index());
        let (mut bundles, mut first) = (Vec::new(), 0);
        for count in by_source.chunk_by(|a, b| a.action == b.action).map(<[Link]>::len) {
            for (forth, links) in [(true, &by_target), (false, &by_source)] {
                let (shared, mut end) =
                    (|link: &Link| if forth { link.to } else { link.from }, first as u32);
                for bundle in links[first..first + count].chunk_by(|a, b| shared(a) == shared(b)) {
                    end += bundle.len() as u32;
                    bundles.push((forth, end - bundle.len() as u32..end));
                }
                if !arena.kind.has_back() {
                    break;
                }
            }
            first += count;
        }
        Self { by_target, by_source, bundles }
    }

    pub fn len(&self) -> usize {
        self.bundles.len()
    }

    /// The bundles that read a `dirty` row, or all of them.
    pub fn bundles(&self, dirty: Option<&[bool]>) -> Vec<Bundle<'_>> {
        let mut bundles = Vec::with_capacity(self.len());
        for &(forth, Range { start, end }) in &self.bundles {
            let links = if forth { &self.by_target } else { &self.by_source };
            let bundle = Bundle { forth, links: &links[start as usize..end as usize] };
            if dirty.is_none_or(|dirty| bundle.reads().iter().any(|link| dirty[link.to.index()])) {
                bundles.push(bundle);
            }
        }
        bundles
    }
}
