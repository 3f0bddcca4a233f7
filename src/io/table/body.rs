//! Turns the rows of a table into entries. Each row and column is used, refused or warned of.

use std::borrow::Cow;

use super::cell::unguard;
use super::columns::{ROLES, Role, is_among};
use super::rows::{Delimiter, Row, Rows, TAB};
use super::{MODEL_HEADER, TableFile, Ways};
use crate::error::{InputFault, Result};
use crate::io::source::{Content, Sink, Source};
use crate::io::{DEFAULT_ACTION, Doubt};
use crate::lattice::values::number::parse_number;
use crate::message::{Advice, Remedy};
use crate::model::record::Record;
use crate::util::quote::excerpt;

/// The headings under which Gephi leaves an action empty.
const OPTIONAL_ACTIONS: [&str; 2] = ["label", "kind"];

impl TableFile {
    pub fn read(&self, source: Source<'_>, sink: &mut Sink<'_>) -> Result<()> {
        self.refuse_clash()?;
        if self.has_doubtful_row_names {
            let reason =
                "the header is one field short, so each row is read as starting with a row name";
            source.warnings.at_line(self.header_line(), Doubt::reading(reason));
        }
        let mut body = Body::new(self, source);
        let mut rows = Rows::new(source.text, self.delimiter);
        while let Some(row) = rows.next_filled() {
            if row.line < self.header_line() {
                body.pass_title(row)?;
            } else if row.line == self.header_line() {
                continue;
            } else if body.repeats_header(row) {
                if body.has_shape_of_data(row) {
                    body.warn_skipped(
                        row,
                        "the header again; if it is an entry, give the table other headings",
                    );
                }
            } else if row.is_marked() {
                body.pass_comment(row)?;
            } else {
                row.check_quotes(source.warnings)?;
                body.inspect_spare_cells(row)?;
                body.send(row, sink)?;
            }
        }
        body.finish();
        Ok(())
    }
}

/// A column that has no role.
struct Spare {
    column: usize,
    has_content: bool,
    says_undirected: bool,
}

struct Body<'a> {
    table: &'a TableFile,
    source: Source<'a>,
    /// The column of each role.
    columns: [Option<usize>; ROLES.len()],
    spare: Vec<Spare>,
    /// The action of a row that has none, if it may have none.
    default_action: Option<&'static str>,
}

impl<'a> Body<'a> {
    fn new(table: &'a TableFile, source: Source<'a>) -> Self {
        let roles = &table.roles;
        let spare = (0..roles.0.len()).filter(|&column| roles.0[column].is_none());
        let action = roles.position(Role::Action);
        let is_optional =
            action.is_none_or(|column| is_among(table.heading(column), &OPTIONAL_ACTIONS));
        Self {
            table,
            source,
            columns: ROLES.map(|role| roles.position(role)),
            spare: spare
                .map(|column| Spare { column, has_content: false, says_undirected: false })
                .collect(),
            default_action: is_optional.then_some(DEFAULT_ACTION),
        }
    }

    fn has(&self, role: Role) -> bool {
        self.columns[role as usize].is_some()
    }

    #[inline]
    fn cell<'r>(&self, row: &'r Row<'_>, role: Role) -> Option<&'r str> {
        let cell = row.fields.get(self.columns[role as usize]?)?;
        Some(&**cell).filter(|cell| !cell.is_empty())
    }

    /// Apostrophes guard names only in tables that, like ours, have a header.
    #[inline]
    fn name<'r>(&self, row: &'r Row<'_>, role: Role) -> Option<Cow<'r, str>> {
        let cell = self.cell(row, role)?;
        Some(if self.table.header.is_some() { unguard(cell) } else { cell.into() })
    }

    /// Files that were joined have the header again at each seam.
    fn repeats_header(&self, row: &Row<'_>) -> bool {
        self.table.header.as_ref().is_some_and(|header| row.fields.iter().eq(&header.names))
    }

    fn has_shape_of_data(&self, row: &Row<'_>) -> bool {
        let degree = self.cell(row, Role::Degree).is_some_and(|cell| self.source.is_weight(cell));
        let is_whole = self.table.delimiter != Delimiter::Spaces
            || row.fields.len() == self.table.roles.0.len();
        is_whole
            && row.used_width() <= self.table.roles.0.len()
            && self.cell(row, Role::Target).or(self.cell(row, Role::Proposition)).is_some()
            && (degree || !self.has(Role::Degree))
    }

    /// Whether a row that starts with a mark has more than that in its first field.
    fn may_start_with_name(&self, row: &Row<'_>) -> bool {
        let after_mark = row.text.trim_start_matches(['#', '%']);
        !after_mark.is_empty() && !after_mark.starts_with(' ') && row.fields.len() > 1
    }

    /// Skips a row above the header, unless it is data.
    fn pass_title(&self, row: &Row<'_>) -> Result<()> {
        if row.is_marked() {
            if self.may_start_with_name(row) && self.has_shape_of_data(row) {
                self.warn_skipped(row, "a comment");
            }
        } else if self.has(Role::Degree) && self.has_shape_of_data(row) {
            let text = excerpt(row.text);
            let line = self.table.header_line();
            let reason =
                format!("`{text}` looks like data, but the header is further down, at line {line}");
            return Err(InputFault::ambiguous(reason).at_line(row.line));
        } else if row.used_width() > 1 {
            self.warn_skipped(row, "a title above the header");
        }
        Ok(())
    }

    /// Skips a comment. `#tag,b,0.5` may be a comment or a row, and is refused.
    fn pass_comment(&self, row: &Row<'_>) -> Result<()> {
        let is_heading = |role| self.cell(row, role).and_then(Role::of_heading).is_some();
        if is_heading(Role::Source)
            && (is_heading(Role::Target) || is_heading(Role::Proposition))
            && !self.cell(row, Role::Degree).is_some_and(|cell| self.source.is_weight(cell))
        {
            return Ok(());
        }
        let is_shaped = self.has_shape_of_data(row);
        let is_spaced = self.table.delimiter == Delimiter::Spaces;
        if self.may_start_with_name(row) && is_shaped {
            let reason = format!(
                "`{}` may be a comment or a row; put a space after the mark, or the name in quotes",
                excerpt(row.text)
            );
            return Err(InputFault::ambiguous(reason).at_line(row.line));
        }
        if self.may_start_with_name(row) || is_shaped && !is_spaced {
            self.warn_skipped(row, "a comment");
        }
        Ok(())
    }

    fn warn_skipped(&self, row: &Row<'_>, taken_for: &'static str) {
        self.source.warnings.at_line(row.line, Doubt::skipped(row.text, taken_for));
    }

    /// Notes what the columns without a role hold, and refuses what must be the degree.
    fn inspect_spare_cells(&mut self, row: &Row<'_>) -> Result<()> {
        for at in 0..self.spare.len() {
            let column = self.spare[at].column;
            let Some(cell) = row.fields.get(column).filter(|cell| !cell.is_empty()) else {
                continue;
            };
            let heading = self.table.heading(column);
            let may_be_degree = !self.table.given && !self.has(Role::Degree) && !heading.is_empty();
            if may_be_degree && !self.table.is_index(column) && parse_number(cell).is_ok() {
                let heading = excerpt(heading);
                let reason =
                    format!("no column is named as the degree, and `{heading}` holds numbers");
                let example = format!(", as in `degree={heading}`, or list the columns to use");
                let advice = Advice::of("say what it is with ", Remedy::Columns, example);
                return Err(InputFault::ambiguous(reason).advising(advice).at_line(row.line));
            }
            let spare = &mut self.spare[at];
            spare.has_content = true;
            if !spare.says_undirected && cell.eq_ignore_ascii_case("undirected") {
                spare.says_undirected = true;
                let reason = "an edge is marked as undirected in a column that is not used, and is read one way";
                let advice = Advice::of("give ", Remedy::Columns, " a `direction`")
                    .and(Advice::of("", Remedy::Undirected, " reads every edge both ways"));
                self.source.warnings.at_line(row.line, Doubt::advised(reason, advice));
            }
        }
        Ok(())
    }

    fn finish(&self) {
        let unused = self.spare.iter().filter(|spare| spare.has_content && !self.table.given);
        let unused =
            unused.map(|spare| spare.column).filter(|&column| !self.table.is_index(column));
        self.source.warnings.unused("column", unused.map(|column| self.table.name(column)));
    }

    fn check_width(&self, row: &Row<'_>) -> Result<()> {
        let width = self.table.roles.0.len();
        if row.fields.len() <= width || row.used_width() <= width {
            return Ok(());
        }
        let fault = match self.source.columns.and_then(|columns| columns.in_order()) {
            Some(_) => InputFault::malformed(format!("{width} fields"), row.text).advising(
                Advice::of("", Remedy::Columns, " needs one for each, where `_` skips one"),
            ),
            None => InputFault::malformed(format!("{width} fields, as in the header"), row.text),
        };
        Err(fault.at_line(row.line))
    }

    fn ways(&self, row: &Row<'_>) -> Result<Ways> {
        let Some(cell) = self.cell(row, Role::Direction) else { return Ok(Ways::One) };
        let heading =
            self.columns[Role::Direction as usize].map_or("", |at| self.table.heading(at));
        let malformed =
            || InputFault::malformed("`Directed` or `Undirected`", cell).at_line(row.line);
        Ways::of(cell, heading).ok_or_else(malformed)
    }

    fn send(&self, row: &Row<'_>, sink: &mut Sink<'_>) -> Result<()> {
        self.check_width(row)?;
        let refuse = |expected: &str| InputFault::malformed(expected, row.text).at_line(row.line);
        let missing = |role: Role| refuse(&format!("a field for the {}", role.name()));
        let source = &self.name(row, Role::Source).ok_or_else(|| missing(Role::Source))?;
        let degree = || match self.cell(row, Role::Degree) {
            None if self.has(Role::Degree) => Err(missing(Role::Degree)),
            degree => Ok(degree),
        };
        match (&self.name(row, Role::Target), &self.name(row, Role::Proposition)) {
            (Some(target), None) => {
                let action = self.name(row, Role::Action).or(self.default_action.map(Cow::from));
                let action = &action.ok_or_else(|| missing(Role::Action))?;
                let degree = match self.cell(row, Role::Degree) {
                    None if self.has(Role::Degree) && self.has_empty_degree(row) => Some(""),
                    None => degree()?,
                    given => given,
                };
                sink(Record::Transition { source, action, target, degree }, row.line)?;
                match self.ways(row)? {
                    Ways::One => Ok(()),
                    Ways::Both if source == target => Ok(()),
                    Ways::Both => {
                        let back =
                            Record::Transition { source: target, action, target: source, degree };
                        sink(back, row.line)
                    }
                }
            }
            (None, Some(proposition)) if self.cell(row, Role::Action).is_none() => {
                sink(Record::Label { state: source, proposition, degree: degree()? }, row.line)
            }
            (None, None) if self.is_lone_state(row) => {
                if !self.is_ours() {
                    let reason = format!(
                        "`{}` is alone in its row, and is read as a state",
                        excerpt(source)
                    );
                    self.source.warnings.at_line(row.line, Doubt::reading(reason));
                }
                sink(Record::State(source), row.line)
            }
            (Some(_), Some(_)) => Err(refuse("a target or a proposition, but not both")),
            (None, _) if self.has(Role::Target) => Err(missing(Role::Target)),
            (None, _) => Err(missing(Role::Proposition)),
        }
    }

    /// Whether an edge that has no degree is whole, and not cut short. Editors trim white space off the
    /// end of a line.
    fn has_empty_degree(&self, row: &Row<'_>) -> bool {
        let has_cell = self.columns[Role::Degree as usize].is_some_and(|at| at < row.fields.len());
        let may_be_trimmed = self.source.missing.is_some()
            && [TAB, Delimiter::Spaces].contains(&self.table.delimiter);
        self.source.content != Content::Relation && (has_cell || may_be_trimmed)
    }

    fn is_lone_state(&self, row: &Row<'_>) -> bool {
        let is_alone =
            [Role::Action, Role::Degree].iter().all(|&role| self.cell(row, role).is_none());
        // Editors trim the empty cells off a line of tabs.
        let is_whole = row.fields.len() >= self.table.roles.0.len() || self.table.delimiter == TAB;
        // In other tables a line of one field is more likely a note than an isolated state.
        is_alone && is_whole && (row.fields.len() > 1 || self.is_ours())
    }

    /// Whether the table has the header that this crate writes.
    fn is_ours(&self) -> bool {
        self.table.header.as_ref().is_some_and(|header| header.names.iter().eq(MODEL_HEADER))
    }
}
