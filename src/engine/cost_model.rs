//! The tuned numbers by which the engine chooses its way. None of them can change a result, beyond the tolerance.
//!
//! Costs are in rough processor cycles, and only their ratios matter. They depend on sizes alone, so
//! the order of the work is the same on every machine.
//!
//! To measure one again, run `perf record` on the benchmark that its section names, and divide the
//! cycles of the function named by the count that the number multiplies. For a threshold, halve and
//! double it, and keep the value at which the worst row of that benchmark is best. Most have a wide
//! flat optimum.
//!
//! A shortcut must buy a tenth of the time on some benchmark. These are the factors by which whole runs slow
//! down when one is switched off, over twelve to twenty shapes of 300 to 10,000 states on two cores:
//!
//! | shortcut | least | most | on |
//! | --- | --- | --- | --- |
//! | loading rows ahead in a sweep | 1.0 | 1.4 | scattered moves, over product |
//! | loading pairs ahead on the list | 1.0 | 1.2 | scattered moves, over Łukasiewicz |
//! | threads on the list | 0.9 | 1.1 | a finite lattice, and Yager's 8 |
//! | the drain of a sweep | 1.0 | 23 | a dense matrix, over product |

// Rounds on the work list: `list::TaskRunner::run`, in `cargo bench --bench shapes`.

/// Starting a round, and waiting for memory in one that has too few pairs to overlap that.
pub(super) const LIST_ROUND: u64 = 400;
/// Taking up one pair that fell.
pub(super) const LIST_PAIR: u64 = 60;
/// Each left move into its row.
pub(super) const LIST_MOVE: f64 = 8.0;
/// Each right move into its column by the same action.
pub(super) const LIST_MATCH: f64 = 50.0;
/// Reading one challenge or one reply, in a round that reads all.
pub(super) const LIST_EDGE: u64 = 10;
/// Fallen pairs that cost more than this each are sorted, so that they share best replies,
pub(super) const SHARE_REPLIES_FROM: u64 = 1200;
/// if together they also cost more than a round on all pairs divided by this.
pub(super) const SHARE_REPLIES_DIVISOR: u64 = 256;
/// How much more a step costs on values that live on the heap. It only makes polling more frequent.
pub(super) const HEAP_VALUE: u64 = 100;

// Sweeps: `kernel::compute` and `kernel::apply`, in `cargo bench --bench compare`.

/// Starting a sweep.
pub(super) const SWEEP: u64 = 500;
/// Each row and each fan of the stage, whether it takes part or not.
pub(super) const SWEEP_ITEM: u64 = 10;
/// Starting a strip that is transposed.
pub(super) const STRIP: u64 = 100;
/// Transposing one column of a strip.
pub(super) const STRIP_COLUMN: u64 = 10;
/// Taking a transposed strip through one right move.
pub(super) const STRIP_MOVE: u64 = 5;
/// Taking one fan, untransposed, through one right move.
pub(super) const THIN_MOVE: u64 = 4;
/// Preparing one tile for that.
pub(super) const THIN_TILE: u64 = 2;
/// Turning to a row that a fan reads or writes.
pub(super) const ROW: u64 = 20;
/// Each tile of that row.
pub(super) const ROW_TILE: u64 = 3;
/// A fallen row wakes about this many times its share of the fans.
pub(super) const WAKING: f64 = 2.0;
/// Right states with this many moves by one action, on average over a tile, are answered one by one.
pub(super) const WIDE_FROM: usize = 8;
/// Tables with fewer pairs than this, or with rows narrower on average, are not worth sweeping.
pub(super) const SWEEP_FROM_PAIRS: u64 = 256;
pub(super) const SWEEP_FROM_WIDTH: u64 = 8;

/// In a table of this many bytes, rows and the readers of pairs are loaded ahead of their turn,
pub(super) const PREFETCH_FROM_BYTES: usize = 2 << 20;
/// on the work list by this many pairs.
pub(super) const PAIRS_AHEAD: usize = 2;

// Dense models: the rows `Matrix` of `cargo bench --bench shapes`.

/// Weak moves are skipped where states have this many moves by one action.
pub(super) const DENSE_FROM: usize = 32;
/// A sweep then costs this many times less.
pub(super) const DENSE_SAVING: u64 = 3;
/// The strongest replies of a left state, which are read before it is seen how many more are needed.
pub(super) const STRONG_REPLIES: usize = 16;
/// The moves of a right state after which it is checked, each time, whether the rest matter.
pub(super) const MOVES_PER_CHECK: usize = 6;

// Jumps: `Jump::run`, in `cargo bench --bench shapes`.

/// Each pair that takes part, beside reading its challenges and replies.
pub(super) const JUMP_PAIR: u64 = 250;
/// Reading those costs a round on the list divided by this.
pub(super) const JUMP_READING_DIVISOR: u64 = 3;
/// Rounds go on until they have cost this percentage of what a jump would.
pub(super) const PATIENCE_PERCENT: u64 = 70;
/// The same on values of one byte. Those can fall only so often, so rounds are likely to end first.
pub(super) const NARROW_PATIENCE_PERCENT: u64 = 300;
/// A watch is stale if it has more than this many pairs for each that fell in the last sweep.
pub(super) const STALE_FROM: u64 = 2;
/// A stale watch starts anew, up to this often for one jump.
pub(super) const RENEWALS_PER_JUMP: u64 = 2;
/// Clearing and searching a stamp for each slot, and keeping one in a map instead.
pub(super) const STAMP_SLOT: u64 = 4;
pub(super) const STAMP_LOOKUP: u64 = 60;
/// The first watch waits until rounds whose falls do not halve have cost this much for each slot.
pub(super) const TRIAL_PER_SLOT: u64 = 8;
/// No jump is considered before this many rounds, which settle most pairs of most inputs.
pub(super) const ROUNDS_BEFORE_JUMPS: u64 = 3;
/// A jump waits until the watched pairs have fallen this often on average.
pub(super) const FALLS_BEFORE_JUMP: u64 = 2;
/// A watch is judged each time that its falls have grown by this percentage, and a few more.
pub(super) const JUDGED_EVERY_PERCENT: u64 = 25;
pub(super) const SPARE_FALLS: u64 = 4;
/// A watch lasts at least one round for so many earlier jumps.
pub(super) const JUMPS_PER_ROUND_WATCHED: u64 = 8;
/// Where jumps lack room, rounds go on for at least this cost before the run is given up.
pub(super) const EFFORT_WITHOUT_JUMPS: u64 = 30_000_000_000;
/// The fewest replies to one challenge that a jump follows.
pub(super) const FEWEST_REPLIES: usize = 8;
/// A jump of more edges than this has the next follow more replies only once in so many times.
pub(super) const MANY_EDGES: usize = 8 << 20;
pub(super) const JUMPS_PER_LATE_DOUBLING: u32 = 16;
/// A jump that reads this many replies for each slot of the table first finds the greatest value of
/// each row and column, and so can skip weak replies.
pub(super) const CEILINGS_FROM: usize = 8;
/// The nodes whose edges Dijkstra's algorithm follows at once.
pub(super) const NODES_IN_FLIGHT: usize = 64;
/// The limits are set aside for once if the first jump moves most of the pairs, or this many in a row do.
pub(super) const WIDE_JUMPS_BEFORE_RELAXING: u64 = 3;
/// They are in any case once the rounds have cost as much as this many jumps over the whole table.
pub(super) const FULL_JUMPS_BEFORE_RELAXING: u64 = 8;
/// Each later time they are rounded to levels, with this many more bits.
pub(super) const LEVEL_BITS: u32 = 3;
/// A jump reads a row through, before picking from it, if it has an asker for so many of its slots.
pub(super) const SLOTS_PER_ASKER: usize = 32;

// Where pairs are stored: the rows `taxonomy` of `cargo bench --bench shapes`.

/// Tables of fewer bytes are solved without finding their support first.
pub(super) const SUPPORT_FROM_BYTES: u64 = 16 << 20;
/// A support is listed if the whole table has this many bytes for each of its pairs.
pub(super) const BYTES_PER_LISTED_PAIR: u64 = 256;
/// Settling one listed pair.
pub(super) const LISTED_PAIR: u64 = 600;
/// Transposing one tile of a strip of bits.
pub(super) const BIT_TILE: u64 = 1500;
/// A graded support is refined while a round takes away one pair in this many.
pub(super) const SUPPORT_YIELD: u64 = 32;
/// A crisp one is refined until its rounds have cost as much as this many first rounds.
pub(super) const SUPPORT_ROUNDS: u64 = 64;

// Single pairs: the group `one pair` of `cargo bench --bench compare`.

/// A query that reaches more than one pair of the table in this many is answered from the table,
pub(super) const LOCAL_SHARE: u64 = 256;
/// unless it reaches no more than this.
pub(super) const LOCAL_PAIRS: u64 = 1000;
/// So is one that reads more moves than this for each pair that it may reach,
pub(super) const LOCAL_READS: u64 = 16;
/// and so many more for each move that a pair has on average.
pub(super) const LOCAL_READS_PER_MOVE: u64 = 4;
/// Following one reply while those pairs are collected.
pub(super) const LOCAL_REPLY: u64 = 200;
/// Reading this many moves of a pair in a row counts as following one reply.
pub(super) const MOVES_PER_READ: usize = 8;
/// A row of codes is searched at this many slots, or bits, in the time that reading one degree takes.
pub(super) const SLOTS_PER_READ: usize = 32;
/// Comparing the propositions of one pair.
pub(super) const LIMIT: u64 = 50;

// The history of approximants: the group `explanation` of `cargo bench --bench logic`.

/// The rounds before this one are not recorded. Most pairs fall in them, and a search is quick there.
pub(super) const HISTORY_FROM: usize = 3;
/// Round `r` may record this many entries for each pair, divided by `r`,
pub(super) const HISTORY_PER_PAIR: usize = 2;
/// and this many in any case.
pub(super) const HISTORY_PER_ROUND: usize = 1 << 14;

// Threads: the group `threads` of `cargo bench --bench compare`.

/// Tables of fewer bytes are not swept in batches,
pub(super) const THREADS_FROM_BYTES: usize = 4 << 20;
/// and use no threads at all if their tiles, times the mean moves of a pair, are fewer than this.
pub(super) const THREADS_FROM_TILE_MOVES: usize = 1 << 20;
/// The strips that read one table, where threads are used.
pub(super) const STRIPS_PER_BATCH: usize = 8;
/// A batch of strips that costs less stays on one thread, which takes its strips one by one.
pub(super) const THREADS_FROM_BATCH: u64 = 100_000;
/// After so many sweeps, losses are travelling far. They get further if each strip reads what the one
/// before has lowered, so a batch must then cost more to be shared.
pub(super) const EARLY_SWEEPS: usize = 4;
pub(super) const THREADS_FROM_LATE_BATCH: u64 = 1_500_000;
/// A round on the list that costs less stays on one thread.
pub(super) const THREADS_FROM_ROUND: u64 = 50_000_000;
/// What one batch of such a round costs, and the parts that it is cut into.
pub(super) const LIST_BATCH: u64 = 4_000_000;
pub(super) const PARTS_PER_BATCH: usize = 16;
/// The slots that a thread fills at a time.
pub(super) const SLOTS_PER_FILL: usize = 1 << 20;
/// Tables of fewer slots are summed on one thread, and larger ones this many rows at a time.
pub(super) const THREADS_FROM_SUM: usize = 1 << 23;
pub(super) const ROWS_PER_SUM: usize = 256;

/// What a step on values `V` costs beside one on integers.
pub(super) const fn weight_of<V>() -> u64 {
    if std::mem::needs_drop::<V>() { HEAP_VALUE } else { 1 }
}
