//! Writes a model as GraphML, with a key for each proposition.

use std::io::Write;

use super::{INITIAL, PROPOSITION};
use crate::error::{Error, Result};
use crate::lattice::ResiduatedLattice;
use crate::model::KripkeModel;
use crate::text::excerpt;

const PROLOGUE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#;

/// `text` as an attribute or as content. White space that a reader would trim or change is escaped.
fn escaped(text: &str) -> String {
    let marked = quick_xml::escape::escape(text);
    let is_padded = text.trim_ascii() != text;
    let mut kept = String::new();
    for c in marked.chars() {
        match c {
            '\t' | '\n' | '\r' => kept += &format!("&#{};", u32::from(c)),
            ' ' if is_padded => kept += "&#32;",
            _ => kept.push(c),
        }
    }
    kept
}

fn is_outside_xml(c: char) -> bool {
    c < ' ' && !matches!(c, '\t' | '\n' | '\r') || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// Why the model would not read back the same.
fn obstacle<L: ResiduatedLattice>(model: &KripkeModel<L>) -> Option<String> {
    if model.actions().any(str::is_empty) {
        return Some("an action has an empty name".into());
    }
    let mut names = model.states().names().chain(model.propositions()).chain(model.actions());
    let name = names.find(|name| name.contains(is_outside_xml))?;
    Some(format!("the name `{}` has a control character", excerpt(name)))
}

pub(in crate::io) fn write<L: ResiduatedLattice>(
    model: &KripkeModel<L>,
    out: &mut dyn Write,
) -> Result<()> {
    if let Some(reason) = obstacle(model) {
        return Err(Error::unwritable("GraphML", reason));
    }
    let degrees: Vec<String> =
        model.degrees.iter().map(|degree| escaped(&degree.to_string())).collect();
    // Other programs refuse a fraction or a word where a number is declared.
    let kind =
        if degrees.iter().all(|text| text.parse::<f64>().is_ok()) { "double" } else { "string" };
    let node_key = |id: &str, name: &str, description: &str| {
        let name = escaped(name);
        format!(
            r#"  <key id="{id}" for="node" attr.name="{name}" attr.type="{kind}"><desc>{description}</desc></key>"#
        )
    };
    writeln!(out, "{PROLOGUE}")?;
    writeln!(out, r#"  <key id="action" for="edge" attr.name="action" attr.type="string"/>"#)?;
    writeln!(out, r#"  <key id="weight" for="edge" attr.name="weight" attr.type="{kind}"/>"#)?;
    if !model.initial.is_empty() {
        // igraph refuses two attributes of one name.
        let mut name = String::from("initial");
        while model.propositions.position(&name).is_some() {
            name.push('_');
        }
        writeln!(out, "{}", node_key("initial", &name, INITIAL))?;
    }
    for (index, name) in model.propositions().enumerate() {
        writeln!(out, "{}", node_key(&format!("p{index}"), name, PROPOSITION))?;
    }
    writeln!(out, r#"  <graph edgedefault="directed">"#)?;

    let states: Vec<String> = model.states().names().map(escaped).collect();
    let mut initial = model.initial.iter().peekable();
    for (x, labels) in model.graph.labels.iter().enumerate() {
        write!(out, r#"    <node id="{}">"#, states[x])?;
        if let Some((_, degree)) = initial.next_if(|entry| entry.0.index() == x) {
            write!(out, r#"<data key="initial">{}</data>"#, degrees[degree.index()])?;
        }
        for label in labels {
            let degree = &degrees[label.degree.index()];
            write!(out, r#"<data key="p{}">{degree}</data>"#, label.proposition.index())?;
        }
        writeln!(out, "</node>")?;
    }
    let actions: Vec<String> = model.actions().map(escaped).collect();
    for (x, step) in model.graph.moves.pairs() {
        write!(
            out,
            r#"    <edge source="{}" target="{}">"#,
            states[x],
            states[step.state.index()]
        )?;
        write!(out, r#"<data key="action">{}</data>"#, actions[step.action.index()])?;
        writeln!(out, r#"<data key="weight">{}</data></edge>"#, degrees[step.degree.index()])?;
    }
    Ok(writeln!(out, "  </graph>\n</graphml>")?)
}
