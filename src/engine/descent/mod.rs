//! The main loop: lowers degrees, round by round, until no challenge lowers one.
//!
//! Two invariants make the result the greatest solution:
//!
//! - **Nothing is too low.** A degree is only ever lowered to an offer, or by a jump to a bound.
//! - **Nothing is missed.** A challenge that would lower its degree has a reply into the *front*, the
//!   degrees whose readers have not been told that they fell. So an empty front means a solution.
//!
//! The degrees are those of a table of [`pairs`], or the marks of a [`net`].

pub(super) mod net;
mod pairs;

pub(super) use pairs::{Descent, Goal};

use super::Halt;
use super::coding::algebra::Algebra;
use super::jump::relax::Levels;
use super::jump::schedule::{Leap, Next, Relaxing, Round, Schedule};
use super::rounds::falls::Falls;
use super::storage::room::Holder;
use crate::settings::Settings;

/// Some degrees on their way down.
trait Descending<V> {
    /// The degrees. Whoever changes them must [`restart`](Self::restart).
    fn values(&mut self) -> &mut [V];

    /// How many of them were nonzero at the start.
    fn live(&self) -> u64;

    /// Has the next round try every challenge.
    fn restart(&mut self);

    /// Whether the front is empty.
    fn is_settled(&self) -> bool;

    /// Tries every challenge that reads the front.
    fn round(&mut self) -> Result<Round, Halt>;

    fn falls(&mut self) -> &mut Falls;

    /// Ends a watch without a jump.
    fn unstamp(&mut self);

    /// What a jump over so many degrees would cost.
    fn jump_cost(&self, members: u64) -> u64;

    /// Ends the watch with a jump.
    fn jump(&mut self) -> Result<Leap, Halt>;
}

/// Runs rounds and jumps until the front is empty.
fn descend<A: Algebra>(
    algebra: &A,
    descent: &mut dyn Descending<A::Value>,
    relaxing: Relaxing,
    settings: &Settings,
) -> Result<(), Halt> {
    let mut schedule = Schedule::new(algebra.traits().cycles, relaxing, descent.values(), settings);
    let mut levels = Some(Levels::default());
    while !descent.is_settled() {
        let round = descent.round()?;
        let watch = descent.falls().watch;
        let jump_cost = |members| descent.jump_cost(members);
        let is_relaxed = match schedule.after_round(round, watch, &jump_cost) {
            Next::Round => false,
            Next::Watch => {
                if watch.is_some() {
                    descent.unstamp();
                }
                descent.falls().start_watch();
                false
            }
            Next::Relax => true,
            Next::Jump => {
                let leap = descent.jump()?;
                schedule.after_jump(leap, descent.live(), descent.jump_cost(descent.live()))
            }
            Next::GiveUp => return Err(descent.falls().room.shortage().into()),
        };
        if is_relaxed && let Some(now) = levels {
            relax(algebra, descent, now, settings)?;
            levels = now.finer::<A>();
        }
    }
    descent.unstamp();
    Ok(())
}

/// Solves from the degrees raised to `levels`, and takes that as one more upper bound. Without
/// room for a copy of the degrees, it does nothing.
fn relax<A: Algebra>(
    algebra: &A,
    descent: &mut dyn Descending<A::Value>,
    levels: Levels,
    settings: &Settings,
) -> Result<(), Halt> {
    let bytes = size_of_val(descent.values());
    if !descent.falls().room.admits(Holder::Copy, bytes) {
        return Ok(());
    }
    let limited = descent.values().to_vec();
    levels.raise(algebra, descent.values());
    descent.restart();
    descend(algebra, descent, Relaxing::Never, settings)?;
    for (value, limited) in descent.values().iter_mut().zip(&limited) {
        *value = algebra.meet(value, limited);
    }
    descent.falls().room.shrink(Holder::Copy, 0);
    descent.restart();
    Ok(())
}
