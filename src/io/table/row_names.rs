//! R's `write.table` starts each row with a name, and gives that column no heading.

use super::TableFile;
use super::rows::{Delimiter, Rows};
use crate::io::Role;
use crate::lattice::values::number::{is_digits, parse_number};

/// The rows that show whether a table has such names.
const SAMPLE: usize = 100;

impl TableFile {
    /// Makes room for the row names, if the header is one field short because of them.
    ///
    /// It may also lack its last heading, or a decimal comma may have cut a cell. So the names must be
    /// in quotes, as the headings are, or else count from 1 in rows that end with what the header does.
    pub(super) fn allow_for_row_names(&mut self, text: &str) {
        let Some(header) = &mut self.header else { return };
        let has_commas = self.delimiter == Delimiter::Char(',');
        let ends_with_degree = self.roles.0.last() == Some(&Some(Role::Degree));
        let (mut are_quoted, mut are_counted, mut may_be_cut) = (true, !has_commas, has_commas);
        let (mut rows, mut names) = (Rows::new(text, self.delimiter), foldhash::HashSet::default());
        let mut is_last_used = false;
        while names.len() < SAMPLE
            && let Some(row) = rows.next_unmarked()
        {
            are_quoted &= row.line < header.line || row.text.starts_with('"');
            if row.line <= header.line {
                continue;
            }
            if row.fields.len() != header.names.len() + 1
                || !names.insert(row.fields[0].to_string())
            {
                return;
            }
            let mut last = row.text.rsplit(',').take(2);
            may_be_cut &= last.all(is_digits);
            let ends_with_number = parse_number(&row.fields[header.names.len()]).is_ok();
            are_counted &=
                row.fields[0].parse() == Ok(names.len()) && (ends_with_degree || !ends_with_number);
            is_last_used |= row.used_width() == row.fields.len();
        }
        if is_last_used && (are_quoted && !may_be_cut || are_counted) {
            header.names.insert(0, String::new());
            self.roles.0.insert(0, None);
        }
    }
}
