//! The classes of the states that a relation relates both ways.

use super::{FuzzyRelation, StateIndex};
use crate::error::{Error, Result};
use crate::lattice::{IntoDegree, ResiduatedLattice};

/// A class for each state. Classes are numbered in the order of their first states.
#[derive(Clone)]
pub(crate) struct Classes {
    pub class_of: Vec<StateIndex>,
    pub firsts: Vec<StateIndex>,
}

impl Classes {
    /// States are in one class if they have one key, which should be small.
    pub fn by(keys: impl Iterator<Item = u32>) -> Self {
        Self::by_keys(keys.collect())
    }

    fn by_keys(keys: Vec<u32>) -> Self {
        let (mut numbers, mut firsts) =
            (vec![None; keys.iter().max().map_or(0, |&it| it as usize + 1)], Vec::new());
        let class = |(x, key): (usize, u32)| {
            *numbers[key as usize].get_or_insert_with(|| {
                firsts.push(StateIndex::new(x));
                StateIndex::new(firsts.len() - 1)
            })
        };
        Self { class_of: keys.into_iter().enumerate().map(class).collect(), firsts }
    }

    pub fn of(&self, state: StateIndex) -> StateIndex {
        self.class_of[state.index()]
    }

    /// The classes that result if `coarser` has a class for each of these.
    pub fn then(&self, coarser: &Self) -> Self {
        Self::by(self.class_of.iter().map(|&class| coarser.of(class).index() as u32))
    }

    pub fn merges_none(&self) -> bool {
        self.firsts.len() == self.class_of.len()
    }
}

impl<L: ResiduatedLattice> FuzzyRelation<L> {
    /// The classes of the states that are related both ways to at least `level`, in the order of their first states.
    ///
    /// Over Gödel, a model's bisimulation with itself has classes at every level, and each level refines those below.
    /// They take linear time. So has a simulation, and at degree 1 a relation over any lattice.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel, greatest_bisimulation};
    ///
    /// let m: KripkeModel<Godel> = "a p 0.9\nb p 0.3\nc p 0.7".parse()?;
    /// let z = greatest_bisimulation(&m, &m)?;
    /// assert_eq!(z.classes(0.5)?, [vec!["a", "c"], vec!["b"]]);
    /// assert_eq!((z.classes(0.3)?.len(), z.classes(1)?.len()), (1, 3));
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `level` is not in the lattice, and [`Error::Invalid`] if the two sides differ or those pairs are no
    /// equivalence.
    pub fn classes(&self, level: impl IntoDegree<L>) -> Result<Vec<Vec<&str>>> {
        let (level, states) = (level.into_degree(self.lattice())?, self.left());
        if !states.names().eq(self.right().names()) {
            return Err(Error::invalid("relation", "only that of a model with itself has classes"));
        } else if level == self.lattice().zero() {
            return Ok(vec![states.names().collect()]);
        }
        let classes = self.classes_at(&level, &|| Ok(()))?;
        let mut members = vec![Vec::new(); classes.firsts.len()];
        states.indices().for_each(|x| members[classes.of(x).index()].push(x));
        let mut unproved = states.indices().filter(|_| self.levels_of_one_model().is_none());
        if let Some(x) =
            unproved.find(|&x| self.mutual(x, &level) != members[classes.of(x).index()])
        {
            let reason = format!(
                "its pairs of degree {level} or more are no equivalence, as those of `{}` show",
                states.name_of(x)
            );
            return Err(Error::invalid("relation", reason));
        }
        Ok(members.iter().map(|class| class.iter().map(|&x| states.name_of(x)).collect()).collect())
    }

    fn levels_of_one_model(&self) -> Option<&super::Levels<L::Value>> {
        self.entries().levels().filter(|levels| levels.layout.blocks[0] == levels.layout.blocks[1])
    }

    /// The states that `x` is related to both ways, to at least a `level` above 0.
    fn mutual(&self, x: StateIndex, level: &L::Value) -> Vec<StateIndex> {
        let is_high = |degree: &L::Value| self.lattice().leq(level, degree);
        let mut states = self.entries().states_where(x, &is_high);
        states.retain(|&y| is_high(&self.at(y, x)));
        states
    }

    /// Each state that has no class yet starts one, with the states that it is related to both ways.
    pub(crate) fn classes_at(
        &self,
        level: &L::Value,
        poll: &dyn Fn() -> Result<()>,
    ) -> Result<Classes> {
        if let Some(levels) = self.levels_of_one_model() {
            let roots =
                levels.layout.tree.before(levels.time_from(|it| self.lattice().leq(level, it)));
            return Ok(Classes::by(
                levels.layout.blocks[0].iter().map(|&block| roots[block as usize]),
            ));
        }
        let mut first_of = vec![None; self.left().len()];
        for x in self.left().indices() {
            if first_of[x.index()].is_none() {
                poll()?;
                for y in self.mutual(x, level).into_iter().chain([x]) {
                    first_of[y.index()].get_or_insert(x.index() as u32);
                }
            }
        }
        Ok(Classes::by(first_of.into_iter().flatten()))
    }
}
