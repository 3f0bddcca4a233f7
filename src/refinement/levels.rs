//! The greatest bisimulation over a chain whose product is the minimum, as a tree of partitions.
//!
//! The pairs of degree `t` or more are an equivalence: the coarsest in which related states agree on which labels
//! are at least `t`, and on the classes that their moves of at least `t` reach. It refines that of the level below.
//! So one partition goes up through the levels, and at each the entries that fall under it drop out. A pair has
//! the last level at which it shares a block. This is the idea of Nguyen and Tran (arXiv 2107.08542).

use super::partition::{Key, Partition};
use super::regions::Regions;
use super::{System, Weighing, no_join, prints};
use crate::control::Control;
use crate::error::Result;
use crate::fuzzy::Tree;
use crate::model::graph::{DegreeId, Graph};
use crate::util::groups::Groups;

/// The tree of a `graph` whose degrees are their own ranks, from 1 to the `top`. The time of a split is the rank of
/// the degree that the parted states have.
///
/// With a `depth`, each of so many *layers* has a partition of its own, whose regions are the blocks of the last.
pub(crate) fn tree(
    graph: &Graph,
    top: usize,
    depth: Option<usize>,
    control: &Control,
) -> Result<Tree> {
    // Each approximant splits a class at some level, or is the last.
    let Some(depth) = depth.filter(|&depth| depth < graph.len()) else {
        return Ok(climb(graph, top, None, control)?.into_tree());
    };
    let still = Graph::new(graph.labels.clone(), Groups::empty(graph.len()));
    let mut layer = climb(&still, top, None, control)?;
    for _ in 0..depth {
        let next = climb(graph, top, Some(&layer), control)?;
        let [before, after] =
            [&layer, &next].map(|it| it.blocks.iter().map(|block| block.birth.time));
        if before.eq(after) {
            break;
        }
        layer = next;
    }
    Ok(layer.into_tree())
}

/// Goes up through the levels, with the blocks of the layer `below` as regions, or else its own.
fn climb(
    graph: &Graph,
    top: usize,
    below: Option<&Partition>,
    control: &Control,
) -> Result<Partition> {
    let (system, join) = (System::new(graph, Weighing::Ignored), &mut no_join);
    let mut partition = Partition::new(graph.len(), control)?;
    if below.is_none() {
        prints::split(&mut partition, system, join, control)?;
    }
    let mut regions = Regions::new(system, join, &mut partition, control)?;
    let settle = |regions: &mut Regions<'_>, partition: &mut Partition| -> Result<()> {
        while regions.next_time(below.unwrap_or(partition)) == Some(partition.time) {
            regions.follow(partition, below)?;
        }
        Ok(())
    };
    settle(&mut regions, &mut partition)?;
    if top == 1 {
        return Ok(partition);
    }
    let arrows = regions.arrows(&partition)?.iter().zip(0..);
    let arrows = Groups::collect(
        top + 1,
        arrows.map(|(arrow, at)| (arrow.step.degree.index(), (arrow.source, at))),
    );
    let labels = graph
        .labels
        .pairs()
        .map(|(x, label)| (label.degree.index(), (x as u32, label.proposition)));
    let (labels, mut lost, mut keys) = (Groups::collect(top + 1, labels), Vec::new(), Vec::new());
    for rank in 1..top {
        partition.time = rank as u32;
        let counts = |x: u32| !partition.is_alone(x as usize);
        let labels = labels[rank].iter().filter(|it| counts(it.0));
        lost.extend(
            labels.map(|&(x, proposition)| (x, Key::label(proposition, DegreeId::default()))),
        );
        let arrows = arrows[rank].iter().filter(|it| counts(it.0));
        lost.extend(
            arrows.filter_map(|&(x, at): &(u32, u32)| Some((x, regions.drop_arrow(at as usize)?))),
        );
        lost.sort_unstable();
        for of_state in lost.chunk_by(|a, b| a.0 == b.0) {
            keys.extend(of_state.iter().map(|it| it.1));
            partition.sign(of_state[0].0 as usize, &mut keys);
        }
        lost.clear();
        partition.split();
        control.poll()?;
        settle(&mut regions, &mut partition)?;
    }
    Ok(partition)
}
