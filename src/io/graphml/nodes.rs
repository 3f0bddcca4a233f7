//! The nodes of GraphML: their names, and the attributes that are propositions.

use super::attributes::{Attribute, Attributes, Datum};
use super::document::Document;
use super::{INITIAL, PROPOSITION, unpadded};
use crate::error::{InputFault, Place, Result};
use crate::io::columns::NONE;
use crate::io::source::{Sink, Source};
use crate::io::{Columns, Role};
use crate::lattice::values::number::is_digits;
use crate::message::{Advice, Remedy};
use crate::model::record::Record;
use crate::text::excerpt;

/// The attributes of nodes that say how they are drawn or numbered.
const NO_PROPOSITIONS: [&str; 12] =
    ["x", "y", "z", "size", "r", "g", "b", "alpha", "width", "height", "id", "label"];

/// What the value of a node's attribute says.
enum Holds<'a> {
    Not,
    Fully,
    To(&'a str),
    Markup,
}

impl<'a> Holds<'a> {
    fn of(source: Source<'_>, datum: Datum<'a>) -> Self {
        let Some(text) = datum.text().map(|text| unpadded(source, text)) else {
            return Self::Markup;
        };
        let says = |word: &str, digit| {
            datum.is_boolean() && (text.eq_ignore_ascii_case(word) || text == digit)
        };
        if says("true", "1") {
            Self::Fully
        } else if says("false", "0") || source.is_missing(text) {
            Self::Not
        } else {
            Self::To(text)
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Name,
    Initial,
    Proposition,
    Unknown,
}

/// What the values of an attribute have shown.
#[derive(Clone, Default)]
struct Tally<'d> {
    /// The number of its degrees, and of its other values. Zeros fit any attribute, and do not count.
    counts: [usize; 2],
    /// Whether it has more than the whole numbers by which classes and counts go.
    has_fractions: bool,
    /// Its first value that is no degree, and the line of that.
    misfit: Option<(&'d str, usize)>,
}

/// An attribute whose values are all degrees is a proposition. One that has degrees for the most part is
/// refused, as dropping it for a slip would change every answer.
fn meanings<'d>(
    source: Source<'_>,
    document: &'d Document,
    attributes: &Attributes<'d>,
) -> Result<Vec<Meaning>> {
    let mut tallies = vec![Tally::default(); attributes.all.len()];
    let own = document.nodes.iter().flat_map(|node| attributes.own(node).map(|it| (it, node.line)));
    let defaults =
        attributes.all.iter().enumerate().filter_map(|(at, it)| Some(((at, it.default?), 1)));
    for ((at, datum), line) in own.chain(defaults) {
        let (text, tally) = match Holds::of(source, datum) {
            Holds::Not | Holds::Fully | Holds::To("0" | "0.0") => continue,
            Holds::To(text) => (text, &mut tallies[at]),
            Holds::Markup => ("", &mut tallies[at]),
        };
        let is_misfit = !(source.is_degree)(text);
        tally.counts[usize::from(is_misfit)] += 1;
        tally.has_fractions |= !is_digits(text.trim_start_matches('-').trim_end_matches(".0"));
        tally.misfit = tally.misfit.or(is_misfit.then_some((text, line)));
    }
    let named = Columns::named(source.columns).iter().find(|entry| entry.0 == Role::Proposition);
    let meaning = |(attribute, tally): (&Attribute<'_>, Tally<'_>)| {
        let is_called = |name: &str| name.eq_ignore_ascii_case(attribute.name);
        Ok(match (attribute.mark, named, tally.misfit) {
            (INITIAL, ..) => Meaning::Initial,
            (PROPOSITION, ..) => Meaning::Proposition,
            (_, Some((_, name)), _) if name != NONE && is_called(name) => Meaning::Proposition,
            _ if attribute.is_string || NO_PROPOSITIONS.into_iter().any(is_called) => {
                Meaning::Unknown
            }
            _ if is_called("initial") => Meaning::Initial,
            (_, None, None) => Meaning::Proposition,
            (_, None, Some((text, line)))
                if tally.has_fractions && tally.counts[0] >= tally.counts[1] =>
            {
                let reason = format!(
                    "the node attribute `{}` holds degrees, but `{}` is none",
                    excerpt(attribute.name),
                    excerpt(text)
                );
                let advice = Advice::of(
                    "if it is no proposition, give ",
                    Remedy::Columns,
                    " as `proposition=_`, or name the one that is",
                );
                return Err(InputFault::ambiguous(reason).advising(advice).at_line(line));
            }
            _ => Meaning::Unknown,
        })
    };
    attributes.all.iter().zip(tallies).map(meaning).collect()
}

/// The attribute that is `wanted` for the names. yEd's labels go by `label`, as in NetworkX.
fn naming(attributes: &Attributes<'_>, wanted: &str) -> Result<usize> {
    let names = || attributes.all.iter().map(|attribute| attribute.name);
    let exact = names().position(|name| name == wanted);
    let found = exact.or_else(|| names().position(|name| name.eq_ignore_ascii_case(wanted)));
    found.or(attributes.drawing().filter(|_| wanted == "label")).ok_or_else(|| {
        let expected = format!("nodes with the attribute `{}`", excerpt(wanted));
        InputFault::malformed(expected, &names().collect::<Vec<_>>().join(", "))
            .at(Place::default())
    })
}

/// The state of each id that a node has.
fn states<'d>(
    document: &'d Document,
    attributes: &Attributes<'d>,
    naming: Option<usize>,
) -> Result<Vec<Option<&'d str>>> {
    let mut states = vec![None; document.node_ids.len()];
    let mut named = foldhash::HashMap::default();
    for node in &document.nodes {
        let id = node.ends[0];
        let Some(at) = naming else {
            states[id] = Some(&document.node_ids[id]);
            continue;
        };
        let refuse = |fault: String| {
            let reason = format!("the node `{}` {fault}", excerpt(&document.node_ids[id]));
            InputFault::ambiguous(reason).at_line(node.line)
        };
        let name = attributes.text(node, naming, "name")?;
        let name = name.filter(|name| !name.is_empty()).ok_or_else(|| {
            refuse(format!("has no `{}` to be named by", excerpt(attributes.all[at].name)))
        })?;
        if let Some((_, line)) = named.insert(name, (id, node.line)).filter(|other| other.0 != id) {
            return Err(refuse(format!(
                "is named `{}`, as is the one at line {line}",
                excerpt(name)
            )));
        }
        if states[id].replace(name).is_some_and(|other| other != name) {
            return Err(refuse("has two names".into()));
        }
    }
    Ok(states)
}

/// Sends the states and their labels. Returns the state of each id that a node has.
pub(super) fn read<'d>(
    source: Source<'_>,
    document: &'d Document,
    sink: &mut Sink<'_>,
) -> Result<Vec<Option<&'d str>>> {
    let attributes = Attributes::of(document, &document.nodes, "node");
    let naming = source.names.map(|wanted| naming(&attributes, wanted)).transpose()?;
    let states = states(document, &attributes, naming)?;
    let mut meanings = meanings(source, document, &attributes)?;
    naming.into_iter().for_each(|at| meanings[at] = Meaning::Name);
    let unknown = attributes.all.iter().zip(&meanings).filter(|entry| *entry.1 == Meaning::Unknown);
    source.warnings.unused("node attribute", unknown.map(|entry| entry.0.name));
    if meanings.contains(&Meaning::Initial) {
        sink(Record::Start, 1)?;
    }

    let defaults = attributes
        .all
        .iter()
        .enumerate()
        .filter_map(|(at, attribute)| Some((at, attribute.default?)));
    let defaults: Vec<_> = defaults.collect();
    let mut latest = vec![usize::MAX; meanings.len()];
    for (nth, node) in document.nodes.iter().enumerate() {
        let state = states[node.ends[0]].expect("every node has a state");
        sink(Record::State(state), node.line)?;
        let data = attributes.own(node).rev().chain(defaults.iter().copied());
        for (at, datum) in data.filter(|&(at, _)| std::mem::replace(&mut latest[at], nth) != nth) {
            let proposition = match meanings[at] {
                Meaning::Name | Meaning::Unknown => continue,
                Meaning::Initial => None,
                Meaning::Proposition => Some(attributes.all[at].name),
            };
            let degree = match Holds::of(source, datum) {
                Holds::Not => continue,
                Holds::Fully => None,
                Holds::To(text) => Some(text),
                Holds::Markup => attributes.text(node, Some(at), "degree")?,
            };
            match proposition {
                Some(proposition) => sink(Record::Label { state, proposition, degree }, node.line)?,
                None => sink(Record::Initial { state, degree }, node.line)?,
            }
        }
    }
    Ok(states)
}
