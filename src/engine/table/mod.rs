//! Where the degree of a pair is stored. A pair without a slot has degree 0.

mod aligned;
pub(super) mod history;
mod layout;
mod marks;

pub(super) use aligned::Aligned;
pub(super) use layout::{Layout, Span, Spans};
pub(super) use marks::{Marks, RowSet, ones};

use self::history::History;

/// The bytes of a tile: one cache line, and one vector of the widest instruction set. It is the
/// same on every machine, so that the order of the work is too.
pub(super) const TILE_BYTES: usize = 64;

pub(super) struct Table<V> {
    pub layout: Layout,
    pub values: Aligned<V>,
    /// The earlier approximants, if they were asked for.
    pub history: Option<History<V>>,
}

impl<V> Table<V> {
    pub fn map<W>(self, convert: impl Fn(&V) -> W) -> Table<W> {
        let values: Vec<W> = self.values.iter().map(&convert).collect();
        let history = self.history.map(|history| history.map(convert));
        Table { layout: self.layout, values: values.into(), history }
    }
}
