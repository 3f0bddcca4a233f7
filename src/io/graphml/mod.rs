//! GraphML. Edge attributes go by the headings of a table, and those of nodes may be propositions.

mod document;
mod write;

use document::{Document, Element, Key};
pub(super) use write::write;

use super::source::{Sink, Source};
use super::table::{Columns, Role, roles_of};
use super::{DEFAULT_ACTION, Doubt};
use crate::error::{InputFault, Place, Result};
use crate::model::record::Record;
use crate::util::quote::excerpt;

/// The descriptions by which a key says what it is, whatever its name.
const PROPOSITION: &str = "fuzzy-kripke: proposition";
const INITIAL: &str = "fuzzy-kripke: initial";

/// The attributes of nodes that say how they are drawn or numbered.
const NO_PROPOSITIONS: [&str; 12] =
    ["x", "y", "z", "size", "r", "g", "b", "alpha", "width", "height", "id", "label"];

pub(super) fn looks_like(text: &str) -> bool {
    text.trim_start().starts_with('<') && document::has_graphml_root(text)
}

pub(super) fn read(source: Source<'_>, sink: &mut Sink<'_>) -> Result<()> {
    let document = Document::parse(source.text, source.warnings)?;
    read_nodes(source, &document, sink)?;
    read_edges(source, &document, sink)
}

/// The text of an attribute of `element`, or else the attribute's default.
fn value<'a>(document: &'a Document, element: &'a Element, key: usize) -> Option<&'a str> {
    let own = element.data.iter().find(|data| data.0 == key).map(|data| data.1.as_str());
    own.or(document.keys[key].default.as_deref()).filter(|text| !text.is_empty())
}

/// The keys that some of `elements` have a value for.
fn keys_in_use(document: &Document, elements: &[Element], domain: &str) -> Vec<usize> {
    let has_default = |key: &Key| key.default.is_some() && [domain, "all"].contains(&&*key.domain);
    let mut in_use: Vec<bool> = document.keys.iter().map(has_default).collect();
    for (key, text) in elements.iter().flat_map(|element| &element.data) {
        in_use[*key] |= !text.is_empty();
    }
    (0..in_use.len()).filter(|&key| in_use[key]).collect()
}

/// What the value of a node's attribute says.
enum Holds<'a> {
    Not,
    Fully,
    To(&'a str),
}

impl<'a> Holds<'a> {
    fn of(key: &Key, text: &'a str) -> Self {
        match text.to_ascii_lowercase().as_str() {
            "true" | "1" if key.kind == "boolean" => Self::Fully,
            "false" | "0" if key.kind == "boolean" => Self::Not,
            _ => Self::To(text),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Initial,
    Proposition,
    /// It is taken for a proposition because all its values are degrees.
    LikelyProposition,
    Unknown,
}

fn meanings(source: Source<'_>, document: &Document) -> Vec<Meaning> {
    let is_degree = |key: &Key, text: &str| match Holds::of(key, text) {
        Holds::Not | Holds::Fully => true,
        Holds::To(text) => text.is_empty() || (source.is_degree)(text),
    };
    let may_be = |key: &Key| {
        key.kind != "string"
            && !NO_PROPOSITIONS.iter().any(|name| name.eq_ignore_ascii_case(&key.name))
            && key.default.as_ref().is_none_or(|text| is_degree(key, text))
    };
    let mut has_degrees: Vec<bool> = document.keys.iter().map(may_be).collect();
    for (key, text) in document.nodes.iter().flat_map(|node| &node.data) {
        has_degrees[*key] = has_degrees[*key] && is_degree(&document.keys[*key], text);
    }
    let meaning = |(key, has_degrees): (&Key, bool)| match key.description.as_str() {
        INITIAL => Meaning::Initial,
        PROPOSITION => Meaning::Proposition,
        _ if !has_degrees => Meaning::Unknown,
        _ if key.name.eq_ignore_ascii_case("initial") => Meaning::Initial,
        _ => Meaning::LikelyProposition,
    };
    document.keys.iter().zip(has_degrees).map(meaning).collect()
}

fn read_nodes(source: Source<'_>, document: &Document, sink: &mut Sink<'_>) -> Result<()> {
    let keys = keys_in_use(document, &document.nodes, "node");
    let meanings = meanings(source, document);
    let names_of = |meaning| {
        let keys = keys.iter().filter(|&&key| meanings[key] == meaning);
        keys.map(|&key| excerpt(&document.keys[key].name)).collect::<Vec<_>>()
    };
    source.warnings.unused("node attribute", names_of(Meaning::Unknown));
    let likely = names_of(Meaning::LikelyProposition);
    if !likely.is_empty() {
        let reason = format!(
            "node attributes that hold degrees are read as propositions: `{}`",
            likely.join("`, `")
        );
        source.warnings.of_file(Doubt::reading(reason));
    }
    let with_default: Vec<usize> =
        keys.iter().copied().filter(|&key| document.keys[key].default.is_some()).collect();
    for node in &document.nodes {
        let state = &node.ends[0];
        sink(Record::State(state), node.line)?;
        let own = node.data.iter().map(|data| data.0);
        for at in own.chain(with_default.iter().copied()) {
            let key = &document.keys[at];
            let degree = match value(document, node, at).map(|text| Holds::of(key, text)) {
                None | Some(Holds::Not) => continue,
                Some(Holds::Fully) => None,
                Some(Holds::To(text)) => Some(text),
            };
            match meanings[at] {
                Meaning::Initial => sink(Record::Initial { state, degree }, node.line)?,
                Meaning::Proposition | Meaning::LikelyProposition => {
                    sink(Record::Label { state, proposition: &key.name, degree }, node.line)?;
                }
                Meaning::Unknown => {}
            }
        }
    }
    Ok(())
}

/// The keys that give edges one role. NetworkX has a key of one name for each type of value.
struct Attribute(Vec<usize>);

impl Attribute {
    /// `candidates` are the keys whose names fit `role`.
    fn choose(document: &Document, role: Role, mut candidates: Vec<usize>) -> Result<Self> {
        let name = |key: usize| document.keys[key].name.as_str();
        // Gephi fills `label` for its own use.
        let is_weak =
            |&key: &usize| role.is_spare(name(key)) || name(key).eq_ignore_ascii_case("label");
        if !candidates.iter().all(is_weak) {
            candidates.retain(|key| !is_weak(key));
        }
        if let Some(&other) = candidates.iter().find(|&&key| name(key) != name(candidates[0])) {
            let [first, second] = [candidates[0], other].map(|key| excerpt(name(key)));
            let role = role.name();
            let reason = format!(
                "both `{first}` and `{second}` could be the {role}; choose with `Reader::columns`, \
                 as in `{role}={first}`"
            );
            return Err(InputFault::Ambiguous { reason }.at(Place::default()));
        }
        Ok(Self(candidates))
    }

    fn of<'a>(&self, document: &'a Document, edge: &'a Element) -> Option<&'a str> {
        let own = edge.data.iter().find(|data| self.0.contains(&data.0)).map(|data| data.0);
        match own {
            Some(key) => value(document, edge, key),
            None => self.0.iter().find_map(|&key| value(document, edge, key)),
        }
    }
}

fn read_edges(source: Source<'_>, document: &Document, sink: &mut Sink<'_>) -> Result<()> {
    let keys = keys_in_use(document, &document.edges, "edge");
    let names: Vec<&str> = keys.iter().map(|&key| &*document.keys[key].name).collect();
    let mut named = Columns::named(source.columns).to_vec();
    named.retain(|entry| matches!(entry.0, Role::Action | Role::Degree));
    let roles = roles_of(&names, &named).ok_or_else(|| {
        let wanted: Vec<&str> = named.iter().map(|entry| &*entry.1).collect();
        let expected = format!("edges with the attributes `{}`", wanted.join("`, `"));
        InputFault::malformed(expected, &names.join(", ")).at(Place::default())
    })?;
    let choose = |role| {
        Attribute::choose(document, role, roles.all(role).into_iter().map(|at| keys[at]).collect())
    };
    let action = choose(Role::Action)?;
    let degree = choose(Role::Degree)?;
    let unused = keys.iter().filter(|key| !action.0.contains(key) && !degree.0.contains(key));
    source.warnings.unused("edge attribute", unused.map(|&key| &document.keys[key].name));

    for edge in &document.edges {
        let action = action.of(document, edge).unwrap_or(DEFAULT_ACTION);
        let weight = degree.of(document, edge);
        if weight.is_none() && !degree.0.is_empty() {
            let reason = "this edge has no weight, as others do, and holds fully";
            source.warnings.at_line(edge.line, Doubt::reading(reason));
        }
        let [from, to] = &edge.ends;
        sink(Record::Transition { source: from, action, target: to, degree: weight }, edge.line)?;
        if !edge.is_directed {
            sink(
                Record::Transition { source: to, action, target: from, degree: weight },
                edge.line,
            )?;
        }
    }
    Ok(())
}
