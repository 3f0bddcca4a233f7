//! GraphML. Edge attributes go by the headings of a table, and those of nodes may be propositions.

mod attributes;
mod document;
mod nodes;
mod write;

use attributes::Attributes;
use document::Document;
pub(super) use write::write;

use super::Doubt;
use super::attributes::{Edge, Edges};
use super::source::{Sink, Source};
use crate::error::{InputFault, Result};
use crate::message::{Advice, Remedy};

/// The descriptions by which a key says what it is, whatever its name.
const PROPOSITION: &str = "fuzzy-kripke: proposition";
const INITIAL: &str = "fuzzy-kripke: initial";

pub(super) fn looks_like(text: &str) -> bool {
    text.trim_start().starts_with('<') && document::has_graphml_root(text)
}

pub(super) fn read(source: Source<'_>, sink: &mut Sink<'_>) -> Result<()> {
    let document = Document::parse(source.text, source.warnings)?;
    let states = nodes::read(source, &document, sink)?;
    read_edges(source, &document, &states, sink)
}

/// The text of a degree without its padding, unless the lattice spells it so.
fn unpadded<'t>(source: Source<'_>, text: &'t str) -> &'t str {
    let bare = text.trim_ascii();
    if bare.len() < text.len() && (source.is_degree)(text) && !(source.is_degree)(bare) {
        text
    } else {
        bare
    }
}

/// `states` has the state of each id that a node has.
fn read_edges<'d>(
    source: Source<'_>,
    document: &'d Document,
    states: &[Option<&'d str>],
    sink: &mut Sink<'_>,
) -> Result<()> {
    let attributes = Attributes::of(document, &document.edges, "edge");
    let names: Vec<&str> = attributes.all.iter().map(|attribute| attribute.name).collect();
    let text = |edge, at| attributes.datum(edge, at).and_then(|datum| datum.text());
    let sample = |at| {
        let mut texts = document.edges.iter().filter_map(|edge| text(edge, at)).map(str::trim);
        texts.find(|text| !source.is_missing(text)).map(String::from)
    };
    let mut sender = Edges::new(source, &names, &sample, attributes.drawing())?;
    let [action, degree, way] = sender.chosen;
    let drawing = attributes.drawing().filter(|&at| degree != Some(at));

    for edge in &document.edges {
        let line = edge.line;
        // A file that declares some of its nodes has misspelt this one.
        let state = |id: usize| {
            let name = &document.node_ids[id];
            let state = states[id].or(document.nodes.is_empty().then_some(name));
            state.ok_or_else(|| InputFault::malformed("the id of a node", name).at_line(line))
        };
        let is_directed = edge.is_directed.or(source.is_undirected.then_some(false)).ok_or_else(|| {
            let reason = "the graph does not say which way its edges go; give it `edgedefault=\"directed\"`";
            InputFault::ambiguous(reason).advising(Advice::of("or ", Remedy::Undirected, " reads them both ways")).at_line(line)
        })?;
        let filled = |at, role| {
            Ok::<_, crate::Error>(attributes.text(edge, at, role)?.filter(|it| !it.is_empty()))
        };
        let label = filled(drawing, "action")?;
        let action = filled(action, "action")?.or(label);
        if let Some(label) = label.filter(|&label| action != Some(label)) {
            source
                .warnings
                .at_line(line, Doubt::skipped(label, "the label of an edge that has an action"));
        }
        let degree = attributes.text(edge, degree, "degree")?.map(|text| unpadded(source, text));
        let unused =
            &Vec::from_iter(sender.unused.iter().map(|&at| text(edge, at).unwrap_or_default()));
        let (ends, chosen) = (
            [state(edge.ends[0])?, state(edge.ends[1])?],
            [action, degree, filled(way, "direction")?],
        );
        sender.send(&Edge { ends, is_directed, chosen, unused, line }, sink)?;
    }
    Ok(())
}
