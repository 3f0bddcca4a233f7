//! A relation as flat arrays, which is how libraries of matrices take it.

use super::FuzzyRelation;
use crate::error::Result;
use crate::lattice::ResiduatedLattice;
use crate::util::both::Both;
use crate::util::memory;

impl<L: ResiduatedLattice> FuzzyRelation<L> {
    /// What `convert` makes of the degree of every pair, row after row. All pairs of degree 0 share one
    /// call of it.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel, greatest_simulation};
    ///
    /// let m: KripkeModel<Godel> = "a p 0.5\nb q 1".parse()?;
    /// let z = greatest_simulation(&m, &m)?;
    /// assert_eq!(z.to_dense(f64::from)?, [1.0, 0.0, 0.0, 1.0]);
    /// assert_eq!(z.to_coordinates(f64::from)?, ([vec![0, 1], vec![0, 1]], vec![1.0, 1.0]));
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`](crate::Error::TooLarge) if the array would not fit in memory.
    pub fn to_dense<T: Clone>(&self, mut convert: impl FnMut(L::Value) -> T) -> Result<Vec<T>> {
        let columns = self.right().len();
        let cells = self.left().len() as u64 * columns as u64;
        memory::ensure("the matrix", cells.saturating_mul(size_of::<T>() as u64), None)?;
        let mut dense = vec![convert(self.lattice().zero()); cells as usize];
        for x in self.left().indices() {
            let row = &mut dense[x.index() * columns..][..columns];
            self.row_entries(x)
                .into_iter()
                .for_each(|(u, degree)| row[u.index()] = convert(degree));
        }
        Ok(dense)
    }

    /// The indices of the left and of the right state of each nonzero pair, and what `convert` makes of
    /// its degree.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`](crate::Error::TooLarge) if the arrays would not fit in memory.
    pub fn to_coordinates<T>(
        &self,
        mut convert: impl FnMut(L::Value) -> T,
    ) -> Result<([Vec<usize>; 2], Vec<T>)> {
        let count = self.summary().nonzero;
        memory::ensure(
            "the list of pairs",
            count.saturating_mul(size_of::<([usize; 2], T)>() as u64),
            None,
        )?;
        let [mut left, mut right] = [(); 2].map_both(|()| Vec::with_capacity(count as usize));
        let mut degrees = Vec::with_capacity(count as usize);
        for (x, u, degree) in self.entries_by_index() {
            left.push(x.index());
            right.push(u.index());
            degrees.push(convert(degree));
        }
        Ok(([left, right], degrees))
    }
}
