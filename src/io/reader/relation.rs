//! Turns the entries of a file into a relation.

use super::{File, Reader};
use crate::error::{Error, InputFault, Place, Result};
use crate::fuzzy::{Domain, FuzzyRelation, StateIndex};
#[cfg(feature = "json")]
use crate::io::json;
use crate::io::source::{Content, Sink, Source};
use crate::io::syntax::Syntax;
use crate::io::{DEFAULT_ACTION, edge_list, market, paper};
use crate::lattice::{ResiduatedLattice, read_degree};
use crate::model::record::Record;
use crate::util::both::Both;
use crate::util::memory::Growth;
use crate::util::names::Names;

/// The most bytes that a state takes, while its table doubles.
const STATE_BYTES: usize = 160;

impl Reader {
    pub(super) fn read_relation<L: ResiduatedLattice>(
        &self,
        lattice: L,
        file: File<'_>,
    ) -> Result<FuzzyRelation<L>> {
        let (mut pairs, mut were_typed) = (Pairs::new(&lattice), false);
        self.open(&lattice, file, Content::Relation, &mut |source, syntax| {
            let syntax = syntax?;
            were_typed = syntax.is_foreign_table();
            entries(source, &syntax, &mut |record, line| pairs.add(record, line))?;
            let actions = pairs.actions.iter().filter(|&action| action != DEFAULT_ACTION);
            source.warnings.unused("action", actions);
            Ok(())
        })?;
        let Pairs { left, right, listed, .. } = pairs;
        for (sort, names) in [("left states", &left), ("right states", &right)] {
            self.check_names(file, sort, names, were_typed)?;
        }
        let [left, right] = [left, right].map_both(Domain::of);
        FuzzyRelation::from_listed(lattice, left, right, listed, Place::of_line)
    }
}

/// Hands each entry of a relation's file to `sink`.
pub(super) fn entries(source: Source<'_>, syntax: &Syntax, sink: &mut Sink<'_>) -> Result<()> {
    let refuse =
        |name| Err(Error::invalid("format", format!("{name} holds models, not relations")));
    match syntax {
        Syntax::Paper(_) => paper::read_pairs(source, sink),
        Syntax::Table(table) => table.read(source, sink),
        Syntax::Matrix(matrix) => matrix.read(source, sink),
        Syntax::MatrixMarket => market::read(source, sink),
        #[cfg(feature = "json")]
        Syntax::Json => json::read_relation(source, sink),
        Syntax::EdgeList => edge_list::read(source, sink),
        Syntax::Aldebaran => refuse("Aldebaran"),
        Syntax::Ba => refuse("BA"),
        #[cfg(feature = "graphml")]
        Syntax::GraphMl => refuse("GraphML"),
    }
}

/// The states and pairs so far.
struct Pairs<'a, L: ResiduatedLattice> {
    lattice: &'a L,
    left: Names,
    right: Names,
    /// The actions of a table that has a column for them, which a relation has no use for.
    actions: Names,
    /// Each pair with its degree and its line.
    listed: Vec<(StateIndex, StateIndex, L::Value, usize)>,
    growth: Growth,
}

impl<'a, L: ResiduatedLattice> Pairs<'a, L> {
    fn new(lattice: &'a L) -> Self {
        Self {
            lattice,
            left: Names::default(),
            right: Names::default(),
            actions: Names::default(),
            listed: Vec::new(),
            growth: Growth::new("the relation", None),
        }
    }

    fn add(&mut self, record: Record<'_>, line: usize) -> Result<()> {
        // The list doubles when it is full, and sorting takes half as much again.
        let states = self.left.len() + self.right.len();
        let pairs = size_of_val(&self.listed[..]).saturating_mul(3);
        self.growth.reach(pairs.saturating_add(states.saturating_mul(STATE_BYTES)))?;
        match record {
            Record::Start => {}
            Record::Left(state) => {
                self.left.intern(state);
            }
            Record::Right(state) => {
                self.right.intern(state);
            }
            Record::Label { state, proposition, degree } => {
                self.add_pair([state, proposition], degree, line)?;
            }
            Record::Transition { source, action, target, degree } => {
                self.actions.intern(action);
                self.add_pair([source, target], degree, line)?;
            }
            Record::State(state) | Record::Initial { state, .. } => {
                return Err(InputFault::malformed("`left right degree`", state).at_line(line));
            }
        }
        Ok(())
    }

    fn add_pair(&mut self, [x, u]: [&str; 2], degree: Option<&str>, line: usize) -> Result<()> {
        let degree =
            degree.map_or_else(|| Ok(self.lattice.one()), |text| read_degree(self.lattice, text));
        let degree = degree.map_err(|error| InputFault::from(error).at_line(line))?;
        let x = StateIndex::new(self.left.intern(x));
        let u = StateIndex::new(self.right.intern(u));
        self.listed.push((x, u, degree, line));
        Ok(())
    }
}
