//! Edges whose degree is missing.

use super::source::Source;
use crate::error::InputFault;
use crate::message::{Advice, Remedy};
use crate::model::record::Record;
use crate::text::excerpt;
use crate::util::both::Both;

/// What becomes of an edge whose degree is empty, or a word such as `NA` or `nan`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Missing {
    /// It is left out, and its states are kept.
    Skip,
    /// It gets the greatest degree.
    Top,
}

/// The entries that stand for a `record` which could not be added for this `fault`.
#[cold]
pub(super) fn substitutes<'r>(
    file: Source<'_>,
    record: Record<'r>,
    fault: InputFault,
) -> Result<Vec<Record<'r>>, InputFault> {
    let Record::Transition { source, action, target, degree: Some(text) } = record else {
        return Err(fault);
    };
    match file.missing {
        _ if !file.is_missing(text) => Err(fault),
        Some(Missing::Skip) => Ok(vec![Record::State(source), Record::State(target)]),
        Some(Missing::Top) => Ok(vec![Record::Transition { source, action, target, degree: None }]),
        None => {
            let [source, target] = [source, target].map_both(excerpt);
            let found = if text.is_empty() { "empty".into() } else { format!("`{text}`") };
            let reason = format!("the degree from `{source}` to `{target}` is {found}");
            let choices = " can `skip` such edges, or give them the `top` degree";
            Err(InputFault::ambiguous(reason).advising(Advice::of("", Remedy::Missing, choices)))
        }
    }
}
