//! Writes tables and matrices.

use std::borrow::Cow;
use std::io::Write;

use super::cell::guard;
use super::matrix::ACTION_MARK;
use super::{ALIGNMENT_HEADER, MODEL_HEADER, RELATION_HEADER};
use crate::error::{Error, Result};
use crate::fuzzy::{Domain, FuzzyRelation, StateIndex};
use crate::io::DEFAULT_ACTION;
use crate::lattice::ResiduatedLattice;
use crate::lattice::spelling::check_writable;
use crate::matching::Alignment;
use crate::model::KripkeModel;
use crate::text::excerpt;
use crate::util::sort::sort_by_word;

/// Takes the cells of a table, one row after the other.
pub(in crate::io) struct Sheet<'a> {
    out: &'a mut dyn Write,
    separator: char,
    row: String,
}

impl<'a> Sheet<'a> {
    pub fn commas(out: &'a mut dyn Write) -> Self {
        Self { out, separator: ',', row: String::new() }
    }

    pub fn tabs(out: &'a mut dyn Write) -> Self {
        Self { out, separator: '\t', row: String::new() }
    }

    fn cell(&mut self, text: &str) {
        if text.contains([self.separator, '"', '\n', '\r']) || text.trim() != text {
            self.row.extend(["\"", &text.replace('"', "\"\""), "\""]);
        } else {
            self.row.push_str(text);
        }
        self.row.push(self.separator);
    }

    fn name(&mut self, name: &str) {
        self.cell(&guard(name, self.separator));
    }

    fn end_row(&mut self) -> Result<()> {
        self.row.pop();
        self.row.push('\n');
        self.out.write_all(self.row.as_bytes())?;
        self.row.clear();
        Ok(())
    }

    fn header(&mut self, headings: &[&str]) -> Result<()> {
        headings.iter().for_each(|heading| self.cell(heading));
        self.end_row()
    }

    /// A row of names, any of which may be absent, and degrees.
    fn entry(&mut self, names: &[Option<&str>], degrees: &[&str]) -> Result<()> {
        for name in names {
            match name {
                Some(name) => self.name(name),
                None => self.cell(""),
            }
        }
        self.header(degrees)
    }

    /// A matrix with headings. `row_of` gives the cells that are not `zero`, in order.
    fn matrix(
        &mut self,
        corner: &str,
        [left, right]: [&Domain; 2],
        zero: &str,
        row_of: &dyn Fn(StateIndex) -> Vec<(StateIndex, String)>,
    ) -> Result<()> {
        if corner.is_empty() {
            self.cell("")
        } else {
            self.name(corner)
        }
        right.names().for_each(|name| self.name(name));
        self.end_row()?;
        for (x, name) in left.indices().zip(left.names()) {
            self.name(name);
            let mut entries = row_of(x).into_iter().peekable();
            for u in right.indices() {
                let entry = entries.next_if(|entry| entry.0 == u);
                self.cell(&entry.map_or(Cow::from(zero), |entry| entry.1.into()));
            }
            self.end_row()?;
        }
        Ok(())
    }
}

pub(in crate::io) fn model<L: ResiduatedLattice>(
    model: &KripkeModel<L>,
    mut sheet: Sheet<'_>,
) -> Result<()> {
    let count = 1 + usize::from(!model.initial.is_empty());
    sheet.header(&MODEL_HEADER[..4 + count])?;
    let mut entry =
        |names: [Option<&str>; 4], degrees: [&str; 2]| sheet.entry(&names, &degrees[..count]);
    for (state, proposition, degree) in model.labels() {
        entry([Some(state), None, None, Some(proposition)], [&degree.to_string(), ""])?;
    }
    for (source, action, target, degree) in model.transitions() {
        entry([Some(source), Some(action), Some(target), None], [&degree.to_string(), ""])?;
    }
    model
        .isolated_states()
        .try_for_each(|state| entry([Some(state), None, None, None], [""; 2]))?;
    model.initial_states().try_for_each(|(state, degree)| {
        entry([Some(state), None, None, None], ["", &degree.to_string()])
    })
}

pub(in crate::io) fn pairs(
    pairs: &mut dyn Iterator<Item = (&str, &str, String)>,
    mut sheet: Sheet<'_>,
) -> Result<()> {
    sheet.header(&RELATION_HEADER)?;
    for (x, u, degree) in pairs {
        sheet.entry(&[Some(x), Some(u)], &[&degree])?;
    }
    Ok(())
}

pub(in crate::io) fn alignment(alignment: &Alignment, mut sheet: Sheet<'_>) -> Result<()> {
    sheet.header(&ALIGNMENT_HEADER)?;
    alignment.candidates().try_for_each(|pair| {
        [pair.left, pair.right].into_iter().for_each(|name| sheet.name(name));
        [pair.score, pair.confidence]
            .into_iter()
            .for_each(|number| sheet.cell(&number.to_string()));
        sheet.end_row()
    })
}

fn no_matrix(reason: String) -> Result<()> {
    Err(Error::unwritable("a matrix", reason))
}

pub(in crate::io) fn model_matrix<L: ResiduatedLattice>(
    model: &KripkeModel<L>,
    mut sheet: Sheet<'_>,
) -> Result<()> {
    if let Some(name) = model.propositions().next() {
        return no_matrix(format!("it has no propositions, and `{}` would be lost", excerpt(name)));
    }
    if !model.initial.is_empty() {
        return no_matrix("it has no initial states, and those of the model would be lost".into());
    }
    let is_full = model.transition_count() == model.states().len().pow(2);
    if is_full && model.transitions().any(|(x, _, y, degree)| x != y && degree.to_string() == "0") {
        return no_matrix("where no cell is `inf`, a 0 could be taken for no move".into());
    }
    if model.actions().len() > 1 {
        return no_matrix(format!(
            "it has one action, and the model has {}",
            model.actions().len()
        ));
    }
    let zero = model.lattice().zero();
    check_writable(model.lattice(), "a matrix", [zero.clone()])?;
    let named = model.actions().find(|&action| action != DEFAULT_ACTION);
    let corner = named.map(|action| format!("{ACTION_MARK}{action}")).unwrap_or_default();
    let row_of = |x: StateIndex| {
        let moves = model.graph.moves[x.index()].iter();
        let mut row: Vec<_> =
            moves.map(|step| (step.state, model.degree(step.degree).to_string())).collect();
        sort_by_word(&mut row, |entry| entry.0.index() as u64);
        row
    };
    sheet.matrix(&corner, [model.states(); 2], &zero.to_string(), &row_of)
}

pub(in crate::io) fn relation_matrix<L: ResiduatedLattice>(
    relation: &FuzzyRelation<L>,
    mut sheet: Sheet<'_>,
) -> Result<()> {
    let sides = [relation.left(), relation.right()];
    if sides.iter().any(|side| side.is_empty()) {
        return no_matrix("one side has no state".into());
    }
    let row_of = |x| {
        let entries = relation.row_entries(x).into_iter();
        entries.map(|(u, degree)| (u, degree.to_string())).collect()
    };
    sheet.matrix("", sides, &relation.lattice().zero().to_string(), &row_of)
}
