//! Decides when to jump. It sees only costs and counts, and does none of the work.
//!
//! Most inputs settle in a few rounds, so a jump is not tried until the rounds have cost about as
//! much as it would. The engine then watches which pairs fall, and jumps over those once few new
//! ones join them. Watches also grow longer from jump to jump, so that in the end one covers any
//! cycle. Whatever is decided here, the result is the same.

use crate::engine::cost_model::{
    FALLS_BEFORE_JUMP, FULL_JUMPS_BEFORE_RELAXING, JUDGED_EVERY_PERCENT, JUMPS_PER_ROUND_WATCHED,
    PATIENCE_PERCENT, ROUNDS_BEFORE_JUMPS, SPARE_FALLS, WIDE_JUMPS_BEFORE_RELAXING,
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
}

/// What follows a round.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::engine) enum Next {
    Round,
    /// Rounds, which now stamp the pairs that fall.
    Watch,
    Jump,
    /// A solve with relaxed limits.
    Relax,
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
    is_hasty: bool,
    relaxing: Relaxing,
    rounds: u64,
    /// What the rounds since the last jump have cost.
    spent: u64,
    spent_in_all: u64,
    /// The latest jumps that each moved most of the pairs.
    wide_jumps: u64,
    jumps: u64,
    /// Of the present watch: its rounds, how it stood when it was last judged, and whether the same
    /// pairs were then found to keep falling.
    rounds_watched: u64,
    judged: Watch,
    is_ripe: bool,
}

impl Schedule {
    pub fn new(cycles: Cycles, relaxing: Relaxing, settings: &Settings) -> Self {
        let can_jump = match cycles {
            Cycles::LoseSteadily => settings.depth.is_none(),
            Cycles::Settle | Cycles::MayNotEnd => false,
        };
        let is_hasty = settings.overrides.hasty;
        Self {
            can_jump,
            is_hasty,
            relaxing,
            rounds: 0,
            spent: 0,
            spent_in_all: 0,
            wide_jumps: 0,
            jumps: 0,
            rounds_watched: 0,
            judged: Watch::default(),
            is_ripe: false,
        }
    }

    /// `jump_cost` is that of so many pairs.
    pub fn after_round(
        &mut self,
        Round { cost, fallen }: Round,
        watch: Option<Watch>,
        jump_cost: impl Fn(u64) -> u64,
    ) -> Next {
        self.rounds += 1;
        self.spent = self.spent.saturating_add(cost);
        self.spent_in_all = self.spent_in_all.saturating_add(cost);
        let spent = self.spent;
        let is_paid_for = |pairs| spent >= jump_cost(pairs) / 100 * PATIENCE_PERCENT;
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
            None if self.rounds >= ROUNDS_BEFORE_JUMPS && is_paid_for(fallen) => Next::Watch,
            None => Next::Round,
            Some(watch) => {
                self.judge(watch);
                let is_long_enough = self.rounds_watched > self.jumps / JUMPS_PER_ROUND_WATCHED;
                let is_due = self.is_hasty
                    || (self.is_ripe
                        && watch.falls >= FALLS_BEFORE_JUMP * watch.slots
                        && is_paid_for(watch.slots));
                if is_long_enough && is_due { Next::Jump } else { Next::Round }
            }
        }
    }

    /// A watch is ripe once the share of first falls among its latest falls is half what it was before.
    fn judge(&mut self, now: Watch) {
        self.rounds_watched += 1;
        let before = self.judged;
        let (slots, falls) = (now.slots - before.slots, now.falls - before.falls);
        if falls >= before.falls * JUDGED_EVERY_PERCENT / 100 + SPARE_FALLS {
            self.is_ripe |= 2 * u128::from(slots) * u128::from(before.falls)
                < u128::from(before.slots) * u128::from(falls);
            self.judged = now;
        }
    }

    /// The jump lowered `fallen` of the `live` pairs, a jump over all of which would cost `full_jump`.
    /// Returns whether to relax the limits now.
    pub fn after_jump(&mut self, fallen: u64, live: u64, full_jump: u64) -> bool {
        self.jumps += 1;
        self.spent = 0;
        self.rounds_watched = 0;
        self.judged = Watch::default();
        self.is_ripe = false;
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
