//! A table of codes as a relation, which can be summed without decoding them.

use fearless_simd::Level;

use super::{Plain, Solved};
use crate::engine::coding::Worth;
use crate::engine::cost_model::{ROWS_PER_SUM, SLOTS_PER_READ, THREADS_FROM_SUM};
use crate::engine::rounds::sweep::Lane;
use crate::engine::table::history::Bracket;
use crate::engine::table::{Layout, Table};
use crate::fuzzy::{Entries, StateIndex, Summary};
use crate::pair::Pair;
use crate::util::both::Both;
use crate::util::parallel;
use crate::util::simd::vectorised;

/// So many codes are counted in 16 bits.
const CHUNK: usize = 1024;

pub(in crate::engine) struct Codes<T> {
    plain: Plain<T>,
    top: T,
    worth: Worth,
    /// Whether the order of the codes is that of the degrees.
    is_chain: bool,
}

/// Totals over some pairs.
#[derive(Clone, Copy, Default)]
struct Tally {
    nonzero: u64,
    ones: u64,
    sum: f64,
}

impl Tally {
    fn add(&mut self, other: Self, times: usize) {
        self.nonzero += other.nonzero * times as u64;
        self.ones += other.ones * times as u64;
        self.sum += other.sum * times as f64;
    }
}

impl<T: Lane> Codes<T> {
    pub fn new(plain: Plain<T>, worth: Worth) -> Self {
        Self { top: plain.one, plain, worth, is_chain: true }
    }

    /// For the levels of a finite lattice, which need be no chain.
    pub fn of_levels(plain: Plain<T>, worth: Worth) -> Self {
        Self { is_chain: false, ..Self::new(plain, worth) }
    }

    /// Written so that the compiler vectorises the counts and a linear sum.
    #[inline(never)]
    fn tally(&self, level: Level, codes: &[T], worth: &Worth) -> Tally {
        let mut total = Tally::default();
        for codes in codes.chunks(CHUNK) {
            let [zeros, ones] = vectorised!(level, _simd => {
                let count = |(zeros, ones): (u16, u16), &code: &T| {
                    (zeros + u16::from(code.is_zero()), ones + u16::from(code == self.top))
                };
                <[u16; 2]>::from(codes.iter().fold((0, 0), count)).map_both(u64::from)
            });
            let nonzero = codes.len() as u64 - zeros;
            let partial = || codes.iter().filter(|code| !code.is_zero()).map(|code| code.as_());
            let sum = match worth {
                _ if nonzero == ones => ones as f64,
                Worth::Unknown => 0.0,
                Worth::Linear => {
                    // Each half of a code is summed apart, so that neither overflows.
                    let add = |(high, low): (u64, u64), code: &T| {
                        (high + (code.as_() >> u32::BITS), low + (code.as_() & u64::from(u32::MAX)))
                    };
                    let (high, low) = vectorised!(level, _simd => codes.iter().fold((0, 0), add));
                    (high as f64 * 2f64.powi(32) + low as f64) / self.top.as_() as f64
                }
                Worth::Listed(numbers) => partial().map(|code| numbers[code as usize]).sum(),
                Worth::Computed(number) => partial().map(&**number).sum(),
            };
            total.add(Tally { nonzero, ones, sum }, 1);
        }
        total
    }

    /// Over the right states, for one row. `shared` are the columns of more than one state.
    fn tally_row(&self, level: Level, row: usize, shared: &[usize], worth: &Worth) -> Tally {
        let Table { layout, values, .. } = &self.plain.table;
        let mut total = self.tally(level, &values[layout.slots(row)], worth);
        let mut count_again = |column: usize, slot: usize| {
            let others = self.plain.classes.members[column].len() - 1;
            if others > 0 && !values[slot].is_zero() {
                total.add(self.tally(level, &values[slot..=slot], worth), others);
            }
        };
        match layout {
            Layout::Spans(spans) => {
                let span = &spans.rows[row];
                let shared = shared[shared.partition_point(|&column| column < span.first)..].iter();
                let stored = shared.map_while(|&column| Some((column, span.slot(column)?)));
                stored.for_each(|(column, slot)| count_again(column, slot));
            }
            Layout::Listed(columns) => {
                columns
                    .range(row)
                    .for_each(|slot| count_again(columns.items()[slot].index(), slot));
            }
        }
        total
    }

    fn totals(&self, worth: &Worth) -> Summary {
        let heights = self.plain.classes.heights();
        let shared = self.plain.classes.shared_columns();
        let level = Level::new();
        let is_large = self.plain.table.values.len() > THREADS_FROM_SUM;
        let parts =
            parallel::map(is_large, (0..heights.len()).step_by(ROWS_PER_SUM).collect(), |first| {
                let mut total = Tally::default();
                for (row, &height) in heights.iter().enumerate().skip(first).take(ROWS_PER_SUM) {
                    total.add(self.tally_row(level, row, &shared, worth), height);
                }
                total
            });
        let mut total = Tally::default();
        parts.into_iter().for_each(|part| total.add(part, 1));
        let sum = (!matches!(worth, Worth::Unknown)).then_some(total.sum);
        Summary { nonzero: total.nonzero, ones: total.ones, sum }
    }
}

impl<T: Lane> Entries<u64> for Codes<T> {
    fn get(&self, left: StateIndex, right: StateIndex) -> Option<u64> {
        self.plain.get(left, right).map(T::as_)
    }

    fn row(&self, left: StateIndex) -> Vec<(StateIndex, u64)> {
        self.plain.row(left).into_iter().map(|(u, code)| (u, code.as_())).collect()
    }

    fn states_where(&self, left: StateIndex, is_high: &dyn Fn(&u64) -> bool) -> Vec<StateIndex> {
        let is_high = |code: &T| !code.is_zero() && is_high(&code.as_());
        if !self.is_chain {
            return self.plain.select(left, is_high);
        } else if !is_high(&self.top) {
            return Vec::new();
        }
        let (mut low, mut high) = (T::zero(), self.top);
        while high - low > T::one() {
            let middle = low + ((high - low) >> 1);
            *if is_high(&middle) { &mut high } else { &mut low } = middle;
        }
        self.plain.select(left, |&code| code >= high)
    }

    fn row_cost(&self, left: StateIndex) -> Option<usize> {
        Some(self.plain.width(left) / if self.is_chain { SLOTS_PER_READ } else { 1 })
    }

    fn summary(&self) -> Option<Summary> {
        Some(self.totals(&self.worth))
    }
}

impl<T: Lane> Solved<u64> for Codes<T> {
    fn is_one(&self, left: StateIndex, right: StateIndex) -> bool {
        self.plain.is_one(left, right)
    }

    fn ones(&self, left: StateIndex) -> Vec<StateIndex> {
        self.plain.ones(left)
    }

    fn count_ones(&self) -> Option<u64> {
        Some(self.totals(&Worth::Unknown).ones)
    }

    fn bracket(&self, pair: Pair, depth: usize) -> Bracket<u64> {
        self.plain.bracket(pair, depth).map(T::as_)
    }

    fn depth(&self) -> usize {
        self.plain.depth()
    }
}
