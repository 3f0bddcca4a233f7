//! Finds a matrix's separator and its headings.

use std::borrow::Cow;

use super::{Matrix, is_comment, is_own_corner};
use crate::error::{InputFault, Place, Result};
use crate::io::source::{Content, Source};
use crate::io::table::cell::{is_risky, is_unguarded_number, unguard};
use crate::io::table::rows::{Delimiter, Row, Rows};
use crate::lattice::values::number::{is_digits, parse_number};
use crate::util::names::Names;
use crate::util::sort::sort_by_word;

/// The most titles above a matrix.
const MAX_TITLES: usize = 5;

/// Each row that a matrix may start with, as the current one. Only narrower titles are above it.
fn starts(text: &str, delimiter: Delimiter) -> impl Iterator<Item = Rows<'_>> {
    let mut rows = Rows::new(text, delimiter);
    let mut widest = 0;
    let candidates = std::iter::from_fn(move || {
        let width = rows.next_unmarked()?.used_width();
        let is_wider = width > widest;
        widest = widest.max(width);
        Some(is_wider.then(|| rows.clone()))
    });
    candidates.take(MAX_TITLES + 1).flatten()
}

/// Whether the row of headings has a cell above the headings of the rows. R writes none.
#[derive(Clone, Copy)]
enum Corner {
    Present,
    Missing,
}

fn names(headings: &[Cow<'_, str>], are_guarded: bool) -> Vec<String> {
    headings
        .iter()
        .map(|heading| if are_guarded { unguard(heading) } else { heading.clone() }.into())
        .collect()
}

/// Whether `cells` are numbers, and not all of them whole. Whole numbers may be names.
fn look_like_degrees(cells: &[Cow<'_, str>]) -> bool {
    cells.iter().all(|cell| parse_number(cell).is_ok()) && !cells.iter().all(|cell| is_digits(cell))
}

/// Whether the current one of `rows` is how we write headings that pass for numbers. Below those, no
/// cell is empty or a number of their kind.
fn has_our_numbers(rows: &Rows<'_>) -> bool {
    let Some((corner, headings)) = rows.current().fields.split_first() else { return false };
    let is_foreign = |cell: &Cow<'_, str>| cell.is_empty() || is_unguarded_number(cell);
    is_own_corner(corner)
        && headings.iter().all(|cell| is_digits(cell) || is_unguarded_number(cell))
        && rows.clone().next_filled().is_some_and(|row| !row.fields.iter().skip(1).any(is_foreign))
}

impl Matrix {
    /// The matrix whose rows and columns have the same headings.
    pub fn with_matching_headings(source: Source<'_>, delimiters: &[Delimiter]) -> Option<Self> {
        Self::headed(source, delimiters)
            .find_map(|(matrix, rows)| matrix.is_matched_by(rows).then_some(matrix))
    }

    /// The matrix of a relation as we write it, whatever its headings: our own corner, and a degree
    /// in each cell. Under the header of a table, numbered rows are more likely pandas' index.
    pub fn of_degrees(
        source: Source<'_>,
        delimiters: &[Delimiter],
        has_header: bool,
    ) -> Option<Self> {
        let (matrix, mut rows) = Self::cornered(source, delimiters)?;
        let mut are_numbered = true;
        while let Some(row) = rows.next_filled() {
            let (heading, cells) = row.fields.split_first()?;
            if heading.is_empty() || !cells.iter().all(|cell| (source.is_degree)(cell)) {
                return None;
            }
            are_numbered &= is_digits(heading);
        }
        (!has_header || !are_numbered).then_some(matrix)
    }

    /// The matrix whose corner is empty or missing, as that of no table is.
    pub fn with_any_headings(source: Source<'_>, delimiters: &[Delimiter]) -> Option<Self> {
        let is_plain = |(matrix, rows): &(Self, Rows<'_>)| match &matrix.corner {
            Some(corner) => corner.is_empty(),
            None if source.content == Content::Relation => matrix.delimiter != Delimiter::Spaces,
            // A title has words too, but not in quotes, as R writes its headings.
            None => {
                let is_quoted = rows.current().text.starts_with('"');
                let below = rows.clone().next_unmarked().cloned().unwrap_or_default();
                (is_quoted || matrix.delimiter != Delimiter::Spaces && matrix.width > 1)
                    && !matrix.top.iter().flatten().any(|name| source.is_weight(name))
                    && !below.fields.iter().skip(1).any(|cell| source.is_word(cell))
            }
        };
        Self::headed(source, delimiters).find(is_plain).map(|(matrix, _)| matrix)
    }

    /// The matrix in a text that the caller says is one.
    pub fn given(source: Source<'_>, delimiters: &[Delimiter]) -> Result<Self> {
        let headed = || {
            let mut candidates = Self::headed(source, delimiters);
            candidates
                .find_map(|(matrix, rows)| matrix.is_surely_headed(source, rows).then_some(matrix))
        };
        let bare = || delimiters.iter().find_map(|&delimiter| Self::bare(source, delimiter));
        Self::with_matching_headings(source, delimiters).or_else(headed).or_else(bare).ok_or_else(
            || match Rows::new(source.text, Delimiter::Spaces).next_unmarked() {
                Some(row) => {
                    InputFault::malformed("a matrix of degrees", row.text).at_line(row.line)
                }
                None => InputFault::Empty.at(Place::default()),
            },
        )
    }

    /// Whether the first row and column are headings, though they differ, and not degrees.
    fn is_surely_headed(&self, source: Source<'_>, mut rows: Rows<'_>) -> bool {
        let top = || self.top.iter().flatten();
        let has_words = top().any(|name| source.is_word(name));
        let is_relation = source.content == Content::Relation;
        match self.corner.as_deref() {
            None => has_words,
            Some("") => has_words || is_relation,
            // A word above numbers is their column's heading, and one before degrees their row's.
            Some(_) => {
                let below = rows.next_unmarked().and_then(|row| row.fields.first());
                below.is_some_and(|cell| source.is_word(cell))
                    && (has_words || is_relation && !top().all(|name| (source.is_degree)(name)))
            }
        }
    }

    /// Each way to take the first two rows as headings above a row with its own, and the rows below
    /// the headings.
    fn headed<'a>(
        source: Source<'a>,
        delimiters: &[Delimiter],
    ) -> impl Iterator<Item = (Self, Rows<'a>)> {
        let settled = Self::cornered(source, delimiters).map(|(matrix, _)| matrix.delimiter);
        let delimiters = settled.map_or_else(|| delimiters.to_vec(), |only| vec![only]);
        delimiters.into_iter().flat_map(move |delimiter| Self::headed_by(source, delimiter))
    }

    /// The matrix whose text starts with an empty corner or an action's. That settles the delimiter,
    /// so that names like `x;0` and `x,` are not cut.
    fn cornered<'a>(source: Source<'a>, delimiters: &[Delimiter]) -> Option<(Self, Rows<'a>)> {
        // An action may hold any delimiter, so those that we write come first.
        let mut ordered = delimiters.to_vec();
        sort_by_word(&mut ordered, |it| u64::from(!matches!(it, Delimiter::Char('\t' | ','))));
        let mut firsts =
            ordered.into_iter().filter_map(|delimiter| Self::headed_by(source, delimiter).next());
        firsts.find(|(matrix, _)| matrix.first_line == 1 && matrix.has_own_corner())
    }

    fn headed_by(
        source: Source<'_>,
        delimiter: Delimiter,
    ) -> impl Iterator<Item = (Self, Rows<'_>)> {
        let ways = starts(source.text, delimiter)
            .flat_map(|rows| [(Corner::Present, rows.clone()), (Corner::Missing, rows)]);
        ways.filter_map(move |(corner, rows)| {
            let matrix = Self::under(source, &rows, corner)?;
            matrix.starts_well(source, rows.clone()).then_some((matrix, rows))
        })
    }

    /// The matrix whose headings are the current one of `rows`, if they can be headings.
    fn under(source: Source<'_>, rows: &Rows<'_>, corner: Corner) -> Option<Self> {
        let row = rows.current();
        let cells = &row.fields[..row.used_width()];
        let (corner, headings) = match corner {
            Corner::Present => (Some(cells.first()?), &cells[1..]),
            Corner::Missing => (None, cells),
        };
        let are_headings = !row.is_broken()
            && corner
                .is_none_or(|corner| corner.is_empty() || corner == "-" || source.is_word(corner))
            && !headings.iter().any(|heading| heading.is_empty())
            && !headings.is_empty()
            && (!look_like_degrees(headings) || corner.is_some() && has_our_numbers(rows));
        let may_be_ours = corner.is_some_and(|corner| is_own_corner(&unguard(corner)))
            && !headings.iter().any(|heading| is_risky(heading));
        are_headings.then(|| Self {
            may_be_ours,
            delimiter: rows.delimiter(),
            first_line: row.line,
            last_line: 0,
            corner: corner.map(|corner| unguard(corner).into()),
            top: Some(names(headings, may_be_ours)),
            has_side: true,
            width: headings.len(),
        })
    }

    /// Whether the first of `rows` has a heading and then a cell for each column.
    fn starts_well(&self, source: Source<'_>, mut rows: Rows<'_>) -> bool {
        let top = self.top_names();
        while let Some(row) = rows.next_filled() {
            if !is_comment(row, &top) {
                let fits = (row.used_width()..=row.fields.len()).contains(&(self.width + 1));
                return fits && row.fields[1..].iter().any(|cell| !source.is_word(cell));
            }
        }
        false
    }

    /// Whether `rows` have the headings of the columns, each once.
    fn is_matched_by(&self, mut rows: Rows<'_>) -> bool {
        let top = self.top_names();
        let mut side = Names::default();
        while let Some(row) = rows.next_filled() {
            if is_comment(row, &top) {
                continue;
            }
            let heading = row.fields.first().map(|cell| self.name(cell)).unwrap_or_default();
            if top.position(&heading).is_none() || side.position(&heading).is_some() {
                return false;
            }
            side.intern(&heading);
        }
        // Two rows such as `a,b` and `b,1` are as likely two edges.
        let is_sure = self.width > 1 || !self.has_corner() || self.has_own_corner();
        side.len() == self.width && is_sure
    }

    /// The matrix that has headings on one side at most, if `delimiter` parts its cells.
    fn bare(source: Source<'_>, delimiter: Delimiter) -> Option<Self> {
        let is_word = |cell: &Cow<'_, str>| source.is_word(cell);
        let Outline { first, second, later_rows, last_line, used_width } =
            Outline::of(source, delimiter)?;
        let sample = second.as_ref().unwrap_or(&first);
        let is_parted = sample.fields.len() > 1 || delimiter == Delimiter::Spaces;
        // The comma of `0,5 0,3` would part it into cells that have spaces.
        let is_cut_wrongly =
            sample.fields.iter().skip(1).any(|cell| is_word(cell) && cell.contains(' '));
        if !is_parted || is_cut_wrongly {
            return None;
        }
        let has_side = [&first, sample].iter().all(|row| row.fields.first().is_some_and(is_word));
        // pandas numbers the columns, and a model's square matrix has no row to spare.
        let headings = &first.fields[..first.used_width()];
        let are_numbered = source.content != Content::Relation
            && later_rows == used_width
            && headings.iter().zip(0_u64..).all(|(cell, at)| cell.parse() == Ok(at));
        // A state may be called `NA`.
        let are_words = headings.iter().any(is_word)
            && headings.iter().all(|cell| !cell.is_empty() && !source.is_weight(cell));
        let has_top = !has_side && !headings.is_empty() && (are_numbered || are_words);

        let columns = |cells: usize| cells.saturating_sub(usize::from(has_side));
        let most = columns(first.fields.len());
        let width = match source.content {
            _ if has_top => headings.len(),
            Content::Relation => most,
            // Empty cells at the ends of all rows are columns only as far as a square needs them.
            Content::Model | Content::Weights => {
                let rows = later_rows + usize::from(!first.is_blank());
                rows.max(columns(used_width)).min(most)
            }
        };
        let top = has_top.then(|| names(headings, false));
        Some(Self {
            may_be_ours: false,
            delimiter,
            first_line: first.line,
            last_line,
            corner: None,
            top,
            has_side,
            width,
        })
    }
}

/// The extent of the cells of a text.
struct Outline<'a> {
    /// The first row that is no title. Its cells may all be empty.
    first: Row<'a>,
    second: Option<Row<'a>>,
    /// The number of rows after the first that are not blank.
    later_rows: usize,
    last_line: usize,
    /// The most cells that a row fills.
    used_width: usize,
}

impl<'a> Outline<'a> {
    fn of(source: Source<'a>, delimiter: Delimiter) -> Option<Self> {
        let mut rows = Rows::new(source.text, delimiter);
        let first = loop {
            let row = rows.next_any()?;
            let is_title = row.used_width() == 1 && source.is_word(&row.fields[0]);
            let is_empty_line = row.is_blank() && row.fields.len() < 2;
            if !is_empty_line && !row.is_marked() && !is_title {
                break row.clone();
            }
        };
        let mut this = Self {
            used_width: first.used_width(),
            first,
            second: None,
            later_rows: 0,
            last_line: 0,
        };
        while let Some(row) = rows.next_unmarked() {
            this.later_rows += 1;
            this.last_line = row.line;
            this.used_width = this.used_width.max(row.used_width());
            this.second.get_or_insert_with(|| row.clone());
        }
        Some(this)
    }
}
