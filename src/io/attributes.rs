//! Edges that carry named attributes. Those go by the headings of a table.

use super::columns::{Columns, located};
use super::headings::{Role, Sample};
use super::merges::Merges;
use super::source::{Content, Sink, Source};
use super::{DEFAULT_ACTION, Doubt};
use crate::error::{InputFault, Place, Result};
use crate::message::{Advice, Remedy};
use crate::model::Duplicates;
use crate::model::record::Record;
use crate::text::excerpt;

/// The roles that an attribute can have.
const OF_EDGES: [Role; 3] = [Role::Action, Role::Degree, Role::Direction];

/// Turns edges into transitions.
pub(super) struct Edges<'a> {
    source: Source<'a>,
    names: &'a [&'a str],
    /// The positions of the attributes that give the action, the degree and the direction.
    pub chosen: [Option<usize>; 3],
    /// The other attributes, but for those that only number the edges.
    pub unused: Vec<usize>,
    merges: Option<Merges>,
}

/// An edge, with its values for the [chosen](Edges::chosen) and the [unused](Edges::unused) attributes.
#[derive(Clone, Copy)]
pub(super) struct Edge<'a> {
    pub ends: [&'a str; 2],
    pub is_directed: bool,
    pub chosen: [Option<&'a str>; 3],
    pub unused: &'a [&'a str],
    pub line: usize,
}

impl<'a> Edges<'a> {
    /// `names` are those of the attributes that edges have. That at `drawing` holds yEd's labels.
    pub fn new(
        source: Source<'a>,
        names: &'a [&'a str],
        sample: &Sample<'_>,
        drawing: Option<usize>,
    ) -> Result<Self> {
        let mut named = Columns::named(source.columns).to_vec();
        named.retain(|entry| OF_EDGES.contains(&entry.0));
        let mut located = located(names, &named).ok_or_else(|| {
            let wanted: Vec<&str> = named.iter().map(|entry| &*entry.1).collect();
            let expected = format!("edges with the attributes `{}`", wanted.join("`, `"));
            InputFault::malformed(expected, &names.join(", ")).at(Place::default())
        })?;
        located.extend([Role::Source, Role::Target, Role::Proposition].map(|role| (role, None)));
        let roles =
            Role::assign(names, &located, &|at| sample(at).filter(|_| Some(at) != drawing))?;
        let is_unused = |&at: &usize| {
            roles[at].is_none() && Some(at) != drawing && !Role::is_index(at, names[at])
        };
        let unused: Vec<usize> = (0..names.len()).filter(is_unused).collect();
        source.warnings.unused("edge attribute", unused.iter().map(|&at| names[at]));
        let merges = Merges::new(source, unused.iter().map(|&at| names[at].into()).collect());
        let chosen = OF_EDGES.map(|role| roles.iter().position(|&it| it == Some(role)));
        Ok(Self { source, names, chosen, unused, merges })
    }

    pub fn send(&mut self, edge: &Edge<'_>, sink: &mut Sink<'_>) -> Result<()> {
        let (Edge { ends: [from, to], chosen: [action, degree, way], line, .. }, source) =
            (*edge, self.source);
        let action = match (action.filter(|name| !name.is_empty()), self.chosen[0]) {
            (None, Some(at)) if !Role::may_lack_action(self.names[at]) => {
                let reason =
                    format!("this edge has no `{}`, as others do", excerpt(self.names[at]));
                let advice = Advice::of(
                    "give it one, or ",
                    Remedy::Columns,
                    " as `action=_` for one action in all",
                );
                return Err(InputFault::ambiguous(reason).advising(advice).at_line(line));
            }
            (action, _) => action.unwrap_or(DEFAULT_ACTION),
        };
        // To NetworkX a bare edge weighs 1. That is the greatest degree, but no usual count or cost.
        let is_bare = degree.is_none() && self.chosen[1].is_some();
        let weighs_one = source.duplicates == Duplicates::Sum
            || source.content != Content::Weights && !source.is_zero_an_entry;
        let degree =
            degree.or((is_bare && (source.missing.is_some() || !weighs_one)).then_some(""));
        if is_bare && degree.is_none() {
            let advice = Advice::of("", Remedy::Missing, " can `skip` it");
            source
                .warnings
                .at_line(line, Doubt::advised("this edge has no weight, and so weighs 1", advice));
        }
        if let Some(merges) = &mut self.merges {
            merges.note([from, action, to], edge.unused, line)?;
        }
        let heading = self.chosen[2].map_or("", |at| self.names[at]);
        let is_undirected = source.goes_both_ways(heading, way, line)? || !edge.is_directed;
        source.send_edge(
            Record::Transition { source: from, action, target: to, degree },
            is_undirected,
            line,
            sink,
        )
    }
}
