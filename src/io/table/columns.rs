//! What the columns of a table mean.

use std::str::FromStr;

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Source,
    Action,
    Target,
    Degree,
    Proposition,
}

const SYNONYMS: [(Role, &[&str]); 5] = [
    (Role::Source, &["source", "src", "from", "head", "subject", "state", "node", "node1", "left"]),
    (Role::Action, &["action", "relation", "rel", "label", "predicate"]),
    (Role::Target, &["target", "dst", "destination", "to", "tail", "object", "node2", "right"]),
    (
        Role::Degree,
        &["degree", "weight", "confidence", "score", "value", "strength", "rating", "count"],
    ),
    (Role::Proposition, &["proposition", "prop", "property", "attribute"]),
];

impl Role {
    pub fn of_heading(heading: &str) -> Option<Self> {
        let heading = heading.trim().trim_start_matches(['#', '%']).trim_start();
        let known = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(heading));
        SYNONYMS.iter().find(|entry| known(entry.1)).map(|entry| entry.0)
    }

    pub fn name(self) -> &'static str {
        SYNONYMS[self as usize].1[0]
    }
}

/// The meaning of each column of a table, in order.
///
/// It parses from a list such as `source,action,target,degree`, in which `_` skips a column.
/// Without `action` every transition has the action `r`, and without `degree` the degree 1. A table
/// of labels has `state,proposition,degree`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns(pub(super) Vec<Option<Role>>);

impl Columns {
    pub(super) fn position(&self, role: Role) -> Option<usize> {
        self.0.iter().position(|&column| column == Some(role))
    }

    /// Whether these columns can hold entries. Beside no target, a label names a proposition.
    pub(super) fn complete(&mut self) -> bool {
        if let (None, None, Some(label)) = (
            self.position(Role::Target),
            self.position(Role::Proposition),
            self.position(Role::Action),
        ) {
            self.0[label] = Some(Role::Proposition);
        }
        self.position(Role::Source).is_some()
            && self.position(Role::Target).or(self.position(Role::Proposition)).is_some()
    }

    /// Two columns with one meaning.
    pub(super) fn clash(&self) -> Option<(Role, [usize; 2])> {
        self.0.iter().enumerate().find_map(|(second, &role)| {
            let first = self.position(role?)?;
            (first != second).then_some((role?, [first, second]))
        })
    }
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refuse = |reason: String| Error::invalid("columns", reason);
        let roles = text.split(',').map(|name| match Role::of_heading(name) {
            None if name.trim() != "_" => Err(refuse(format!(
                "`{name}` is not source, action, target, degree, state, proposition or _"
            ))),
            role => Ok(role),
        });
        let mut columns = Self(roles.collect::<Result<_>>()?);
        if let Some((role, _)) = columns.clash() {
            return Err(refuse(format!("`{text}` has two columns for the {}", role.name())));
        }
        if !columns.complete() {
            return Err(refuse(format!(
                "`{text}` needs a source and a target, or a state and a proposition"
            )));
        }
        Ok(columns)
    }
}
