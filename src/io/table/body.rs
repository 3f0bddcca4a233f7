//! Turns the rows of a table into entries.

use std::borrow::Cow;

use super::TableFile;
use super::cell::unguard;
use super::rows::{Delimiter, Row, Rows, TAB};
use crate::error::{InputFault, Result};
use crate::io::columns::{Columns, Roles};
use crate::io::headings::{ROLES, Role, name_of};
use crate::io::merges::Merges;
use crate::io::paper::comment_or_entry;
use crate::io::source::{Content, Sink, Source};
use crate::io::{DEFAULT_ACTION, Doubt};
use crate::message::{Advice, Remedy};
use crate::model::record::Record;
use crate::text::excerpt;

impl TableFile {
    pub fn read(&self, source: Source<'_>, sink: &mut Sink<'_>) -> Result<()> {
        let mut body = Body::new(self, &self.settled_roles(source)?, source);
        let mut rows = Rows::new(source.text, self.delimiter);
        let (mut is_within, mut has_seam) = (self.header.is_some(), false);
        while let Some(row) = rows.next_filled() {
            if row.line < self.header_line() {
                body.pass_title(row)?;
            } else if row.line == self.header_line() {
                continue;
            } else if body.repeats_header(row) {
                if !std::mem::replace(&mut has_seam, true) && body.may_be_entry(row) {
                    let reason = "this is the header again, or an entry; delete it, or give the table other headings";
                    return Err(InputFault::ambiguous(reason).at_line(row.line));
                }
            } else if row.is_marked() {
                body.pass_comment(row, is_within)?;
            } else {
                is_within = true;
                row.check_quotes()?;
                body.inspect_spare_cells(row)?;
                body.send(row, sink)?;
            }
        }
        let unused = body.spare.iter().filter(|spare| spare.has_content);
        source.warnings.unused("column", unused.map(|spare| body.name_of(spare)));
        Ok(())
    }
}

/// A column that has no role, though the caller did not leave it out and it does more than number the rows.
struct Spare {
    column: usize,
    has_content: bool,
}

struct Body<'a> {
    table: &'a TableFile,
    source: Source<'a>,
    /// The column of each role.
    columns: [Option<usize>; ROLES.len()],
    spare: Vec<Spare>,
    merges: Option<Merges>,
    /// The action of a row that has none, if it may have none.
    default_action: Option<&'static str>,
    is_ours: bool,
}

impl<'a> Body<'a> {
    fn new(table: &'a TableFile, roles: &Roles, source: Source<'a>) -> Self {
        let is_spare = |&at: &usize| {
            !table.given && roles.0[at].is_none() && !Role::is_index(at, table.heading(at))
        };
        let spare = || (0..roles.0.len()).filter(is_spare);
        let action = roles.position(Role::Action);
        let is_optional = action.is_none_or(|column| Role::may_lack_action(table.heading(column)));
        Self {
            table,
            source,
            columns: ROLES.map(|role| roles.position(role)),
            spare: spare().map(|column| Spare { column, has_content: false }).collect(),
            merges: Merges::new(source, spare().map(|at| name_of(at, table.heading(at))).collect()),
            default_action: is_optional.then_some(DEFAULT_ACTION),
            is_ours: table.is_ours(),
        }
    }

    fn name_of(&self, spare: &Spare) -> String {
        name_of(spare.column, self.table.heading(spare.column))
    }

    fn has(&self, role: Role) -> bool {
        self.columns[role as usize].is_some()
    }

    #[inline]
    fn cell<'r>(&self, row: &'r Row<'_>, role: Role) -> Option<&'r str> {
        let cell = row.fields.get(self.columns[role as usize]?)?;
        Some(&**cell).filter(|cell| !cell.is_empty())
    }

    /// An apostrophe guards a name only in a table of ours.
    #[inline]
    fn name<'r>(&self, row: &'r Row<'_>, role: Role) -> Option<Cow<'r, str>> {
        let cell = self.cell(row, role)?;
        Some(if self.is_ours { unguard(cell) } else { cell.into() })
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

    /// Whether a title or a header could be an entry too. Without a degree, only the other rows can show that.
    fn may_be_entry(&self, row: &Row<'_>) -> bool {
        let ends =
            [Role::Source, Role::Target].map(|role| self.cell(row, role).unwrap_or_default());
        self.has_shape_of_data(row)
            && (self.has(Role::Degree) || self.table.has_any(self.source, &ends))
    }

    /// Whether a row that starts with a mark has more than that in its first field.
    fn may_start_with_name(&self, row: &Row<'_>) -> bool {
        let after_mark = row.text.trim_start_matches(['#', '%']);
        !after_mark.is_empty() && !after_mark.starts_with(' ') && row.fields.len() > 1
    }

    /// Skips a row above the header, unless it is data.
    fn pass_title(&self, row: &Row<'_>) -> Result<()> {
        if row.is_marked() {
            return Ok(());
        } else if self.may_be_entry(row) {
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

    /// Skips a comment, unless it could be a row: as `#tag,b,0.5` can anywhere, and `# of cars,b` can if it
    /// `is_within` the table and not before it.
    fn pass_comment(&self, row: &Row<'_>, is_within: bool) -> Result<()> {
        let is_heading = |role| self.cell(row, role).and_then(Role::of_heading).is_some();
        if is_heading(Role::Source)
            && (is_heading(Role::Target) || is_heading(Role::Proposition))
            && !self.cell(row, Role::Degree).is_some_and(|cell| self.source.is_weight(cell))
        {
            return Ok(());
        }
        let may_hold_space =
            self.table.delimiter != Delimiter::Spaces && (is_within || self.has(Role::Degree));
        if self.has_shape_of_data(row) && (self.may_start_with_name(row) || may_hold_space) {
            return Err(comment_or_entry(row.text).at_line(row.line));
        } else if self.may_start_with_name(row) {
            self.warn_skipped(row, "a comment");
        }
        Ok(())
    }

    fn warn_skipped(&self, row: &Row<'_>, taken_for: &'static str) {
        self.source.warnings.at_line(row.line, Doubt::skipped(row.text, taken_for));
    }

    /// Notes which columns without a role have content, and refuses one that must be the direction.
    fn inspect_spare_cells(&mut self, row: &Row<'_>) -> Result<()> {
        for at in 0..self.spare.len() {
            let cell = row.fields.get(self.spare[at].column).map_or("", |cell| cell);
            self.spare[at].has_content |= !cell.is_empty();
            if cell.eq_ignore_ascii_case("undirected")
                && !self.source.is_undirected
                && Columns::named(self.source.columns)
                    .iter()
                    .all(|entry| entry.0 != Role::Direction)
            {
                let name = excerpt(&self.name_of(&self.spare[at]));
                let reason =
                    format!("this edge is marked as undirected under `{name}`, which is not used");
                let advice = Advice::of(
                    "give ",
                    Remedy::Columns,
                    format!(" as `direction={name}`, or `direction=_` for none"),
                );
                return Err(InputFault::ambiguous(reason).advising(advice).at_line(row.line));
            }
        }
        Ok(())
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

    fn send(&mut self, row: &Row<'_>, sink: &mut Sink<'_>) -> Result<()> {
        self.check_width(row)?;
        let refuse = |expected: &str| InputFault::malformed(expected, row.text).at_line(row.line);
        let missing = |role: Role| refuse(&format!("a field for the {}", role.name()));
        let source = &self.name(row, Role::Source).ok_or_else(|| missing(Role::Source))?;
        if let degree @ Some(_) = self.cell(row, Role::Initial) {
            sink(Record::Initial { state: source, degree }, row.line)?;
        }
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
                if let Some(merges) = &mut self.merges {
                    let cell = |spare: &Spare| row.fields.get(spare.column).map_or("", |cell| cell);
                    merges.note(
                        [source, action, target],
                        &Vec::from_iter(self.spare.iter().map(cell)),
                        row.line,
                    )?;
                }
                let heading =
                    self.columns[Role::Direction as usize].map_or("", |at| self.table.heading(at));
                let is_undirected = self.source.goes_both_ways(
                    heading,
                    self.cell(row, Role::Direction),
                    row.line,
                )?;
                self.source.send_edge(
                    Record::Transition { source, action, target, degree },
                    is_undirected,
                    row.line,
                    sink,
                )
            }
            (None, Some(proposition)) if self.cell(row, Role::Action).is_none() => {
                sink(Record::Label { state: source, proposition, degree: degree()? }, row.line)
            }
            (None, None) if self.is_lone_state(row) => {
                if !self.is_ours {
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
        is_alone && is_whole && (row.fields.len() > 1 || self.is_ours)
    }
}
