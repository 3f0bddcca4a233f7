//! Edges that only an unused column or attribute tells apart, which would silently become one.

use std::hash::BuildHasher;

use foldhash::quality::RandomState;

use super::columns::Columns;
use super::headings::Role;
use super::source::{Content, Source};
use crate::error::{InputFault, Result};
use crate::message::{Advice, Remedy};
use crate::model::Duplicates;
use crate::text::excerpt;
use crate::util::memory::Growth;

/// The most bytes that an edge takes here, while the table doubles.
const EDGE_BYTES: usize = 120;

pub(super) struct Merges {
    /// The names of what is unused.
    names: Vec<String>,
    is_undirected: bool,
    /// Two hashes stand for an edge, as one alone would now and then be shared among millions.
    hashers: [RandomState; 2],
    /// For each edge, the hash of its unused values, and its line.
    seen: foldhash::HashMap<[u64; 2], (u64, usize)>,
    growth: Growth,
}

impl Merges {
    /// There is nothing to watch if nothing is unused, or the caller has said what becomes of such edges.
    pub fn new(source: Source<'_>, names: Vec<String>) -> Option<Self> {
        let is_told = source.duplicates != Duplicates::Refuse
            || source.content == Content::Relation
            || Columns::named(source.columns).iter().any(|entry| entry.0 == Role::Action);
        (!is_told && !names.is_empty()).then(|| Self {
            names,
            is_undirected: source.is_undirected,
            hashers: Default::default(),
            seen: Default::default(),
            growth: Growth::new("the model", None),
        })
    }

    /// Refuses an edge that has come before with other `unused` values.
    pub fn note(&mut self, [x, action, y]: [&str; 3], unused: &[&str], line: usize) -> Result<()> {
        self.growth.reach(self.seen.len() * EDGE_BYTES)?;
        let edge = if self.is_undirected && y < x { [y, action, x] } else { [x, action, y] };
        let hash = |nth: usize, names: &[&str]| self.hashers[nth].hash_one(names);
        let (key, rest) = ([hash(0, &edge), hash(1, &edge)], hash(0, unused));
        let (first, earlier) = *self.seen.entry(key).or_insert((rest, line));
        if first == rest {
            return Ok(());
        }
        let names: Vec<_> = self.names.iter().map(|name| excerpt(name)).collect();
        let reason = format!(
            "only `{}`, which is not used, tells this edge from that of line {earlier}",
            names.join("` or `")
        );
        let advice =
            Advice::of("", Remedy::Columns, format!(" as `action={}` keeps both", names[0]))
                .and(Advice::of("", Remedy::Duplicates, " keeps the better"))
                .and(Advice::of("", Remedy::Sum, " adds them"));
        Err(InputFault::ambiguous(reason).advising(advice).at_line(line))
    }
}
