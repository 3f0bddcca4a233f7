//! Compressed rows: many short lists in one allocation.

use std::ops::Index;

use super::memory;
use super::sort::order_of;
use crate::error::{Error, Result};

#[derive(Clone, Debug)]
pub(crate) struct Groups<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Groups<T> {
    pub fn with_capacity(groups: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(groups + 1);
        starts.push(0);
        Self { starts, items: Vec::with_capacity(items) }
    }

    pub fn new() -> Self {
        Self::with_capacity(0, 0)
    }

    /// Adds `items` as the next group if the system has room, and else refuses `what` they are for.
    pub fn try_push(&mut self, what: &'static str, items: Vec<T>) -> Result<()> {
        // A full list doubles, so it gains half of its new size. Whether the allocator must hold the old
        // and the new one at once shows only by trying.
        let needed = memory::list_increase(&self.items, items.len());
        memory::ensure(what, needed / 2, None)?;
        let refusal = |_| Error::too_large(what, needed, None);
        self.items.try_reserve(items.len()).map_err(refusal)?;
        self.push(items);
        Ok(())
    }

    /// Adds `items` as the next group.
    pub fn push(&mut self, items: impl IntoIterator<Item = T>) {
        self.items.extend(items);
        self.starts.push(self.items.len());
    }

    /// So many empty groups. The system gives no memory to zeros that are only read.
    pub fn empty(count: usize) -> Self {
        Self { starts: vec![0; count + 1], items: Vec::new() }
    }

    /// The `items` in groups of these `sizes`.
    #[cfg(feature = "io")]
    pub fn of_sizes(items: Vec<T>, sizes: impl Iterator<Item = usize>) -> Self {
        let starts = Vec::from_iter(
            [0].into_iter()
                .chain(sizes)
                .scan(0, |end, size| Some(*end + size).inspect(|it| *end = *it)),
        );
        assert_eq!(starts.last(), Some(&items.len()));
        Self { starts, items }
    }

    /// Has `shorten` work on each group, and keeps as many of its first items as that returns.
    #[cfg(feature = "io")]
    pub fn shorten(&mut self, mut shorten: impl FnMut(&mut [T]) -> usize)
    where
        T: Copy,
    {
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.starts[1..] {
            let count = shorten(&mut self.items[start..*end]);
            if kept < start {
                self.items.copy_within(start..start + count, kept);
            }
            (start, kept) = (*end, kept + count);
            *end = kept;
        }
        self.items.truncate(kept);
    }

    pub fn for_each_mut(&mut self, mut change: impl FnMut(&mut [T])) {
        self.starts.windows(2).for_each(|ends| change(&mut self.items[ends[0]..ends[1]]));
    }

    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.items.clear();
    }

    /// Sorts `(group, item)` pairs into `count` groups, keeping their order within each.
    pub fn collect(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self
    where
        T: Clone + Default,
    {
        // `starts[g + 1]` is the cursor of group `g` while filling, and its end afterwards.
        let mut starts = vec![0; count + 2];
        pairs.clone().for_each(|(group, _)| starts[group + 2] += 1);
        for group in 1..=count {
            starts[group + 1] += starts[group];
        }
        let mut items = vec![T::default(); starts[count + 1]];
        pairs.for_each(|(group, item)| {
            items[starts[group + 1]] = item;
            starts[group + 1] += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Where the items of `group` lie among all items.
    #[inline]
    pub fn range(&self, group: usize) -> std::ops::Range<usize> {
        self.starts[group]..self.starts[group + 1]
    }

    /// The groups of what `convert` makes of each item.
    pub fn converted(&self, convert: impl FnMut(&T) -> T) -> Self {
        match self.items.is_empty() {
            true => Self::empty(self.len()),
            false => Self {
                starts: self.starts.clone(),
                items: self.items.iter().map(convert).collect(),
            },
        }
    }

    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> Groups<U> {
        Groups { starts: self.starts, items: self.items.into_iter().map(convert).collect() }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }

    /// Every item with the number of its group.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, &T)> + Clone {
        let numbered = self.iter().enumerate();
        numbered.flat_map(|(group, items)| items.iter().map(move |item| (group, item)))
    }
}

impl<T> Index<usize> for Groups<T> {
    type Output = [T];

    #[inline]
    fn index(&self, group: usize) -> &[T] {
        &self.items[self.starts[group]..self.starts[group + 1]]
    }
}

/// A stable sort, by counting unless the keys are far apart.
pub(crate) fn sort_by_index<T: Copy + Default>(items: &[T], key: impl Fn(&T) -> usize) -> Vec<T> {
    let count = items.iter().map(&key).max().map_or(0, |most| most + 1);
    if count > 16 * items.len() {
        let order = order_of(items.iter().map(|item| key(item) as u64));
        return order.into_iter().map(|at| items[at]).collect();
    }
    Groups::collect(count, items.iter().map(|item| (key(item), *item))).items
}
