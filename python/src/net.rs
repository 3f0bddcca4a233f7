//! Minimax nets. A marking crosses as the degrees of the min-nodes, and then those of the max-nodes.

use std::any::Any;
use std::sync::Arc;

use fuzzy_kripke::{Error, Marking, MinimaxNet, ResiduatedLattice};
use pyo3::prelude::*;

use crate::arrays::Array;
use crate::degrees::Degrees;
use crate::lattice::{Kind, Lattice, over, typed};
use crate::model::Model;
use crate::run::{Options, relation_kind, run};

#[pyclass(frozen, module = "fuzzy_kripke._native")]
pub struct Net {
    kind: Kind,
    net: Arc<dyn Any + Send + Sync>,
}

impl Net {
    fn over<L: ResiduatedLattice>(&self, _: &L) -> PyResult<Arc<MinimaxNet<L>>> {
        typed(self.net.clone())
    }
}

#[pymethods]
impl Net {
    /// `names` are those of the min-nodes and of the max-nodes. An edge has a min-node, a max-node, and
    /// whether it leaves the first. `degrees` has the limits, and then the degrees of the edges.
    #[staticmethod]
    fn build(
        lattice: &Lattice,
        names: [Vec<String>; 2],
        edges: Vec<(usize, usize, bool)>,
        degrees: Degrees,
        describe: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let (kind, [min, max]) = (lattice.0.clone(), names);
        let net: Arc<dyn Any + Send + Sync> = over!(kind, lattice => {
            let mut degrees = degrees.values(&lattice, None, describe)?.into_iter();
            Arc::new(run(describe.py(), move || {
                let mut net = MinimaxNet::builder(lattice);
                let min = min.into_iter().zip(&mut degrees).map(|(name, limit)| net.min_node(name, limit));
                let min: Vec<_> = min.collect::<Result<_, _>>()?;
                let max: Vec<_> = max.into_iter().map(|name| net.max_node(name)).collect::<Result<_, _>>()?;
                for ((x, y, leaves_min), degree) in edges.into_iter().zip(degrees) {
                    if leaves_min {
                        net.min_to_max(min[x], max[y], degree)?;
                    } else {
                        net.max_to_min(max[y], min[x], degree)?;
                    }
                }
                net.build()
            })?)
        });
        Ok(Self { kind, net })
    }

    /// The net, the min-node of each pair in the order of the states, and the names of the max-nodes.
    #[staticmethod]
    fn of_models(
        py: Python<'_>,
        left: &Model,
        right: &Model,
        relation: &str,
    ) -> PyResult<(Self, Array<usize>, Vec<String>)> {
        let (kind, relation) = (left.kind.clone(), relation_kind(relation)?);
        over!(left.kind, lattice => {
            let (left, right) = (left.over(&lattice)?, right.over(&lattice)?);
            run(py, move || {
                let net = MinimaxNet::from_models(relation, &left, &right)?;
                let pairs = left.states().ids().flat_map(|x| right.states().ids().map(move |u| (x, u)));
                let nodes = pairs.map(|(x, u)| Ok(net.pair_node(x, u)?.index())).collect::<Result<_, Error>>()?;
                let names = net.max_nodes().filter_map(|node| net.max_name(node)).map(String::from).collect();
                Ok((Self { kind, net: Arc::new(net) }, Array(nodes), names))
            })
        })
    }

    fn marking(&self, py: Python<'_>, is_least: bool, options: Options) -> PyResult<Degrees> {
        over!(self.kind, lattice => {
            let net = self.over(&lattice)?;
            options.solve(py, move |solver| {
                let marking = if is_least { solver.least_marking(&net) } else { solver.greatest_marking(&net) }?;
                let min = net.min_nodes().filter_map(|(node, _)| marking.min_node(node));
                Ok(Degrees::of(&lattice, min.chain(net.max_nodes().filter_map(|node| marking.max_node(node)))))
            })
        })
    }

    /// Whether a marking is correct, and whether it is stable.
    fn judge(&self, marks: Degrees, describe: &Bound<'_, PyAny>) -> PyResult<(bool, bool)> {
        over!(self.kind, lattice => {
            let (net, marks) = (self.over(&lattice)?, marks.values(&lattice, None, describe)?);
            run(describe.py(), move || {
                let (min, max) = marks.split_at(net.min_nodes().len());
                let marking = Marking::new(&net, |node| min[node.index()].to_owned(), |node| max[node.index()].to_owned())?;
                Ok((net.is_correct(&marking), net.is_stable(&marking)))
            })
        })
    }

    fn to_dot(&self, py: Python<'_>) -> PyResult<String> {
        over!(self.kind, lattice => {
            let net = self.over(&lattice)?;
            run(py, move || Ok(net.to_dot()))
        })
    }
}
