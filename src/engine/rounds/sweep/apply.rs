//! The second half of the work on a strip: lowering rows by what it offers.

use fearless_simd::prelude::*;
use fearless_simd::{mask32x8, u32x8};

use super::kernel::{Kernel, Offers, overlap};
use super::part::Part;
use super::vector::{Lane, lesser, load, splat, store};
use crate::engine::coding::algebra::Coded;
use crate::engine::rounds::fans::Strip;
use crate::engine::rounds::stamps::{Stamp, UNSTAMPED};
use crate::kind::Side;
use crate::util::prefetch::Ahead;

impl<T: Lane> Kernel<'_, T> {
    /// Lowers the rows of `part` by what `strip` offers. Returns whether all codes are still in range.
    #[inline(always)]
    pub fn apply<S: Simd>(
        self,
        simd: S,
        strip: &Strip<'_>,
        offers: &Offers<T>,
        part: &mut Part<'_, T>,
    ) -> bool {
        let algebra = self.algebra;
        let width = T::PER_TILE;
        let (zero, top) = (splat(simd, T::zero()), splat(simd, algebra.top));
        let mut least_nonzero = top;
        for (lane, fan) in strip.iter().enumerate() {
            for (at, write) in fan.writes().iter().enumerate() {
                let row = write.source.index();
                let is_harmless = algebra.skips_weak_moves()
                    && self.weights[write.degree.index()] <= offers.harmless[lane];
                if is_harmless || !part.rows.contains(&row) {
                    continue;
                }
                let span = &self.spans.rows[row];
                // While this row is lowered, the same columns of the next are loaded.
                let next =
                    fan.writes().get(at + 1).or_else(|| Some(&strip.get(lane + 1)?.writes()[0]));
                let next = next
                    .map(|next| next.source.index())
                    .filter(|next| self.prefetches() && part.rows.contains(next));
                let next = &self.spans.rows[next.unwrap_or(row)];
                let next = (next.offset - part.offset).wrapping_sub(next.first);
                let offered = &offers.rows[lane * offers.stride..];
                let factor = self.factor(write, fan.challenger == Side::Left) + algebra.refund;
                let factor = splat(simd, factor);
                let mut fell = 0;
                for run in &offers.runs {
                    let Some((tile, slots)) = overlap::<T>(span, run) else { continue };
                    let slots = slots.start - part.offset..slots.end - part.offset;
                    let ahead = next.wrapping_add(tile * width);
                    let (values_ahead, marks_ahead) =
                        (Ahead::of(part.values, ahead), Ahead::of(part.marks, ahead / width));
                    let words = &mut part.marks[slots.start / width..slots.end / width];
                    let stamps = part.stamps.get_mut(slots.clone()).unwrap_or_default();
                    // Of one length, so that an index needs no check. A zip of three compiles badly.
                    let cells = &mut T::tiles_mut(&mut part.values[slots])[..words.len()];
                    let offered = &T::tiles(offered)[tile..][..words.len()];
                    for (nth, word) in words.iter_mut().enumerate() {
                        let (cells, best) = (cells[nth].as_mut(), offered[nth].as_ref());
                        values_ahead.prefetch(nth * width);
                        marks_ahead.prefetch(nth);
                        let offer = algebra.implies_tile(simd, factor, load(simd, best));
                        let Some((lowered, mask)) =
                            algebra.lower_tile(simd, load(simd, cells), offer)
                        else {
                            continue;
                        };
                        store::<T, S>(lowered, cells);
                        *word |= mask;
                        fell |= mask;
                        if Coded::<T>::IS_WIDEST {
                            let nonzero = lowered | lowered.simd_eq(zero).select(top, zero);
                            least_nonzero = lesser::<T, S>(least_nonzero, nonzero);
                        }
                        if !stamps.is_empty() && mask != 0 {
                            part.first_falls +=
                                stamp(simd, &mut stamps[nth * width..][..width], mask, part.now);
                        }
                    }
                }
                part.counts[row - part.rows.start] |= fell;
            }
        }
        !algebra.is_uncapped() || least_nonzero.reduce_min() >= algebra.floor
    }
}

/// Gives `now` to the stamps whose bit is set in `mask`, and returns how many of them had none.
#[inline(always)]
fn stamp<S: Simd>(simd: S, stamps: &mut [Stamp], mut mask: u64, now: Stamp) -> u64 {
    const LANES: usize = 8;

    let mut first_falls = 0;
    for stamps in stamps.chunks_exact_mut(LANES) {
        let fell = mask32x8::from_bitmask(simd, mask);
        let before = u32x8::from_slice(simd, stamps);
        first_falls +=
            (before.simd_eq(u32x8::splat(simd, UNSTAMPED)) & fell).to_bitmask().count_ones();
        // The clock never runs back.
        before
            .max(fell.select(u32x8::splat(simd, now), u32x8::splat(simd, UNSTAMPED)))
            .store_slice(stamps);
        mask >>= LANES;
    }
    first_falls.into()
}
