//! What the caller says the columns of a table mean.

use std::str::FromStr;

use super::headings::{ROLES, Role, bare, is_among};
use crate::error::{Error, Result};

/// In place of a role it skips a column, and in place of a heading it leaves a role without one.
pub(super) const NONE: &str = "_";

/// The role of each column, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::io) struct Roles(pub Vec<Option<Role>>);

impl Roles {
    pub fn position(&self, role: Role) -> Option<usize> {
        self.0.iter().position(|&column| column == Some(role))
    }

    /// The columns that have `role`.
    pub fn all(&self, role: Role) -> Vec<usize> {
        (0..self.0.len()).filter(|&column| self.0[column] == Some(role)).collect()
    }

    /// Whether these columns can hold entries. Beside no target, a label names a proposition.
    pub fn complete(&mut self) -> bool {
        let has = |roles: &Self, role| roles.position(role).is_some();
        if !has(self, Role::Target)
            && !has(self, Role::Proposition)
            && let Some(label) = self.position(Role::Action)
        {
            self.0[label] = Some(Role::Proposition);
        }
        has(self, Role::Source) && (has(self, Role::Target) || has(self, Role::Proposition))
    }
}

/// The meaning of the columns of a table, in their order or by their headings.
///
/// **In order**, it parses from a list such as `source,action,target,degree`, in which `_` skips a
/// column. Without `action` every transition has the action `r`, and without `degree` it holds
/// fully. A table of labels has `state,proposition,degree`.
///
/// **By heading**, it parses from a list such as `source=S,action=P,target=O`, and the other columns
/// are ignored. A list that does not name the source, such as `degree=affinity`, only adds to the
/// usual headings, and `degree=_` says that no column is the degree. It also serves for the attributes
/// of edges, in GraphML and in NetworkX's lists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns(Given);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Given {
    InOrder(Roles),
    ByHeading(Vec<(Role, String)>),
}

impl Columns {
    pub(in crate::io) fn in_order(&self) -> Option<&Roles> {
        match &self.0 {
            Given::InOrder(roles) => Some(roles),
            Given::ByHeading(_) => None,
        }
    }

    /// Each role that is given a heading.
    pub(in crate::io) fn named(columns: Option<&Self>) -> &[(Role, String)] {
        match columns {
            Some(Self(Given::ByHeading(named))) => named,
            Some(Self(Given::InOrder(_))) | None => &[],
        }
    }
}

/// Whether `named` leaves no room for the usual headings.
pub(super) fn is_exhaustive(named: &[(Role, String)]) -> bool {
    named.iter().any(|entry| entry.0 == Role::Source)
}

/// The column of each role that is `named`, or `None` if one of their headings is missing.
pub(super) fn located(
    headings: &[impl AsRef<str>],
    named: &[(Role, String)],
) -> Option<Vec<(Role, Option<usize>)>> {
    let find =
        |is_meant: &dyn Fn(&str) -> bool| headings.iter().position(|it| is_meant(it.as_ref()));
    let locate = |role| match named.iter().find(|entry| entry.0 == role) {
        Some((_, name)) if name != NONE => {
            let exact = find(&|heading| heading == name);
            let column = exact.or_else(|| find(&|heading| is_among(heading, &[bare(name)])));
            Some(column.map(|column| (role, Some(column))))
        }
        entry => (entry.is_some() || is_exhaustive(named)).then_some(Some((role, None))),
    };
    ROLES.into_iter().filter_map(locate).collect()
}

fn role_by_name(name: &str) -> Result<Role> {
    Role::of_heading(name).ok_or_else(|| {
        let known = "source, action, target, degree, state, proposition, direction or _";
        Error::invalid("columns", format!("`{name}` is not {known}"))
    })
}

fn parse_named(item: &str) -> Result<(Role, String)> {
    match item.split_once('=').filter(|(_, heading)| !heading.trim().is_empty()) {
        Some((role, heading)) => Ok((role_by_name(role)?, heading.trim().into())),
        None => Err(Error::invalid("columns", format!("`{item}` is not like `source=HEADING`"))),
    }
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refuse = |reason: String| Err(Error::invalid("columns", format!("`{text}` {reason}")));
        let given = if text.contains('=') {
            Given::ByHeading(text.split(',').map(parse_named).collect::<Result<_>>()?)
        } else {
            let role = |name: &str| (name.trim() != NONE).then(|| role_by_name(name)).transpose();
            Given::InOrder(Roles(text.split(',').map(role).collect::<Result<_>>()?))
        };
        let (mut roles, named) = match &given {
            Given::InOrder(roles) => (roles.clone(), &[][..]),
            Given::ByHeading(named) => (
                Roles(named.iter().map(|(role, name)| (name != NONE).then_some(*role)).collect()),
                &named[..],
            ),
        };
        if let Some(role) = ROLES.into_iter().find(|&role| roles.all(role).len() > 1) {
            return refuse(format!("has two columns for the {}", role.name()));
        }
        for (at, (_, heading)) in named.iter().enumerate() {
            if heading != NONE && named[..at].iter().any(|earlier| earlier.1 == *heading) {
                return refuse(format!("has two meanings for `{heading}`"));
            }
        }
        if (named.is_empty() || is_exhaustive(named)) && !roles.complete() {
            return refuse("needs a source and a target, or a state and a proposition".into());
        }
        Ok(Self(if named.is_empty() { Given::InOrder(roles) } else { given }))
    }
}
