//! What the columns of a table mean.

use std::str::FromStr;

use crate::error::{Error, InputFault, Result};
use crate::message::{Advice, Remedy};
use crate::util::both::Both;
use crate::util::quote::excerpt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::io) enum Role {
    Source,
    Action,
    Target,
    Degree,
    Proposition,
    /// Whether an edge goes one way or both.
    Direction,
}

pub(super) const ROLES: [Role; 6] =
    [Role::Source, Role::Action, Role::Target, Role::Degree, Role::Proposition, Role::Direction];

impl Role {
    /// The usual headings. The first is the role's name.
    fn headings(self) -> &'static [&'static str] {
        match self {
            Self::Source => {
                &["source", "src", "from", "head", "subject", "state", "node", "node1", "left"]
            }
            Self::Action => &["action", "relation", "rel", "label", "predicate"],
            Self::Target => {
                &["target", "dst", "destination", "to", "tail", "object", "node2", "right"]
            }
            Self::Degree => {
                &["degree", "weight", "confidence", "score", "value", "strength", "rating", "count"]
            }
            Self::Proposition => &["proposition", "prop", "property", "attribute"],
            Self::Direction => &["direction", "directed", "type"],
        }
    }

    /// The headings of Gephi, Cytoscape and STRING, which count where there is no usual one.
    fn spare_headings(self) -> &'static [&'static str] {
        match self {
            Self::Source => &["protein1", "stringId_A"],
            Self::Action => &["kind", "interaction"],
            Self::Target => &["protein2", "stringId_B"],
            Self::Degree => &["combined_score"],
            Self::Proposition | Self::Direction => &[],
        }
    }

    pub fn of_heading(heading: &str) -> Option<Self> {
        ROLES.into_iter().find(|role| is_among(heading, role.headings()) || role.is_spare(heading))
    }

    pub fn is_spare(self, heading: &str) -> bool {
        is_among(heading, self.spare_headings())
    }

    pub fn name(self) -> &'static str {
        self.headings()[0]
    }

    /// The refusal of two `headings` that both fit this role.
    pub fn clash(self, headings: [&str; 2]) -> InputFault {
        let (role, [first, second]) = (self.name(), headings.map_both(excerpt));
        let advice =
            Advice::of("choose with ", Remedy::Columns, format!(", as in `{role}={first}`"));
        InputFault::ambiguous(format!("both `{first}` and `{second}` could be the {role}"))
            .advising(advice)
    }
}

/// A heading without its padding and the mark of a comment.
fn bare(heading: &str) -> &str {
    heading.trim().trim_start_matches(['#', '%']).trim_start()
}

pub(super) fn is_among(heading: &str, names: &[&str]) -> bool {
    let heading = bare(heading);
    names.iter().any(|name| name.eq_ignore_ascii_case(heading))
}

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
/// usual headings. It also serves for the attributes of edges, in GraphML and in NetworkX's lists.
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

/// The role of each of `headings`, or `None` if one that is `named` is missing. Several columns may
/// get the same role.
pub(in crate::io) fn roles_of(
    headings: &[impl AsRef<str>],
    named: &[(Role, String)],
) -> Option<Roles> {
    let headings = || headings.iter().map(AsRef::as_ref);
    let is_free = |role: &Role| !is_exhaustive(named) && named.iter().all(|entry| entry.0 != *role);
    let mut roles: Vec<_> =
        headings().map(|heading| Role::of_heading(heading).filter(is_free)).collect();
    for (role, name) in named {
        let exact = headings().any(|heading| heading == name);
        let is_meant =
            |heading| if exact { heading == name } else { is_among(heading, &[bare(name)]) };
        let mut columns = headings().enumerate().filter(|entry| is_meant(entry.1)).peekable();
        columns.peek()?;
        columns.for_each(|(column, _)| roles[column] = Some(*role));
    }
    Some(Roles(roles))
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
            let role = |name: &str| (name.trim() != "_").then(|| role_by_name(name)).transpose();
            Given::InOrder(Roles(text.split(',').map(role).collect::<Result<_>>()?))
        };
        let (mut roles, named) = match &given {
            Given::InOrder(roles) => (roles.clone(), &[][..]),
            Given::ByHeading(named) => {
                (Roles(named.iter().map(|entry| Some(entry.0)).collect()), &named[..])
            }
        };
        if let Some(role) = ROLES.into_iter().find(|&role| roles.all(role).len() > 1) {
            return refuse(format!("has two columns for the {}", role.name()));
        }
        for (at, (_, heading)) in named.iter().enumerate() {
            if named[..at].iter().any(|earlier| earlier.1 == *heading) {
                return refuse(format!("has two meanings for `{heading}`"));
            }
        }
        if (named.is_empty() || is_exhaustive(named)) && !roles.complete() {
            return refuse("needs a source and a target, or a state and a proposition".into());
        }
        Ok(Self(if named.is_empty() { Given::InOrder(roles) } else { given }))
    }
}
