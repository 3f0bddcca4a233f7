//! Bisimulations that are trees of partitions, and so need no table.

use crate::engine::coding::Coding;
use crate::engine::problem::Models;
use crate::error::Result;
use crate::fuzzy::Levels;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::model::KripkeModel;
use crate::model::degrees::Degrees;
use crate::model::graph::DegreeId;
use crate::refinement::{self, System, Weighing, levels, no_join};
use crate::settings::Settings;

fn are_crisp<'a>(lattice: &Grades, mut degrees: impl Iterator<Item = &'a Grade>) -> bool {
    let ends = [lattice.zero(), lattice.one()];
    degrees.all(|degree| ends.contains(degree))
}

/// Whether the greatest relation is one: a bisimulation that is crisp, or over a chain whose product is the minimum.
pub(crate) fn is_tree(models: [&KripkeModel<Grades>; 2], settings: &Settings) -> bool {
    let (lattice, degrees) = (models[0].lattice(), models.iter().flat_map(|model| &model.degrees));
    let is_minimum = lattice.claim().is_linear() && lattice.claim().traits().idempotent;
    settings.kind.is_symmetric()
        && !settings.overrides.table
        && (settings.crisp || is_minimum || are_crisp(lattice, degrees))
}

/// Two models are refined as their union.
pub(in crate::engine) fn solve(
    lattice: &Grades,
    models: Models<'_>,
    degrees: &[Grade],
    settings: &Settings,
) -> Result<Levels<Grade>> {
    let Settings { depth, control, .. } = settings;
    let mut ladder = vec![lattice.zero(), lattice.one()];
    let tree = if are_crisp(lattice, degrees.iter()) {
        let graph = models.shapes();
        refinement::coarsest(System::new(&graph, Weighing::Ignored), &mut no_join, *depth, control)?
            .flattened()
    } else if settings.crisp {
        let mut distinct = Degrees::new(lattice, &[]);
        let graph = models.union(&Vec::from_iter(degrees.iter().map(|it| distinct.id(it.clone()))));
        let join = &mut |a, b| distinct.join(a, b);
        refinement::coarsest(System::new(&graph, Weighing::Joined), join, *depth, control)?
            .flattened()
    } else {
        let Coding { algebra, codes, decode, .. } = Coding::ranks(lattice, degrees);
        ladder = (0..=algebra.top).map(&*decode).collect();
        let graph =
            models.union(&Vec::from_iter(codes.iter().map(|&rank| DegreeId::new(rank as usize))));
        levels::tree(&graph, ladder.len() - 1, *depth, control)?
    };
    let [rows, columns] = [models.left, models.right()].map(|model| model.graph.len());
    let blocks =
        [tree.block_of[..rows].to_vec(), tree.block_of[tree.block_of.len() - columns..].to_vec()];
    let numbers = ladder.iter().map(|degree| lattice.to_f64(degree)).collect();
    Ok(Levels::new(tree, blocks, ladder, numbers))
}
