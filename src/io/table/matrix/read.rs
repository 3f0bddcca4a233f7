//! Turns the cells of a matrix into entries.

use super::states::distinct;
use super::{ACTION_MARK, Matrix, is_comment};
use crate::error::{InputFault, Result};
use crate::io::cells::Cells;
use crate::io::paper::comment_or_entry;
use crate::io::source::{Content, Sink, Source};
use crate::io::table::rows::{Row, Rows};
use crate::io::warning::Warnings;
use crate::io::{DEFAULT_ACTION, Doubt};
use crate::model::record::Record;
use crate::util::names::Names;

impl Matrix {
    pub fn read(&self, source: Source<'_>, sink: &mut Sink<'_>) -> Result<()> {
        let [side, columns] = self.states(source, self.row_names(source)?)?;
        side.iter().try_for_each(|name| sink(Record::Left(name), self.first_line))?;
        columns.iter().try_for_each(|name| sink(Record::Right(name), self.first_line))?;

        let named = self.corner.as_deref().and_then(|corner| corner.strip_prefix(ACTION_MARK));
        let action = named.unwrap_or(DEFAULT_ACTION);
        let cells = Cells::new(source, &|visit| {
            let mut names = side.iter();
            self.each_row(Source { warnings: &Warnings::default(), ..source }, &mut |row| {
                let cells = columns.iter().zip(&row.fields[usize::from(self.has_side)..]);
                let name = names.next();
                cells.for_each(|(target, cell)| visit(cell, name == Some(target), row.line));
                Ok(())
            })
        })?;
        let mut names = side.iter();
        self.each_row(source, &mut |row| {
            let name = names.next().unwrap_or_default();
            for (target, cell) in columns.iter().zip(&row.fields[usize::from(self.has_side)..]) {
                if cells.is_entry(cell) {
                    let degree = Some(&**cell);
                    sink(Record::Transition { source: name, action, target, degree }, row.line)?;
                }
            }
            Ok(())
        })
    }

    /// The headings of the rows, or their numbers.
    fn row_names(&self, source: Source<'_>) -> Result<Names> {
        let mut headings = Vec::new();
        // The rows are read again for their cells, and give their warnings then.
        let quiet = Source { warnings: &Warnings::default(), ..source };
        self.each_row(quiet, &mut |row| {
            let heading = match self.has_side {
                true if row.fields[0].is_empty() => {
                    return Err(
                        InputFault::malformed("the heading of a row", row.text).at_line(row.line)
                    );
                }
                true => self.name(&row.fields[0]).into_owned(),
                false => headings.len().to_string(),
            };
            headings.push((heading, row.line));
            Ok(())
        })?;
        distinct(headings.iter().map(|(name, line)| (name.as_str(), *line)))
    }

    /// Calls `visit` with each row of cells, which has the full width.
    fn each_row(
        &self,
        source: Source<'_>,
        visit: &mut dyn FnMut(&Row<'_>) -> Result<()>,
    ) -> Result<()> {
        let top = self.top_names();
        let width = self.width + usize::from(self.has_side);
        let mut rows = Rows::new(source.text, self.delimiter);
        let mut count = 0;
        while let Some(row) = rows.next_any() {
            let skip =
                |taken_for| source.warnings.at_line(row.line, Doubt::skipped(row.text, taken_for));
            let is_headings = row.line == self.first_line && self.top.is_some();
            // Without headings, a row of empty cells is a state without transitions.
            let may_be_empty = !self.has_side
                && row.fields.len() >= width.max(2)
                && (source.content == Content::Relation
                    || count < self.width
                    || row.line < self.last_line);
            if is_headings || row.is_blank() && !may_be_empty {
                continue;
            }
            if is_comment(row, &top) {
                let is_cell = |cell: &std::borrow::Cow<'_, str>| !source.is_word(cell);
                if row.line > self.first_line
                    && row.fields.len() == width
                    && width > 1
                    && row.fields[1..].iter().all(is_cell)
                {
                    return Err(comment_or_entry(row.text).at_line(row.line));
                }
            } else if row.line < self.first_line {
                // Without headings, nothing shows that a word is no cell.
                if row.used_width() > 1 || self.top.is_none() && !row.is_blank() {
                    skip("a title above the matrix");
                }
            } else {
                row.check_quotes()?;
                if !(row.used_width()..=row.fields.len()).contains(&width) {
                    let expected = format!("{width} cells in each row of the matrix");
                    return Err(InputFault::malformed(expected, row.text).at_line(row.line));
                }
                visit(row)?;
                count += 1;
            }
        }
        Ok(())
    }
}
