//! The crate's table of headings, for frames and graphs.

use fuzzy_kripke::Remedy;
use fuzzy_kripke::io::Role;
use pyo3::prelude::*;

use crate::errors::{chosen, invalid};

const ROLES: [Role; 5] =
    [Role::Source, Role::Action, Role::Target, Role::Degree, Role::Proposition];

/// The name of each column's role. `index` is that of a column that only numbers the rows, and `spare` that of
/// an action that may be left out.
#[pyfunction]
pub fn roles(
    headings: Vec<String>,
    named: Vec<(String, Option<usize>)>,
    sample: &Bound<'_, PyAny>,
) -> PyResult<Vec<Option<&'static str>>> {
    let by_name = ROLES.map(|role| (role.name(), role));
    let named = named.iter().map(|(name, at)| Ok((chosen("role", &by_name, name)?, *at)));
    let headings: Vec<&str> = headings.iter().map(String::as_str).collect();
    let sample = |at: usize| sample.call1((at,)).and_then(|cell| cell.extract()).unwrap_or(None);
    let roles = Role::assign(&headings, &named.collect::<PyResult<Vec<_>>>()?, &sample).map_err(
        |error| {
            let fact = error.message().worded(|_: Remedy| None);
            invalid(format!("{fact}; `degree=` and `action=` name the one that is, or `None`"))
        },
    )?;
    let name = |(at, role): (usize, Option<Role>)| match role {
        Some(Role::Action) if Role::may_lack_action(headings[at]) => Some("spare"),
        None if Role::is_index(at, headings[at]) => Some("index"),
        role => role.map(Role::name),
    };
    Ok(roles.into_iter().enumerate().map(name).collect())
}

#[pyfunction]
pub fn goes_both_ways(heading: &str, cell: &str) -> Option<bool> {
    Role::goes_both_ways(heading, cell)
}
