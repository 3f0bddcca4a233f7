//! Decides which pairs get a slot, so that the memory follows the answer.

pub(super) mod local;
pub(super) mod room;
pub(super) mod support;

use self::support::{Support, SupportUse};
use super::arena::Arena;
use super::cost_model::{BYTES_PER_LISTED_PAIR, SUPPORT_FROM_BYTES};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::fuzzy::StateIndex;
use crate::message::{Advice, Remedy};
use crate::settings::Settings;
use crate::util::groups::Groups;

/// About what a listed pair takes beside its value: its column, a counter and a place on the list.
pub(super) const LISTED_PAIR_BYTES: u64 = 16;

/// The whole table, as an algebra would store it.
#[derive(Clone, Copy)]
pub(super) struct WholeTable {
    pub bytes: u64,
    pub value_bytes: u64,
    /// What a support would be found for, if a missing reply is fatal.
    pub purpose: Option<SupportUse>,
}

pub(super) enum Storage {
    /// Every pair within the spans.
    Spans,
    /// Only these columns of each row.
    Listed(Groups<StateIndex>),
    /// Nothing more: the support is the answer.
    Solved(Support),
}

/// Checks that a table of so many bytes fits. A refusal says how to ask for a smaller one.
pub(super) fn reserve_table(control: &Control, bytes: u64) -> Result<()> {
    control.reserve("the table of pairs", bytes).map_err(|mut error| {
        if let Error::TooLarge { advice, .. } = &mut error {
            *advice =
                Advice::of("a comparison needs less with ", Remedy::Pairs, ", and a small depth");
        }
        error
    })
}

impl Storage {
    /// The memory for what is chosen has been checked.
    pub fn choose(arena: &Arena<'_>, whole: WholeTable, settings: &Settings) -> Result<Self> {
        let Settings { control, overrides, .. } = settings;
        let fits = reserve_table(control, whole.bytes);
        let listed_bytes = |pairs: u64| pairs.saturating_mul(whole.value_bytes + LISTED_PAIR_BYTES);
        let few = match overrides.listed {
            Some(listed) => {
                if listed {
                    u64::MAX / BYTES_PER_LISTED_PAIR
                } else {
                    0
                }
            }
            None => whole.bytes / BYTES_PER_LISTED_PAIR,
        };
        let lists = |pairs: u64| {
            (pairs <= few || fits.is_err()) && reserve_table(control, listed_bytes(pairs)).is_ok()
        };

        if let Some(bound) = arena.bound.as_ref().filter(|bound| bound.count().is_some_and(lists)) {
            let mut rows = Groups::new();
            for (row, span) in arena.spans.iter().enumerate() {
                control.poll()?;
                let mut columns: Vec<usize> =
                    bound.row(row).map(|entry| entry.0).filter(|u| span.contains(u)).collect();
                columns.sort_unstable();
                rows.push(columns.into_iter().map(StateIndex::new));
            }
            return Ok(Self::Listed(rows));
        }

        let is_large =
            overrides.support.unwrap_or(whole.bytes >= SUPPORT_FROM_BYTES || fits.is_err());
        let purpose = whole.purpose.filter(|_| is_large && settings.depth.is_none());
        if let Some(purpose) =
            purpose.filter(|_| reserve_table(control, Support::bytes(arena)).is_ok())
        {
            let support = Support::find(arena, purpose, few, settings)?;
            let is_nearly_empty = listed_bytes(support.pairs) < Support::bytes(arena) / 2;
            if purpose == SupportUse::Answer
                && support.is_stable
                && !overrides.listed.unwrap_or(is_nearly_empty)
            {
                return Ok(Self::Solved(support));
            }
            if lists(support.pairs) {
                return Ok(Self::Listed(support.listed()));
            }
        }
        fits.map(|()| Self::Spans)
    }
}
