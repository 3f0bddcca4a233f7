//! The strongly connected components of a graph.

/// For each state, the length of the longest chain of components below its own. This is Tarjan's
/// algorithm on an explicit stack. `closed` is shown each component after all those that it leads to.
pub(crate) fn heights(
    count: usize,
    mut successor: impl FnMut(usize, usize) -> Option<usize>,
    mut closed: impl FnMut(&[usize]),
) -> Vec<u32> {
    const UNSEEN: u32 = 0;
    const CLOSED: u32 = u32::MAX;
    // For a state in an open component, `low` is a position on `open`, from 1, and `heights` is
    // what its own moves have shown so far.
    let (mut low, mut heights) = (vec![UNSEEN; count], vec![0; count]);
    let (mut open, mut path) = (Vec::new(), Vec::new());
    for root in 0..count {
        let mut enter = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(x) = enter.take() {
                open.push(x);
                low[x] = open.len() as u32;
                path.push((x, 0, low[x]));
            }
            let Some((x, next, entered)) = path.last_mut() else { break };
            match successor(*x, *next) {
                Some(y) if low[y] == UNSEEN => enter = Some(y),
                Some(y) => {
                    if low[y] == CLOSED {
                        heights[*x] = heights[*x].max(heights[y] + 1);
                    }
                    low[*x] = low[*x].min(low[y]);
                    *next += 1;
                }
                None => {
                    if low[*x] == *entered {
                        let first = *entered as usize - 1;
                        let height = open[first..].iter().fold(0, |most, &y| most.max(heights[y]));
                        closed(&open[first..]);
                        open.drain(first..).for_each(|y| (low[y], heights[y]) = (CLOSED, height));
                    }
                    path.pop();
                }
            }
        }
    }
    heights
}
