//! Decides when to jump. It sees only costs and counts, and whatever it decides, the result is the same.
//!
//! A round lowers each pair by one turn of its cycle, and a jump by all turns at once, but a jump
//! costs as much as many rounds. So the schedule goes through three phases, again and again:
//!
//! 1. Plain rounds, until they have cost about as much as a jump would. Most inputs end here.
//! 2. A [`Watch`]: rounds that record which pairs fall. It is *ripe* once the same pairs keep falling
//!    and few new ones join them, as they are then likely to hold whole cycles.
//! 3. A jump over the watched pairs.
//!
//! A jump pays for every watched pair, but moves only those that still fall. So a *stale* watch, most
//! of whose pairs have stopped, is started anew. The least length of a watch grows with the number of
//! jumps, so that in the end one covers the longest cycle.

use crate::engine::cost_model::{
    EFFORT_WITHOUT_JUMPS, FALLS_BEFORE_JUMP, FULL_JUMPS_BEFORE_RELAXING, JUDGED_EVERY_PERCENT,
    JUMPS_PER_ROUND_WATCHED, NARROW_PATIENCE_PERCENT, PATIENCE_PERCENT, RENEWALS_PER_JUMP,
    ROUNDS_BEFORE_JUMPS, SPARE_FALLS, STALE_FROM, TRIAL_PER_SLOT, WIDE_JUMPS_BEFORE_RELAXING,
};
use crate::engine::rounds::falls::Watch;
use crate::lattice::Cycles;
use crate::settings::Settings;

/// What a round did.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Round {
    pub cost: u64,
    /// The number of degrees that it lowered.
    pub fallen: u64,
    /// Whether the round was a sweep, which lowers every pair that can fall. Only then do few falls
    /// show a stale watch: a round on the work list lowers just one pair of each long cycle.
    pub is_by_rows: bool,
}

/// What a jump did.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Leap {
    pub fallen: u64,
    /// Whether it or its watch left something out for lack of room.
    pub was_cramped: bool,
}

/// What follows a round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Next {
    Round,
    /// Rounds, which now stamp the pairs that fall. Earlier stamps are dropped.
    Watch,
    Jump,
    /// A solve with relaxed limits.
    Relax,
    /// Nothing: the cycles lose too slowly to end without a jump for which there is no room.
    GiveUp,
}

/// When the limits are [relaxed](crate::engine::jump::relax) for a solve of their own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::engine) enum Relaxing {
    /// Before any jump. In a dense model that solve is the quicker one, as it skips more moves.
    Early,
    /// When jumps move most of the table, or as with `Late`.
    AfterJumps,
    /// Only when the work since the last such solve has cost more than one is likely to.
    Late,
    Never,
}

pub(in crate::engine) struct Schedule {
    can_jump: bool,
    /// Whether a test has asked for a jump at every chance.
    is_hasty: bool,
    relaxing: Relaxing,
    rounds: u64,
    /// What the rounds since the last jump have cost.
    spent: u64,
    /// What the rounds have cost since the limits were last relaxed.
    spent_in_all: u64,
    /// How many of the latest jumps, in a row, each moved most of the pairs.
    wide_jumps: u64,
    jumps: u64,
    /// A plateau is a run of rounds in which the number of falls does not halve. This is the most
    /// falls in one round of the present plateau.
    plateau: u64,
    /// What the rounds of the present plateau have cost.
    spent_on_plateau: u64,
    /// The rounds since jumps began to lack room, and their cost.
    cramped: Option<(u64, u64)>,
    iteration_limit: u32,
    /// Once a plateau has cost this much, or as much as a jump, the first watch may start.
    trial: u64,
    patience_percent: u64,
    /// The stale watches since the last jump.
    renewals: u64,
    verdict: Verdict,
}

/// What is known of the present watch.
#[derive(Default)]
struct Verdict {
    rounds: u64,
    /// The counts of the watch when it was last judged.
    judged: Watch,
    /// Whether any judgement so far has found it ripe.
    is_ripe: bool,
}

impl Verdict {
    /// Compares the falls since the last judgement with those before it. If the share of them that
    /// hit a slot for the first time has halved, few new pairs are joining, and the watch is ripe.
    fn judge(&mut self, now: Watch) {
        self.rounds += 1;
        let before = self.judged;
        let (slots, falls) = (now.slots - before.slots, now.falls - before.falls);
        if falls >= before.falls * JUDGED_EVERY_PERCENT / 100 + SPARE_FALLS {
            self.is_ripe |= 2 * u128::from(slots) * u128::from(before.falls)
                < u128::from(before.slots) * u128::from(falls);
            self.judged = now;
        }
    }
}

impl Schedule {
    pub fn new<V>(cycles: Cycles, relaxing: Relaxing, values: &[V], settings: &Settings) -> Self {
        // A value of one byte can fall only so often, and its stamp is four times its size.
        let (trial, patience_percent) = match size_of::<V>() {
            1 => (u64::MAX, NARROW_PATIENCE_PERCENT),
            _ => (TRIAL_PER_SLOT * values.len() as u64, PATIENCE_PERCENT),
        };
        let can_jump = match cycles {
            Cycles::LoseSteadily => settings.depth.is_none(),
            Cycles::Settle | Cycles::MayNotEnd => false,
        };
        let is_hasty = settings.overrides.jump_early;
        Self {
            can_jump,
            is_hasty,
            relaxing,
            rounds: 0,
            spent: 0,
            spent_in_all: 0,
            wide_jumps: 0,
            jumps: 0,
            plateau: 0,
            spent_on_plateau: 0,
            cramped: None,
            trial,
            iteration_limit: settings.iteration_limit,
            patience_percent,
            renewals: 0,
            verdict: Verdict::default(),
        }
    }

    /// Says what follows a round. `jump_cost` estimates a jump over a given number of pairs.
    pub fn after_round(
        &mut self,
        Round { cost, fallen, is_by_rows }: Round,
        watch: Option<Watch>,
        jump_cost: &dyn Fn(u64) -> u64,
    ) -> Next {
        self.rounds += 1;
        self.spent = self.spent.saturating_add(cost);
        self.spent_in_all = self.spent_in_all.saturating_add(cost);
        if 2 * fallen <= self.plateau {
            (self.plateau, self.spent_on_plateau) = (fallen, 0);
        } else {
            self.plateau = self.plateau.max(fallen);
            self.spent_on_plateau = self.spent_on_plateau.saturating_add(cost);
        }
        self.cramped = self.cramped.map(|(rounds, spent)| (rounds + 1, cost.saturating_add(spent)));
        let Self { spent, patience_percent, .. } = *self;
        let price = |pairs| jump_cost(pairs) / 100 * patience_percent;
        let is_paid_for = |pairs| spent >= price(pairs);
        // While the falls keep halving, the rounds will soon end, and a watch would only slow them.
        let is_lasting = self.jumps > 0 || self.spent_on_plateau >= price(fallen).min(self.trial);
        match watch {
            _ if !self.can_jump => Next::Round,
            None if self.is_hasty => Next::Watch,
            None if self.relaxing == Relaxing::Early
                && self.rounds >= ROUNDS_BEFORE_JUMPS
                && fallen > 0 =>
            {
                self.relaxing = Relaxing::Late;
                Next::Relax
            }
            None if self.rounds >= ROUNDS_BEFORE_JUMPS && is_lasting && is_paid_for(fallen) => {
                Next::Watch
            }
            None => Next::Round,
            Some(watch) => {
                self.verdict.judge(watch);
                let is_long_enough = self.verdict.rounds > self.jumps / JUMPS_PER_ROUND_WATCHED;
                let is_repeating =
                    self.verdict.is_ripe && watch.falls >= FALLS_BEFORE_JUMP * watch.slots;
                let is_due = match watch.is_cramped {
                    true => is_paid_for(FALLS_BEFORE_JUMP * watch.slots),
                    false => {
                        is_long_enough
                            && (self.is_hasty || is_repeating && is_paid_for(watch.slots))
                    }
                };
                let is_stale = is_by_rows && !watch.is_cramped && watch.slots > STALE_FROM * fallen;
                match is_due {
                    true if fallen > 0 && self.is_hopeless() => Next::GiveUp,
                    true if is_stale && !self.is_hasty && self.renewals < RENEWALS_PER_JUMP => {
                        self.renewals += 1;
                        self.verdict = Verdict::default();
                        Next::Watch
                    }
                    true => Next::Jump,
                    false => Next::Round,
                }
            }
        }
    }

    /// Whether jumps have lacked memory for so many rounds that the run should be refused.
    fn is_hopeless(&self) -> bool {
        self.cramped.is_some_and(|(rounds, spent)| {
            rounds >= self.iteration_limit.into()
                && (self.is_hasty || spent >= EFFORT_WITHOUT_JUMPS)
        })
    }

    /// Notes a jump, and returns whether to relax the limits now. `live` is the number of pairs that
    /// are not 0, and `full_jump` what a jump over all of them would cost.
    pub fn after_jump(
        &mut self,
        Leap { fallen, was_cramped }: Leap,
        live: u64,
        full_jump: u64,
    ) -> bool {
        self.cramped = was_cramped.then(|| self.cramped.unwrap_or_default());
        self.jumps += 1;
        self.spent = 0;
        self.renewals = 0;
        self.verdict = Verdict::default();
        self.wide_jumps = if 2 * fallen >= live { self.wide_jumps + 1 } else { 0 };
        let is_late = self.is_hasty || self.spent_in_all / FULL_JUMPS_BEFORE_RELAXING >= full_jump;
        let is_due = match self.relaxing {
            Relaxing::Early | Relaxing::AfterJumps => {
                is_late || self.wide_jumps >= WIDE_JUMPS_BEFORE_RELAXING.min(self.jumps)
            }
            Relaxing::Late => is_late,
            Relaxing::Never => false,
        };
        if is_due {
            self.relaxing = Relaxing::Late;
            self.spent_in_all = 0;
        }
        is_due
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PAIRS: u64 = 1000;

    /// The steps up to the first jump, where `fallen` of the watched pairs fall in each round.
    fn steps(fallen: u64, is_by_rows: bool) -> Vec<Next> {
        let values = [0_u64; PAIRS as usize];
        let mut schedule =
            Schedule::new(Cycles::LoseSteadily, Relaxing::Never, &values, &Settings::default());
        let (mut watch, mut steps) = (None::<Watch>, Vec::new());
        for _ in 0..1000 {
            if let Some(watch) = &mut watch {
                watch.slots = PAIRS.min(watch.slots + fallen);
                watch.falls += fallen;
            }
            let round = Round { cost: 10_000, fallen, is_by_rows };
            let next = schedule.after_round(round, watch, &|pairs| 100 * pairs);
            steps.extend((next != Next::Round).then_some(next));
            match next {
                Next::Round => {}
                Next::Watch => watch = Some(Watch::default()),
                Next::Jump | Next::Relax | Next::GiveUp => break,
            }
        }
        steps
    }

    #[test]
    fn a_stale_watch_starts_anew_but_not_for_ever() {
        assert_eq!(steps(PAIRS / 5, true), [Next::Watch, Next::Watch, Next::Watch, Next::Jump]);
    }

    #[test]
    fn a_lively_watch_or_one_on_the_list_ends_in_a_jump() {
        assert_eq!(steps(PAIRS, true), [Next::Watch, Next::Jump]);
        assert_eq!(steps(PAIRS / 5, false), [Next::Watch, Next::Jump]);
    }
}
