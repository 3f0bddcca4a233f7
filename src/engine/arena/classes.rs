//! The two partitions that shrink a comparison: blocks across both models, and classes within one.

use super::source::Source;
use crate::control::Control;
use crate::engine::problem::Models;
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::model::graph::Graph;
use crate::refinement::{System, Weighing, coarsest, no_join};
use crate::util::both::Both;
use crate::util::groups::sort_by_index;

/// The block of a state, or `None` if it is related to no state of the other model.
pub(super) type Block = Option<u32>;

/// Each state's class, numbered by first appearance in the `source`'s order, and each class's first state. If there
/// is a `control`, the states of a block are merged that are bisimilar with their degrees.
pub(super) fn classes(
    source: &Source<'_>,
    blocks: &[Block],
    control: Option<&Control>,
) -> Result<(Vec<StateIndex>, Vec<StateIndex>)> {
    let system = System { marks: Some(blocks), ..System::new(source.graph, Weighing::Distinct) };
    let tree = control.map(|control| coarsest(system, &mut no_join, None, control)).transpose()?;
    let mut numbers = vec![None; blocks.len()];
    let (mut class_of, mut firsts) = (vec![StateIndex::default(); blocks.len()], Vec::new());
    for &x in &source.order {
        let part = tree.as_ref().map_or(x.index(), |tree| tree.block_of[x.index()] as usize);
        class_of[x.index()] = *numbers[part].get_or_insert_with(|| {
            firsts.push(x);
            StateIndex::new(firsts.len() - 1)
        });
    }
    Ok((class_of, firsts))
}

/// Blocks of the states of both models, such that states in different blocks are not bisimilar once
/// degrees are forgotten. Propositions count only if `with_labels`.
///
/// Blocks are numbered by their first left state, in the `order` of those.
pub(super) fn support_blocks(
    models: Models<'_>,
    order: &[StateIndex],
    with_labels: bool,
    control: &Control,
) -> Result<[Vec<Block>; 2]> {
    let graph: &Graph = &models.shapes();
    let system = System { has_labels: with_labels, ..System::new(graph, Weighing::Ignored) };
    let part_of = coarsest(system, &mut no_join, None, control)?.block_of;
    let sides = [&part_of[..order.len()], &part_of[graph.len() - models.right().graph.len()..]];
    let mut on_right = vec![false; part_of.len()];
    sides[1].iter().for_each(|&part| on_right[part as usize] = true);
    let (mut numbers, mut next) = (vec![None; part_of.len()], 0..);
    for part in order.iter().map(|x| sides[0][x.index()] as usize) {
        if on_right[part] && numbers[part].is_none() {
            numbers[part] = next.next();
        }
    }
    Ok(sides.map_both(|side| side.iter().map(|&part| numbers[part as usize]).collect()))
}

/// The states in the order of their blocks, those without one first.
pub(super) fn by_block(blocks: &[Block]) -> Vec<usize> {
    let states: Vec<usize> = (0..blocks.len()).collect();
    sort_by_index(&states, |&x| blocks[x].map_or(0, |block| block as usize + 1))
}
