//! Delimited tables, with their columns named by a header or by the caller.

mod cell;
mod columns;
mod rows;

use std::borrow::Cow;
use std::io::Write;

use cell::{guard, unguard};
pub use columns::Columns;
use columns::Role;
use rows::{DELIMITERS, Delimiter, Row, each_row};

use super::Sink;
use crate::error::{InputFault, Place, Result};
use crate::lattice::number::parse_number;
use crate::model::record::Record;
use crate::util::quote::excerpt;

/// A header must be among this many first rows.
const HEADER_WITHIN: usize = 100;

/// The action of a table that has no column for it.
const DEFAULT_ACTION: &str = "r";

pub(super) struct Table {
    delimiter: Delimiter,
    columns: Columns,
    /// The line and the fields of the header.
    header: Option<(usize, Vec<String>)>,
    /// Whether the caller gave the columns, which then overrule a header.
    given: bool,
}

impl Table {
    /// The table under the first row that names enough columns.
    pub fn by_header(text: &str) -> Option<Self> {
        let tables = DELIMITERS.into_iter().filter_map(|delimiter| {
            let (mut found, mut seen) = (None, 0);
            let search = each_row(text, delimiter, |Row { line, fields, .. }| {
                let fields = match fields.unwrap_or_default() {
                    [mark, rest @ ..]
                        if delimiter == Delimiter::Spaces && (mark == "#" || mark == "%") =>
                    {
                        rest
                    }
                    all => all,
                };
                let mut columns =
                    Columns(fields.iter().map(|field| Role::of_heading(field)).collect());
                // A sentence may happen to hold `from` and `to`.
                let prose = delimiter == Delimiter::Spaces
                    && 3 * columns.0.iter().flatten().count() < 2 * fields.len();
                if !prose && columns.complete() {
                    let header =
                        Some((line, fields.iter().map(|field| field.to_string()).collect()));
                    found = Some(Self { delimiter, columns, header, given: false });
                }
                seen += 1;
                Ok(found.is_none() && seen < HEADER_WITHIN)
            });
            search.ok().and(found)
        });
        // Words parted by spaces are the weakest sign of a header, and a title may have them.
        tables.min_by_key(|table| (table.delimiter == Delimiter::Spaces, table.header_line()))
    }

    /// The table with the given columns, parted by whatever gives its first row that many fields.
    pub fn by_columns(text: &str, columns: &Columns) -> Self {
        // Only a degree that is no number shows for sure that a row is a header.
        let is_header = |table: &Self| {
            let degree =
                columns.position(Role::Degree).and_then(|at| table.header.as_ref()?.1.get(at));
            degree.is_some_and(|name| parse_number(name).is_err())
        };
        if let Some(table) = Self::by_header(text).filter(is_header) {
            return Self { columns: columns.clone(), given: true, ..table };
        }
        let fit = |&delimiter: &Delimiter| {
            let mut widths = (0, 0);
            let _ = each_row(text, delimiter, |row| {
                let comment = row.text.starts_with(['#', '%']) || row.text.starts_with("sep=");
                widths = row.fields.map_or((0, 0), |fields| (fields.len(), used_width(fields)));
                Ok(comment)
            });
            (!(widths.1..=widths.0).contains(&columns.0.len()), widths.0 < 2)
        };
        let delimiter = DELIMITERS.iter().copied().min_by_key(fit).unwrap_or(Delimiter::Spaces);
        Self { delimiter, columns: columns.clone(), header: None, given: true }
    }

    pub fn header_line(&self) -> usize {
        self.header.as_ref().map_or(0, |header| header.0)
    }

    pub fn read(&self, text: &str, sink: &mut Sink<'_>) -> Result<()> {
        if let (Some((line, names)), Some((role, [a, b]))) = (&self.header, self.columns.clash()) {
            let (a, b, role) = (excerpt(&names[a]), excerpt(&names[b]), role.name());
            let reason = format!(
                "both `{a}` and `{b}` could be the {role}; choose with `--columns`, where `_` skips a column"
            );
            return Err(InputFault::Ambiguous { reason }.at(Place::of_line(*line)));
        }
        let mut first = true;
        each_row(text, self.delimiter, |row| {
            if self.is_comment(&row)? || (first && row.text.starts_with("sep=")) {
                return Ok(true);
            }
            let fields = match row.fields {
                _ if row.line < self.header_line() && row.fields.is_err() => return Ok(true),
                fields => fields?,
            };
            if row.line < self.header_line() {
                return self.refuse_data_as_title(fields, row.text).map(|()| true);
            }
            let repeats_header = match &self.header {
                Some((_, names)) => fields.iter().eq(names),
                None => first && self.is_heading(fields),
            };
            first = false;
            if !repeats_header {
                self.entries(fields, row.text, &mut |record| sink(record, row.line))?;
            }
            Ok(true)
        })
    }

    /// Whether the first row of a table with given columns is a header all the same.
    fn is_heading(&self, fields: &[Cow<'_, str>]) -> bool {
        let named = |role| self.field(fields, role).and_then(Role::of_heading).is_some();
        named(Role::Source) && (named(Role::Target) || named(Role::Proposition))
    }

    fn field<'f>(&self, fields: &'f [Cow<'_, str>], role: Role) -> Option<&'f str> {
        fields
            .get(self.columns.position(role)?)
            .map(|field| &**field)
            .filter(|field| !field.is_empty())
    }

    fn has_shape_of_data(&self, fields: &[Cow<'_, str>]) -> bool {
        let degree =
            self.field(fields, Role::Degree).is_some_and(|degree| parse_number(degree).is_ok());
        fields.len() == self.columns.0.len()
            && self.field(fields, Role::Target).or(self.field(fields, Role::Proposition)).is_some()
            && (degree || self.columns.position(Role::Degree).is_none())
    }

    fn refuse_data_as_title(&self, fields: &[Cow<'_, str>], text: &str) -> Result<(), InputFault> {
        if self.field(fields, Role::Degree).is_some() && self.has_shape_of_data(fields) {
            let reason = format!(
                "`{}` looks like data, but the header is further down, at line {}",
                excerpt(text),
                self.header_line()
            );
            return Err(InputFault::Ambiguous { reason });
        }
        Ok(())
    }

    /// `#tag,b,0.5` may be a comment or a row, and is refused.
    fn is_comment(&self, row: &Row<'_>) -> Result<bool, InputFault> {
        let Some(rest) = row.text.strip_prefix(['#', '%']) else { return Ok(false) };
        let shaped = row
            .fields
            .as_ref()
            .is_ok_and(|fields| self.has_shape_of_data(fields) && !self.is_heading(fields));
        if shaped && !rest.starts_with(' ') && row.line > self.header_line() {
            let text = excerpt(row.text);
            let reason = format!(
                "`{text}` may be a comment or a row; put a space after the mark, or the name in quotes"
            );
            return Err(InputFault::Ambiguous { reason });
        }
        Ok(true)
    }

    fn entries(
        &self,
        fields: &[Cow<'_, str>],
        text: &str,
        sink: &mut dyn FnMut(Record<'_>) -> Result<(), InputFault>,
    ) -> Result<(), InputFault> {
        let missing =
            |role: Role| InputFault::malformed(format!("a field for the {}", role.name()), text);
        if used_width(fields) > self.columns.0.len() {
            let hint = if !self.given {
                "as in the header"
            } else {
                "one for each of `--columns`, where `_` skips one"
            };
            return Err(InputFault::malformed(
                format!("{} fields, {hint}", self.columns.0.len()),
                text,
            ));
        }
        // Apostrophes guard names only in tables that, like ours, have a header.
        let name = |role| {
            self.field(fields, role)
                .map(|cell| if self.header.is_some() { unguard(cell) } else { cell.into() })
        };
        let source = &name(Role::Source).ok_or_else(|| missing(Role::Source))?;
        let degree = || match self.columns.position(Role::Degree) {
            Some(_) => self.field(fields, Role::Degree).ok_or_else(|| missing(Role::Degree)),
            None => self.refuse_unnamed_weight(fields).map(|()| "1"),
        };
        let action = || match self.columns.position(Role::Action) {
            Some(_) => name(Role::Action).ok_or_else(|| missing(Role::Action)),
            None => Ok(DEFAULT_ACTION.into()),
        };
        let alone =
            [Role::Action, Role::Degree].iter().all(|&role| self.field(fields, role).is_none());
        // Empty cells at the end of a line of tabs were trimmed away with it.
        let whole =
            fields.len() >= self.columns.0.len() || self.delimiter == Delimiter::Byte(b'\t');
        match (&name(Role::Target), &name(Role::Proposition)) {
            (Some(target), None) => {
                sink(Record::Transition { source, action: &action()?, target, degree: degree()? })
            }
            (None, Some(proposition)) if self.field(fields, Role::Action).is_none() => {
                sink(Record::Label { state: source, proposition, degree: degree()? })
            }
            (None, None) if alone && whole && (fields.len() > 1 || self.is_ours()) => {
                sink(Record::State(source))
            }
            (Some(_), Some(_)) => {
                Err(InputFault::malformed("a target or a proposition, but not both", text))
            }
            _ => Err(missing(if self.columns.position(Role::Target).is_some() {
                Role::Target
            } else {
                Role::Proposition
            })),
        }
    }

    /// In other tables a line of one field is more likely a note than an isolated state.
    fn is_ours(&self) -> bool {
        self.header.as_ref().is_some_and(|(_, names)| names.iter().eq(MODEL_HEADER))
    }

    /// With no column for the degree, a column of numbers under an unknown heading may be it.
    fn refuse_unnamed_weight(&self, fields: &[Cow<'_, str>]) -> Result<(), InputFault> {
        let names = self.header.iter().flat_map(|header| &header.1);
        let mut extra = names.zip(&self.columns.0).zip(fields).filter(|((name, role), _)| {
            role.is_none() && !name.is_empty() && !name.eq_ignore_ascii_case("id")
        });
        match extra.find(|(_, field)| parse_number(field).is_ok()) {
            Some(((name, _), _)) => Err(InputFault::Ambiguous {
                reason: format!(
                    "no column is named as the degree, and `{}` holds numbers; say what it is with `--columns`",
                    excerpt(name)
                ),
            }),
            None => Ok(()),
        }
    }
}

fn used_width(fields: &[Cow<'_, str>]) -> usize {
    fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)
}

pub(super) const MODEL_HEADER: [&str; 5] = ["source", "action", "target", "proposition", "degree"];
pub(super) const RELATION_HEADER: [&str; 3] = ["left", "right", "degree"];

/// Writes `header`, and then each row: its names, any of which may be absent, and its degree.
pub(super) fn write<'a, const NAMES: usize>(
    out: &mut dyn Write,
    delimiter: u8,
    header: &[&str],
    rows: impl Iterator<Item = ([Option<&'a str>; NAMES], String)>,
) -> Result<()> {
    let unwrap = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(cause) => cause,
        other => std::io::Error::other(format!("{other:?}")),
    };
    let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(out);
    writer.write_record(header).map_err(unwrap)?;
    for (names, degree) in rows {
        for name in names {
            writer.write_field(name.map(guard).unwrap_or_default().as_bytes()).map_err(unwrap)?;
        }
        writer.write_record([degree]).map_err(unwrap)?;
    }
    Ok(writer.flush()?)
}
