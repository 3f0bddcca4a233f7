//! A value for each state, stored at a cost that follows the states that stand out.

use super::StateIndex;

#[derive(Clone)]
pub(crate) enum Column<V> {
    Dense(Vec<V>),
    /// The `entries` are sorted by state, and all other states have the `rest`.
    Sparse {
        rest: V,
        entries: Vec<(StateIndex, V)>,
    },
}

impl<V: Clone + PartialEq> Column<V> {
    pub fn constant(rest: V) -> Self {
        Self::Sparse { rest, entries: Vec::new() }
    }

    #[inline]
    pub fn get(&self, state: StateIndex) -> &V {
        match self {
            Self::Dense(values) => &values[state.index()],
            Self::Sparse { rest, entries } => {
                let at = entries.binary_search_by_key(&state, |entry| entry.0);
                at.map_or(rest, |at| &entries[at].1)
            }
        }
    }

    /// The number of values that are stored for single states.
    pub fn stored(&self) -> usize {
        match self {
            Self::Dense(values) => values.len(),
            Self::Sparse { entries, .. } => entries.len(),
        }
    }

    /// The states under `count` whose value is not `zero`, in order.
    pub fn support(&self, count: usize, zero: V) -> impl Iterator<Item = (StateIndex, &V)> {
        let (listed, others) = match self {
            Self::Sparse { rest, entries } if *rest == zero => (&entries[..], 0),
            Self::Sparse { .. } | Self::Dense(_) => (&[][..], count),
        };
        let others = (0..others).map(StateIndex::new).map(|x| (x, self.get(x)));
        listed.iter().map(|(x, value)| (*x, value)).chain(others).filter(move |it| *it.1 != zero)
    }

    pub fn map<W>(&self, convert: impl Fn(&V) -> W) -> Column<W> {
        match self {
            Self::Dense(values) => Column::Dense(values.iter().map(convert).collect()),
            Self::Sparse { rest, entries } => Column::Sparse {
                rest: convert(rest),
                entries: entries.iter().map(|(x, value)| (*x, convert(value))).collect(),
            },
        }
    }
}
