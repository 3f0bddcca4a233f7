//! Which action of one model is which of the other, if their names say nothing.

use foldhash::HashMap;

use super::network::{Link, Network, Rank, Way};
use crate::control::Control;
use crate::error::Result;
use crate::util::both::Both;
use crate::util::sort::sort_by;

/// Two actions match only if they have this share of their transitions between paired states in common.
const LEAST_SHARE: f64 = 0.2;

/// Each link is also there without a name, with its weight multiplied by this.
const UNNAMED: f32 = 0.5;

/// An action of the left model, and the action or converse of the right model that stands for it.
#[derive(Clone, Copy)]
pub(super) struct Matched {
    pub ways: [Way; 2],
    /// The transitions between paired states that both have.
    pub shared: usize,
}

/// Matches the actions one to one, by the transitions that join paired states. The best come first.
pub(super) fn matched(
    [left, right]: &[Network; 2],
    partners: &[Option<Rank>],
    control: &Control,
) -> Result<Vec<Matched>> {
    let mut is_paired = vec![false; right.len()];
    partners.iter().flatten().for_each(|u| is_paired[u.index()] = true);
    let mut totals = [HashMap::<Way, usize>::default(), HashMap::default()];
    let mut shared = HashMap::<[Way; 2], usize>::default();
    for (x, u) in partners.iter().enumerate().filter_map(|(x, u)| Some((x, u.as_ref()?))) {
        control.poll()?;
        let mut ways_to = HashMap::<Rank, Vec<Way>>::default();
        for link in right.links[u.index()].iter().filter(|link| is_paired[link.other.index()]) {
            ways_to.entry(link.other).or_default().push(link.way);
            *totals[1].entry(link.way).or_default() += 1;
        }
        for link in left.links[x].iter().filter(|link| !link.way.is_converse()) {
            let Some(v) = partners[link.other.index()] else { continue };
            *totals[0].entry(link.way).or_default() += 1;
            for &way in ways_to.get(&v).into_iter().flatten() {
                *shared.entry([link.way, way]).or_default() += 1;
            }
        }
    }
    let share = |it: &Matched| {
        2.0 * it.shared as f64 / (totals[0][&it.ways[0]] + totals[1][&it.ways[1]]) as f64
    };
    let mut found: Vec<_> =
        shared.into_iter().map(|(ways, shared)| Matched { ways, shared }).collect();
    // One shared transition may be chance, so of two equal shares that of more transitions comes first.
    let merit = |it: &Matched| share(it) * it.shared as f64 / (it.shared + 1) as f64;
    let order = |it: &Matched| (it.ways[1].is_converse(), it.ways);
    sort_by(&mut found, |a, b| merit(b).total_cmp(&merit(a)).then(order(a).cmp(&order(b))));
    let mut taken = foldhash::HashSet::default();
    found.retain(|it| {
        let actions = [0, 1].map_both(|side| (side, it.ways[side].action()));
        let is_kept = share(it) >= LEAST_SHARE && !actions.iter().any(|it| taken.contains(it));
        taken.extend(actions.into_iter().filter(|_| is_kept));
        is_kept
    });
    Ok(found)
}

/// The networks with one name for each two `matched` actions, and a weaker copy of all links under no name.
pub(super) fn renamed(networks: &[Network; 2], matched: &[Matched]) -> [Network; 2] {
    [0, 1].map_both(|side| {
        let mut names = HashMap::default();
        for (it, action) in matched.iter().zip(1..) {
            let way = Way::new(2 * action);
            names.extend([(it.ways[side], way), (it.ways[side].turned(), way.turned())]);
        }
        networks[side].with_links(|_, link, links| {
            let named = names.get(&link.way).copied();
            links.extend(named.map(|way| Link { way, ..link }));
            let way = Way::new(named.unwrap_or(link.way).is_converse().into());
            links.push(Link { way, weight: link.weight * UNNAMED, ..link });
        })
    })
}
