//! Models from data whose states are numbers.

use super::KripkeModel;
use super::collector::Collector;
use crate::error::{Error, InputFault, Place, Result};
use crate::fuzzy::{MAX_STATES, StateIndex};
use crate::lattice::{IntoDegree, ResiduatedLattice};
use crate::util::both::Both;
use crate::util::memory;
#[cfg(feature = "io")]
use {
    super::graph::{DegreeId, Graph, Move},
    crate::fuzzy::Domain,
    crate::util::{groups::Groups, names::Names},
};

/// The bytes of a numbered state, with its name and its slot in the table of names.
const STATE_BYTES: u64 = 64;

impl<L: ResiduatedLattice> KripkeModel<L> {
    /// The model of `(source, action, target, degree)` edges on so many `states`. State `i` has
    /// index `i`, and that number as its name. [`to_builder`](Self::to_builder) adds labels.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel, greatest_simulation};
    ///
    /// let model = KripkeModel::from_edges(Godel, 3, [(0, "r", 2, 0.9), (1, "r", 2, 0.4)])?;
    /// let z = greatest_simulation(&model, &model)?;
    /// assert_eq!([z.get(0, 1)?, z.get("0", "1")?], [0.4, 0.4]);
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Input`] names the edge, counted from 1, that has an end past the last state, a
    /// degree outside the lattice, or another degree than before; or it says that there is no
    /// state. [`Error::Limit`] and [`Error::TooLarge`] say that there is too much.
    pub fn from_edges(
        lattice: L,
        states: usize,
        edges: impl IntoIterator<Item = (usize, impl AsRef<str>, usize, impl IntoDegree<L>)>,
    ) -> Result<Self> {
        let mut collector = Collector::new(lattice);
        number_states(&mut collector, states)?;
        for ((source, action, target, degree), entry) in edges.into_iter().zip(1..) {
            let refuse = |fault: InputFault| fault.at(Place::of_entry(entry));
            if let Some(end) = [source, target].into_iter().find(|&end| end >= states) {
                let expected = format!("a state below {states}");
                return Err(refuse(InputFault::malformed(expected, &end.to_string())));
            }
            let degree =
                degree.into_degree(&collector.lattice).map_err(|fault| refuse(fault.into()))?;
            collector.make_room()?;
            let degree = collector.degree(degree);
            collector.transition(
                [source, target].map_both(StateIndex::new),
                action.as_ref(),
                degree,
                entry,
            );
        }
        collector.finish(&Place::of_entry)
    }

    /// The model with one square matrix for each action, whose row `i` has the moves of state `i`.
    /// That state has index `i`, and that number as its name.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel};
    ///
    /// let trust = vec![vec![0.0, 0.7], vec![0.2, 0.0]];
    /// let model = KripkeModel::from_matrices(Godel, [("trusts", &trust)])?;
    /// assert_eq!(model.action("trusts").to_matrix()?, trust);
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] names the matrix that is not square, has another size than the first or
    /// repeats an action, or the cell whose degree is outside the lattice. [`Error::Input`] says
    /// that there is no state, and [`Error::TooLarge`] that there is too much.
    pub fn from_matrices<Matrix, Row>(
        lattice: L,
        matrices: impl IntoIterator<Item = (impl AsRef<str>, Matrix)>,
    ) -> Result<Self>
    where
        Matrix: IntoIterator<Item = Row>,
        Row: IntoIterator<Item: IntoDegree<L>>,
    {
        let zero = lattice.zero();
        let mut collector = Collector::new(lattice);
        let mut actions = foldhash::HashSet::default();
        let mut size = None;
        for (action, matrix) in matrices {
            let action = action.as_ref();
            let refuse =
                |fault: String| Error::invalid("matrix", format!("that of `{action}` {fault}"));
            if !actions.insert(action.to_owned()) {
                return Err(refuse("is given twice".into()));
            }
            let rows: Vec<Row> = matrix.into_iter().collect();
            let size = *size.get_or_insert(rows.len());
            if rows.len() != size {
                return Err(refuse(format!("has {} rows, and the first has {size}", rows.len())));
            }
            for (x, row) in rows.into_iter().enumerate() {
                let cells: Vec<_> = row.into_iter().collect();
                if cells.len() != size {
                    return Err(refuse(format!(
                        "has {size} rows, but {} cells in row {x}",
                        cells.len()
                    )));
                }
                for (y, cell) in cells.into_iter().enumerate() {
                    let degree = cell.into_degree(&collector.lattice);
                    let degree = degree.map_err(|fault| {
                        refuse(format!("is wrong in row {x}, column {y}: {fault}"))
                    })?;
                    if degree != zero {
                        collector.make_room()?;
                        let degree = collector.degree(degree);
                        collector.transition([x, y].map_both(StateIndex::new), action, degree, 0);
                    }
                }
            }
        }
        number_states(&mut collector, size.unwrap_or(0))?;
        collector.finish(&Place::of_entry)
    }
}

#[cfg(feature = "io")]
impl<L: ResiduatedLattice> KripkeModel<L> {
    /// The crisp system of these `moves`, all of the degree `DegreeId::new(1)`, whose states are named by their indices.
    pub(crate) fn system(
        lattice: L,
        actions: Names,
        moves: Groups<Move>,
        start: StateIndex,
    ) -> Self {
        let graph = Graph::new(Groups::empty(moves.len()), moves);
        Self {
            degrees: vec![lattice.zero(), lattice.one()],
            lattice,
            states: Domain::of(Names::numbers(graph.len())),
            propositions: Names::default(),
            actions,
            graph: graph.into(),
            initial: vec![(start, DegreeId::new(1))],
            starts_nowhere: false,
        }
    }
}

fn number_states<L: ResiduatedLattice>(collector: &mut Collector<L>, count: usize) -> Result<()> {
    Error::check_limit("states", count as u64, MAX_STATES)?;
    memory::ensure("the model", count as u64 * STATE_BYTES, None)?;
    collector.number_states(count);
    Ok(())
}
