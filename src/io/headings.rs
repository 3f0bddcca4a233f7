//! The one table of headings, for the columns of files and frames and the attributes of edges.

use crate::error::{InputFault, Place, Result};
use crate::lattice::values::number::parse_number;
use crate::message::{Advice, Remedy};
use crate::text::excerpt;
use crate::util::both::Both;

/// What a column of a table, or an attribute of edges, stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// The source of a transition, the state of a label, or the left state of a pair.
    Source,
    /// The action of a transition.
    Action,
    /// The target of a transition, or the right state of a pair.
    Target,
    /// The degree or the weight.
    Degree,
    /// The proposition of a label.
    Proposition,
    /// Whether an edge goes one way or both.
    Direction,
    /// The degree to which a state is initial.
    Initial,
}

pub(super) const ROLES: [Role; 7] = {
    use Role::{Action, Degree, Direction, Initial, Proposition, Source, Target};
    [Source, Action, Target, Degree, Proposition, Direction, Initial]
};

pub(super) const ALIGNMENT_HEADER: [&str; 4] = ["left", "right", "score", "confidence"];

/// Under these, pandas, R, Gephi and Cytoscape only number the rows.
const INDICES: [&str; 6] = ["id", "index", "level_0", "Unnamed: 0", "edgeid", "SUID"];

/// The first value of the column at a position that is not missing.
pub(super) type Sample<'a> = dyn Fn(usize) -> Option<String> + 'a;

impl Role {
    /// The usual headings. The first is the role's name.
    fn headings(self) -> &'static [&'static str] {
        match self {
            Self::Source => {
                &["source", "src", "from", "head", "subject", "state", "node", "node1", "left"]
            }
            Self::Action => &["action", "relation", "rel", "predicate"],
            Self::Target => {
                &["target", "dst", "destination", "to", "tail", "object", "node2", "right"]
            }
            Self::Degree => {
                &["degree", "weight", "confidence", "score", "value", "strength", "rating", "count"]
            }
            Self::Proposition => &["proposition", "prop", "property", "attribute"],
            Self::Direction => &["direction", "directed"],
            Self::Initial => &["initial"],
        }
    }

    /// The headings of Gephi, Cytoscape, Neo4j and STRING, which count where there is no usual one.
    fn spare_headings(self) -> &'static [&'static str] {
        match self {
            Self::Source => &["protein1", "stringId_A"],
            Self::Action => &["label", "kind", "interaction", "type", "edge_type", "relationship"],
            Self::Target => &["protein2", "stringId_B"],
            Self::Degree => &["combined_score"],
            Self::Proposition | Self::Direction | Self::Initial => &[],
        }
    }

    pub(super) fn of_heading(heading: &str) -> Option<Self> {
        ROLES.into_iter().find(|role| is_among(heading, role.headings()) || role.is_spare(heading))
    }

    fn is_spare(self, heading: &str) -> bool {
        is_among(heading, self.spare_headings())
    }

    /// Its name, as [`Columns`](super::Columns) takes it.
    pub fn name(self) -> &'static str {
        self.headings()[0]
    }

    /// Whether an edge may leave its action under this `heading` empty, and then has the action `r`.
    pub fn may_lack_action(heading: &str) -> bool {
        Self::Action.is_spare(heading)
    }

    /// Whether the column at this position and under this `heading` only numbers the rows.
    pub fn is_index(column: usize, heading: &str) -> bool {
        column == 0 && heading.is_empty() || is_among(heading, &INDICES)
    }

    /// Whether `cell`, in a column of directions under `heading`, says that its edge goes both ways. It
    /// is `None` if it is no direction.
    pub fn goes_both_ways(heading: &str, cell: &str) -> Option<bool> {
        let is_yes_or_no = is_among(heading, &["directed"]);
        let says =
            |words, answers| is_among(cell, words) || is_yes_or_no && is_among(cell, answers);
        let is_one_way = says(&["directed"], &["true", "yes", "1", "t"]);
        (is_one_way || says(&["undirected", "mutual"], &["false", "no", "0", "f"]))
            .then_some(!is_one_way)
    }

    /// The role of each column, as a file with these `headings` would have it. `named` has the roles that
    /// the caller gave to a column, or to none. `sample` gives the first value of a column that is not missing.
    ///
    /// ```
    /// use fuzzy_kripke::io::Role;
    ///
    /// let sample = |at: usize| Some(["ann", "bob", "pays", "0.5"][at].into());
    /// let roles = Role::assign(&["from", "to", "Type", "odds"], &[(Role::Degree, Some(3))], &sample)?;
    /// assert_eq!(roles, [Role::Source, Role::Target, Role::Action, Role::Degree].map(Some));
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Input`](crate::Error::Input) if two columns fit one role, or if none is the degree and one
    /// that has no role holds numbers.
    pub fn assign(
        headings: &[&str],
        named: &[(Self, Option<usize>)],
        sample: &Sample<'_>,
    ) -> Result<Vec<Option<Self>>> {
        let is_open = |role: &Self| named.iter().all(|entry| entry.0 != *role);
        let given = |at| named.iter().find(|entry| entry.1 == Some(at)).map(|entry| entry.0);
        let usual = |(at, heading): (usize, &&str)| match Self::of_heading(heading) {
            _ if given(at).is_some() => given(at),
            // Only its content shows whether a `type` is the direction, and a `direction` one of ours.
            role if role == Some(Self::Direction) || Self::Action.is_spare(heading) => {
                let is_way = sample(at).and_then(|cell| Self::goes_both_ways(heading, &cell));
                is_way
                    .map(|_| Self::Direction)
                    .or(role.filter(|&it| it == Self::Action))
                    .filter(is_open)
            }
            role => role.filter(is_open),
        };
        let mut roles: Vec<_> = headings.iter().enumerate().map(usual).collect();
        let is_alignment = ALIGNMENT_HEADER.iter().all(|heading| headings.contains(heading));
        let has_all_sorts =
            [Self::Target, Self::Proposition].iter().all(|&it| roles.contains(&Some(it)));
        for role in ROLES.into_iter().filter(is_open) {
            let mut fit: Vec<usize> =
                (0..roles.len()).filter(|&at| roles[at] == Some(role)).collect();
            fit.iter().for_each(|&at| roles[at] = None);
            prefer(&mut fit, |at| sample(at).is_some());
            prefer(&mut fit, |at| !role.is_spare(headings[at]));
            prefer(&mut fit, |at| is_alignment && headings[at] == "score");
            match fit[..] {
                _ if role == Self::Initial && !has_all_sorts => {}
                [first, second, ..] if role != Self::Direction && sample(first).is_some() => {
                    let [first, second] = [first, second].map_both(|at| excerpt(headings[at]));
                    let reason =
                        format!("both `{first}` and `{second}` could be the {}", role.name());
                    return refuse(
                        reason,
                        "choose with ",
                        format!(", as in `{}={first}`", role.name()),
                    );
                }
                [first, ..] => roles[first] = Some(role),
                [] => {}
            }
        }
        let is_unused = |&at: &usize| roles[at].is_none() && !Self::is_index(at, headings[at]);
        let has_numbers = |&at: &usize| sample(at).is_some_and(|cell| parse_number(&cell).is_ok());
        if is_open(&Self::Degree)
            && !roles.contains(&Some(Self::Degree))
            && let Some(at) = (0..roles.len()).filter(is_unused).find(has_numbers)
        {
            let name = excerpt(&name_of(at, headings[at]));
            let example = if headings[at].is_empty() {
                "source,target,degree".into()
            } else {
                format!("degree={name}")
            };
            let reason = format!("nothing is named as the degree, and `{name}` holds numbers");
            return refuse(
                reason,
                "say what it is with ",
                format!(", as in `{example}`, or `degree=_` for none"),
            );
        }
        Ok(roles)
    }
}

fn refuse<T>(reason: String, before: &'static str, after: String) -> Result<T> {
    let advice = Advice::of(before, Remedy::Columns, after);
    Err(InputFault::ambiguous(reason).advising(advice).at(Place::default()))
}

/// Of several columns, keeps only those that are `wanted`, unless none is.
fn prefer(columns: &mut Vec<usize>, wanted: impl Fn(usize) -> bool) {
    if columns.len() > 1 && columns.iter().any(|&column| wanted(column)) {
        columns.retain(|&column| wanted(column));
    }
}

/// What a message calls a column.
pub(super) fn name_of(column: usize, heading: &str) -> String {
    if heading.is_empty() { format!("column {}", column + 1) } else { heading.into() }
}

/// A heading without its padding and the mark of a comment.
pub(super) fn bare(heading: &str) -> &str {
    heading.trim().trim_start_matches(['#', '%']).trim_start()
}

pub(super) fn is_among(heading: &str, names: &[&str]) -> bool {
    let heading = bare(heading);
    names.iter().any(|name| name.eq_ignore_ascii_case(heading))
}
