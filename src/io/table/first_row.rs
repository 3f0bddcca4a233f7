//! With columns given in order, the first row need not be data: it may be a header with unknown
//! headings, or a line of sizes.

use std::borrow::Cow;

use memchr::memmem;

use super::rows::{Row, Rows};
use super::{Header, TableFile};
use crate::error::{InputFault, Result};
use crate::io::source::Source;
use crate::io::{Doubt, Role};
use crate::lattice::values::number::{is_digits, is_missing};
use crate::message::{Advice, Remedy};
use crate::text::excerpt;
use crate::util::both::Both;

/// The rows that show whether the states of a table are numbers.
const SAMPLE: usize = 100;

/// These are bad data, as a missing number is, and not a header.
const NO_HEADINGS: [&str; 3] = ["nil", "inf", "infinity"];

impl TableFile {
    /// The first row, if it is a header. One that may be a header or a line of sizes, and may as well be an
    /// entry, is refused unless the caller has named the format.
    pub(super) fn judge_first_row(&self, source: Source<'_>) -> Result<Option<Header>> {
        let mut later = Rows::new(source.text, self.delimiter);
        let Some(first) = later.next_unmarked().filter(|row| !row.is_broken()).cloned() else {
            return Ok(None);
        };
        let names = self.names(&first);
        let is_header = match self.cell(&first, Role::Degree) {
            Some(degree) => {
                is_heading_word(degree)
                    && !source.is_weight(degree)
                    && later.clone().next_unmarked().is_some()
            }
            None if self.roles.position(Role::Degree).is_some() => false,
            None => {
                names.iter().all(|name| is_heading_word(name))
                    && self.has_numbered_states(later.clone())
            }
        };
        if is_header {
            source.warnings.at_line(first.line, Doubt::skipped(first.text, "a header"));
            let names = first.fields.iter().map(Cow::to_string).collect();
            return Ok(Some(Header { line: first.line, names }));
        }
        let counts = self.counts(&first, later.clone());
        // By chance, that would be a loop on the last state whose weight counts the other rows.
        let is_of_sizes = counts
            && matches!(&first.fields[..], [rows, columns, entries] if rows == columns && entries != "1");
        let (doubt, advice) = if source.told.is_some() && !is_of_sizes {
            return Ok(None);
        } else if counts {
            ("a line of sizes, as in Matrix Market and PRISM; if so, delete it", Advice::default())
        } else if self.roles.position(Role::Degree).is_none() && self.stands_apart(&first, later) {
            let example = " by heading, as in `source=HEADING,target=HEADING`";
            ("a header", Advice::of("if so, give ", Remedy::Columns, example))
        } else {
            return Ok(None);
        };
        let advice = if is_of_sizes {
            advice
        } else {
            advice.and(Advice::of("", Remedy::ReadTable, " reads it as an entry"))
        };
        Err(InputFault::ambiguous(format!("`{}` may be {doubt}", excerpt(first.text)))
            .advising(advice)
            .at_line(first.line))
    }

    /// Whether a row below the header, and other than the header, has one of these `names`.
    pub(super) fn has_any(&self, source: Source<'_>, names: &[&str]) -> bool {
        let (mut rows, headings) = (Rows::new(source.text, self.delimiter), self.headings());
        // Searching the text is far quicker than cutting it into rows.
        let recurs = |name: &&&str| {
            !name.is_empty() && memmem::find_iter(source.text.as_bytes(), name).nth(1).is_some()
        };
        let suspects: Vec<&str> = names.iter().filter(recurs).copied().collect();
        while let Some(row) = rows.next_unmarked().filter(|_| !suspects.is_empty()) {
            let is_data = row.line > self.header_line() && row.fields != headings;
            if is_data && self.names(row).iter().any(|name| suspects.contains(name)) {
                return true;
            }
        }
        false
    }

    fn cell<'r>(&self, row: &'r Row<'_>, role: Role) -> Option<&'r str> {
        let cell = row.fields.get(self.roles.position(role)?)?;
        Some(&**cell).filter(|cell| !cell.is_empty())
    }

    /// The cells of `row` that name something.
    fn names<'r>(&self, row: &'r Row<'_>) -> Vec<&'r str> {
        let roles = [Role::Source, Role::Action, Role::Target, Role::Proposition];
        roles.into_iter().filter_map(|role| self.cell(row, role)).collect()
    }

    fn ends<'r>(&self, row: &'r Row<'_>) -> impl Iterator<Item = &'r str> {
        [Role::Source, Role::Target].map_both(|role| self.cell(row, role)).into_iter().flatten()
    }

    /// Whether there are `rows`, and their states are all numbers.
    fn has_numbered_states(&self, mut rows: Rows<'_>) -> bool {
        let are_numbers =
            std::iter::from_fn(|| Some(self.ends(rows.next_unmarked()?).all(is_digits)));
        are_numbers.take(SAMPLE).reduce(|all, next| all && next).unwrap_or(false)
    }

    /// Whether `first` has whole numbers that bound the states of the `later` rows and count them.
    fn counts(&self, first: &Row<'_>, mut later: Rows<'_>) -> bool {
        let sizes: Result<Vec<u64>, _> = first.fields.iter().map(|field| field.parse()).collect();
        let Ok(&[states, entries] | &[states, _, entries]) = sizes.as_deref() else { return false };
        let mut count = 0;
        while let Some(row) = later.next_unmarked() {
            count += 1;
            let source = row.fields.first().and_then(|field| field.parse::<u64>().ok());
            if count > entries || source.is_none_or(|source| source > states) {
                return false;
            }
        }
        count == entries && count > 0
    }

    /// Whether `first` has only words that no `later` row has, though those share states among themselves.
    fn stands_apart(&self, first: &Row<'_>, mut later: Rows<'_>) -> bool {
        let names = self.names(first);
        if !names.iter().all(|name| is_heading_word(name)) {
            return false;
        }
        let (mut met, mut are_linked) = (foldhash::HashSet::default(), false);
        while let Some(row) = later.next_unmarked() {
            if row.fields.iter().any(|field| names.contains(&&**field)) {
                return false;
            }
            are_linked = are_linked
                || met.len() < SAMPLE * SAMPLE
                    && self.ends(row).any(|state| !met.insert(state.to_owned()));
        }
        are_linked
    }
}

fn is_heading_word(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == ':')
        && !is_missing(cell)
        && !NO_HEADINGS.iter().any(|word| word.eq_ignore_ascii_case(cell))
}
