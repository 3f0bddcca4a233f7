//! Runs one algebra on two models or on a net. Nothing above this tells the two apart.

use super::models::Run;
use crate::engine::Halt;
use crate::engine::answer::{Codes, Plain, Solved};
use crate::engine::arena::{Arena, StateOrder};
use crate::engine::coding::algebra::{Algebra, Coded, Wide};
use crate::engine::coding::{Coding, Worth};
use crate::engine::descent::{Goal, net};
use crate::engine::problem::{Problem, Subject};
use crate::engine::rounds::game::Game;
use crate::error::Result;
use crate::lattice::loss::Loss;

/// Codes on which a run bounds the true table from above, and the value that each code stands for.
pub(super) struct Guide<'a, V> {
    algebra: &'a Coded<u64>,
    codes: &'a [u64],
    decode: &'a dyn Fn(u64) -> V,
}

impl<'a, V> Guide<'a, V> {
    pub fn of<W>(coding: &'a Coding<W>, decode: &'a dyn Fn(u64) -> V) -> Self {
        Self { algebra: &coding.algebra, codes: &coding.codes, decode }
    }
}

impl Problem<'_> {
    pub(super) fn on_codes(
        self,
        algebra: &Coded<u64>,
        codes: &[u64],
        worth: &Worth,
        goal: Option<Goal<'_, u64>>,
    ) -> Result<Box<dyn Solved<u64>>, Halt> {
        match self.subject {
            Subject::Models(models) => {
                let order = StateOrder::for_tolerance(algebra.slack > 0);
                let arena = Arena::new(models, self, algebra.traits(), order)?;
                Run::new(&arena, self).on_codes(algebra, codes, worth, goal)
            }
            Subject::Net(wiring) => {
                let marks = net::settle(algebra, wiring, self, codes, None)?;
                Ok(Box::new(Codes::new(Plain::of_row(marks, algebra), worth.clone())))
            }
        }
    }

    pub(super) fn on_losses(
        self,
        algebra: &Wide,
        losses: &[Loss],
        guide: Option<&Coding<Loss>>,
        goal: Option<Goal<'_, Loss>>,
    ) -> Result<Plain<Loss>> {
        let guide = guide.map(|coding| Guide::of(coding, &*coding.decode));
        self.on_values(algebra, losses, StateOrder::ByName, guide, goal)
    }

    /// Solves without vectors, starting from the upper bounds that a run on the `guide` gives.
    pub(super) fn on_values<A: Algebra>(
        self,
        algebra: &A,
        weights: &[A::Value],
        order: StateOrder,
        guide: Option<Guide<'_, A::Value>>,
        goal: Option<Goal<'_, A::Value>>,
    ) -> Result<Plain<A::Value>> {
        match self.subject {
            Subject::Models(models) => {
                let arena = Arena::new(models, self, algebra.traits(), order)?;
                let run = Run::new(&arena, self);
                let table = match follow(guide, |algebra, codes| run.guide(algebra, codes))? {
                    Some(((columns, codes), guide)) => {
                        let game = Game::new(algebra, &arena, weights);
                        let ceiling = |slot: usize| (guide.decode)(codes[slot]);
                        run.on_listed(&game, columns, Some(&ceiling), goal)?
                    }
                    None => run.on_work_list(algebra, weights, goal)?,
                };
                Ok(Plain::new(table, &arena, algebra))
            }
            Subject::Net(wiring) => {
                let guided = follow(guide, |algebra, codes| {
                    net::settle(algebra, wiring, self, codes, None)
                })?;
                let ceiling =
                    guided.map(|(codes, guide)| codes.into_iter().map(guide.decode).collect());
                Ok(Plain::of_row(net::settle(algebra, wiring, self, weights, ceiling)?, algebra))
            }
        }
    }
}

/// What `run` finds on the codes of a guide, unless there is none or they leave their range.
fn follow<V, T>(
    guide: Option<Guide<'_, V>>,
    run: impl FnOnce(&Coded<u64>, &[u64]) -> Result<T, Halt>,
) -> Result<Option<(T, Guide<'_, V>)>> {
    match guide.map(|guide| (run(guide.algebra, guide.codes), guide)) {
        Some((Ok(found), guide)) => Ok(Some((found, guide))),
        Some((Err(Halt::Failed(error)), _)) => Err(error),
        Some((Err(Halt::Range), _)) | None => Ok(None),
    }
}
