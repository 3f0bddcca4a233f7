//! Something remembered for each state or node, all of which is forgotten at once.

pub(in crate::engine) struct Memo<T> {
    /// Each entry is valid only in the era that made it.
    entries: Vec<Option<(u64, T)>>,
    era: u64,
}

impl<T> Memo<T> {
    pub fn new(len: usize) -> Self {
        Self { entries: std::iter::repeat_with(|| None).take(len).collect(), era: 0 }
    }

    pub fn forget(&mut self) {
        self.era += 1;
    }

    #[inline(always)]
    pub fn get_or(&mut self, index: usize, find: impl FnOnce() -> T) -> &mut T {
        let entry = &mut self.entries[index];
        entry.take_if(|(era, _)| *era != self.era);
        &mut entry.get_or_insert_with(|| (self.era, find())).1
    }
}
