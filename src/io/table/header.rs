//! Finds a table's separator and header, and what each column is.

use std::borrow::Cow;

use super::rows::{Delimiter, Row, Rows};
use super::{Header, TableFile};
use crate::error::{Error, InputFault, Place, Result};
use crate::io::columns::{Columns, Roles, is_exhaustive, located};
use crate::io::source::Source;
use crate::io::{Doubt, Role};
use crate::lattice::values::number::parse_number;
use crate::message::{Advice, Remedy};
use crate::text::excerpt;

/// A header must be among this many first rows.
const HEADER_WITHIN: usize = 100;

impl TableFile {
    /// The table under the first row that names enough columns.
    pub fn by_header(source: Source<'_>, delimiters: &[Delimiter]) -> Option<Self> {
        let named = Columns::named(source.columns);
        let tables = delimiters.iter().filter_map(|&delimiter| {
            let mut rows = Rows::new(source.text, delimiter);
            let headers =
                std::iter::from_fn(|| Some(Self::under(rows.next_filled()?, delimiter, named)));
            headers.take(HEADER_WITHIN).flatten().next()
        });
        // Words parted by spaces are the weakest sign of a header, and a title may have them.
        let rank = |table: &Self| (table.delimiter == Delimiter::Spaces, table.header_line());
        let mut table = tables.min_by_key(rank)?;
        table.allow_for_row_names(source.text);
        Some(table)
    }

    /// The table that `row` is the header of, if it can be one.
    fn under(row: &Row<'_>, delimiter: Delimiter, named: &[(Role, String)]) -> Option<Self> {
        let fields = match &row.fields[..] {
            _ if row.is_broken() => return None,
            [mark, rest @ ..] if delimiter == Delimiter::Spaces && (mark == "#" || mark == "%") => {
                rest
            }
            all => all,
        };
        let located = located(fields, named)?;
        let role = |(at, heading): (usize, &Cow<'_, str>)| {
            let given = located.iter().find(|entry| entry.1 == Some(at)).map(|entry| entry.0);
            given.or(Role::of_heading(heading)
                .filter(|&role| located.iter().all(|entry| entry.0 != role)))
        };
        let mut roles = Roles(fields.iter().enumerate().map(role).collect());
        // A sentence may happen to hold `from` and `to`, but it does not start with both.
        let is_prose = delimiter == Delimiter::Spaces
            && named.is_empty()
            && !roles.0.starts_with(&[Some(Role::Source), Some(Role::Target)])
            && 3 * roles.0.iter().flatten().count() < 2 * fields.len();
        (!is_prose && roles.complete()).then(|| {
            let header =
                Header { line: row.line, names: fields.iter().map(Cow::to_string).collect() };
            Self { delimiter, roles, header: Some(header), given: is_exhaustive(named) }
        })
    }

    /// The roles, once the content has decided what the headings leave open.
    pub(super) fn settled_roles(&self, source: Source<'_>) -> Result<Roles> {
        if self.given {
            return Ok(self.roles.clone());
        }
        let headings = self.headings();
        let named = located(&headings, Columns::named(source.columns)).unwrap_or_default();
        let mut roles = Role::assign(&headings, &named, &|column| self.sample(source, column))
            .map(Roles)
            .map_err(|error| match error {
                Error::Input { cause, .. } => cause.at_line(self.header_line()),
                other => other,
            })?;
        roles.complete();
        Ok(roles)
    }

    /// A column of numbers that the caller's list of headings leaves out, if that list says nothing of the degree.
    pub fn unused_numbers(&self, source: Source<'_>) -> Option<String> {
        let named = Columns::named(source.columns);
        let is_open = is_exhaustive(named) && named.iter().all(|entry| entry.0 != Role::Degree);
        let is_numeric = |&column: &usize| {
            self.roles.0[column].is_none()
                && !Role::is_index(column, self.heading(column))
                && self.sample(source, column).is_some_and(|cell| parse_number(&cell).is_ok())
        };
        (0..self.roles.0.len())
            .filter(|_| is_open)
            .find(is_numeric)
            .map(|column| self.heading(column).into())
    }

    /// The first cell of a column that is not missing.
    fn sample(&self, source: Source<'_>, column: usize) -> Option<String> {
        let mut rows = Rows::new(source.text, self.delimiter);
        loop {
            let row = rows.next_unmarked()?;
            if row.line > self.header_line()
                && let Some(cell) = row.fields.get(column).filter(|cell| !source.is_missing(cell))
            {
                return Some(cell.to_string());
            }
        }
    }

    /// The table with the columns that the caller gave.
    pub fn by_columns(
        source: Source<'_>,
        columns: &Columns,
        delimiters: &[Delimiter],
    ) -> Result<Self> {
        let headed = Self::by_header(source, delimiters);
        let Some(roles) = columns.in_order() else {
            return headed
                .ok_or_else(|| missing_headings(source.text, Columns::named(Some(columns))));
        };
        if let Some(table) = headed.filter(|table| table.heads(source, roles)) {
            table.warn_if_overruled(source, roles);
            let table = Self { roles: roles.clone(), given: true, ..table };
            let names = table.headings();
            if roles.position(Role::Degree).is_none() && table.has_any(source, &names) {
                let reason = format!(
                    "`{}` may be a header or an entry, as a row has one of its names",
                    excerpt(&names.join(","))
                );
                let advice = Advice::of(
                    "if it is a header, give ",
                    Remedy::Columns,
                    " by heading; otherwise put a header above it",
                );
                return Err(InputFault::ambiguous(reason)
                    .advising(advice)
                    .at_line(table.header_line()));
            }
            return Ok(table);
        }
        let misfit = |&&delimiter: &&Delimiter| Misfit::of(source, delimiter, roles);
        let delimiter = delimiters.iter().min_by_key(misfit).copied().unwrap_or(Delimiter::Spaces);
        let mut table = Self { delimiter, roles: roles.clone(), header: None, given: true };
        table.header = table.judge_first_row(source)?;
        Ok(table)
    }

    /// Whether the header that was found is one for `roles` too, and not a row of data.
    fn heads(&self, source: Source<'_>, roles: &Roles) -> bool {
        let Some(header) = &self.header else { return false };
        if let Some(column) = roles.position(Role::Degree) {
            return header.names.get(column).is_some_and(|name| !source.is_weight(name));
        }
        // Without degrees, all that shows it is that no data comes before it.
        let mut rows = Rows::new(source.text, self.delimiter);
        while let Some(row) = rows.next_unmarked().filter(|row| row.line < header.line) {
            if row.used_width() > 1 {
                return false;
            }
        }
        let is_ends = |role| {
            roles.position(role).is_some_and(|at| self.roles.0.get(at).is_some_and(Option::is_some))
        };
        header.names.len() >= roles.0.len()
            && is_ends(Role::Source)
            && (is_ends(Role::Target) || is_ends(Role::Proposition))
    }

    fn warn_if_overruled(&self, source: Source<'_>, roles: &Roles) {
        for (column, pair) in self.roles.0.iter().zip(&roles.0).enumerate() {
            if let (Some(headed), Some(given)) = pair
                && headed != given
            {
                let heading = excerpt(self.heading(column));
                let reason = format!("the column `{heading}` is read as the {}", given.name());
                let advice = Advice::of("", Remedy::Columns, " says so");
                source.warnings.at_line(self.header_line(), Doubt::advised(reason, advice));
            }
        }
    }
}

fn missing_headings(text: &str, named: &[(Role, String)]) -> crate::Error {
    let headings: Vec<&str> = named.iter().map(|entry| entry.1.as_str()).collect();
    let ends = if is_exhaustive(named) { "" } else { " beside a source and a target" };
    let expected = format!("a header with `{}`{ends}", headings.join("`, `"));
    let mut rows = Rows::new(text, Delimiter::Spaces);
    match rows.next_filled() {
        Some(row) => InputFault::malformed(expected, row.text).at_line(row.line),
        None => InputFault::Empty.at(Place::default()),
    }
}

/// What speaks against a delimiter for the first row of a table, with the gravest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Misfit {
    has_wrong_width: bool,
    is_one_field: bool,
    cuts_brackets: bool,
    lacks_degree: bool,
}

impl Misfit {
    fn of(source: Source<'_>, delimiter: Delimiter, roles: &Roles) -> Self {
        let mut rows = Rows::new(source.text, delimiter);
        let row = rows.next_unmarked().cloned().unwrap_or_default();
        let is_cut = |field: &Cow<'_, str>| {
            field.matches(['(', '[', '{']).count() != field.matches([')', ']', '}']).count()
        };
        let degree = roles.position(Role::Degree).and_then(|column| row.fields.get(column));
        Self {
            has_wrong_width: !(row.used_width()..=row.fields.len()).contains(&roles.0.len()),
            is_one_field: row.fields.len() < 2,
            cuts_brackets: row.fields.iter().any(is_cut),
            lacks_degree: degree.is_some_and(|cell| !source.is_weight(cell)),
        }
    }
}
