//! The keys, nodes and edges of a GraphML text. No entity is expanded, and nothing is fetched.

use std::borrow::Cow;

use quick_xml::escape::{escape, unescape};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, InputFault, Result};
use crate::io::decode::LineCounter;
use crate::io::warning::Warnings;
use crate::util::names::Names;
use crate::util::{IndexSet, memory};

/// The most bytes that the document takes for each tag of its text.
const TAG_BYTES: u64 = 200;

/// What a `data` or a `default` element holds.
#[derive(PartialEq, Eq)]
pub(super) enum Value {
    Text(String),
    /// Elements, with the text of the first of yEd's labels among them, or an empty one.
    Markup {
        label: String,
    },
}

/// The declaration of an attribute.
#[derive(Default)]
pub(super) struct Key {
    /// A position among the ids of keys. Cytoscape gives several keys one id.
    pub id: usize,
    pub name: String,
    /// What it is an attribute of, such as `node`.
    pub domain: String,
    /// The type of its values, such as `double`.
    pub kind: String,
    /// Whether it holds yEd's drawings.
    pub is_drawing: bool,
    pub description: String,
    pub default: Option<Value>,
}

/// A node or an edge.
pub(super) struct Element {
    pub line: usize,
    /// An edge's source and target, among the ids of nodes. A node has its own twice.
    pub ends: [usize; 2],
    /// `None` if neither the edge nor its graph says.
    pub is_directed: Option<bool>,
    /// The id of a key, and the value for it.
    pub data: Vec<(usize, Value)>,
}

#[derive(Default)]
pub(super) struct Document {
    pub key_ids: Names,
    pub node_ids: Names,
    pub keys: Vec<Key>,
    pub nodes: Vec<Element>,
    pub edges: Vec<Element>,
}

pub(super) fn has_graphml_root(text: &str) -> bool {
    let mut xml = Reader::from_str(text);
    loop {
        match xml.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => {
                return tag.local_name().as_ref() == "graphml";
            }
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}

/// An element that has begun and not ended, with its index in the document.
#[derive(Clone, Copy)]
enum Open {
    Root,
    Key(usize),
    Graph { is_directed: Option<bool> },
    Node(usize),
    Edge(usize),
}

struct Parser<'a> {
    xml: Reader<&'a [u8]>,
    lines: LineCounter<'a>,
    /// The line of the latest event.
    line: usize,
    document: Document,

    open: Vec<Open>,
    graphs: usize,
    unknown: IndexSet<String>,
}

impl Document {
    pub fn parse(text: &str, warnings: &Warnings<'_>) -> Result<Self> {
        let tags = memchr::memchr_iter(b'<', text.as_bytes()).count();
        memory::ensure("reading the file", tags as u64 * TAG_BYTES + text.len() as u64, None)?;
        let mut xml = Reader::from_str(text);
        xml.config_mut().expand_empty_elements = true;
        let mut parser = Parser {
            xml,
            lines: LineCounter::new(text),
            line: 1,
            document: Self::default(),

            open: Vec::new(),
            graphs: 0,
            unknown: IndexSet::default(),
        };
        parser.run()?;
        warnings.unused("element", parser.unknown);
        Ok(parser.document)
    }
}

impl<'a> Parser<'a> {
    fn malformed(&self, expected: &str, found: impl ToString) -> Error {
        InputFault::malformed(expected, &found.to_string()).at_line(self.line)
    }

    fn next(&mut self) -> Result<Event<'a>> {
        self.line = self.lines.line_of(self.xml.buffer_position() as usize);
        self.xml.read_event().map_err(|error| self.malformed("well-formed XML", error))
    }

    fn run(&mut self) -> Result<()> {
        loop {
            match self.next()? {
                Event::Start(tag) => self.begin(&tag)?,
                Event::End(_) => drop(self.open.pop()),
                Event::DocType(inner)
                    if inner.contains("<!ENTITY") || inner.contains("<!ATTLIST") =>
                {
                    return Err(
                        self.malformed("GraphML that declares no entities or defaults", &*inner)
                    );
                }
                Event::Eof if self.open.is_empty() => return Ok(()),
                Event::Eof => return Err(self.malformed("`</graphml>`", "the end of the file")),
                Event::Text(text) if !text.trim().is_empty() => {
                    return Err(self.malformed("a tag of GraphML", &*text));
                }
                _ => {}
            }
        }
    }

    fn begin(&mut self, tag: &BytesStart<'_>) -> Result<()> {
        let name = tag.local_name();
        let opened = match (self.open.last().copied(), name.as_ref()) {
            (None, "graphml") => Open::Root,
            (None, other) => return Err(self.malformed("`<graphml>`", format!("<{other}>"))),
            (Some(Open::Root), "key") => self.declare(tag)?,
            (Some(within @ (Open::Root | Open::Node(_) | Open::Edge(_))), "graph") => {
                self.begin_graph(tag, within)?
            }
            (Some(Open::Graph { .. }), "node") => {
                let ends = [self.node(tag, "id")?; 2];
                self.document.nodes.push(Element {
                    line: self.line,
                    ends,
                    is_directed: None,
                    data: Vec::new(),
                });
                Open::Node(self.document.nodes.len() - 1)
            }
            (Some(Open::Graph { is_directed }), "edge") => self.begin_edge(tag, is_directed)?,
            (Some(_), "node" | "edge") => return Err(self.malformed("`<graph>` around it", &**tag)),
            (Some(_), "hyperedge") => {
                let advice = "replace each by a node with an edge to each of its ends";
                return Err(
                    InputFault::unsupported("GraphML with hyperedges", advice).at_line(self.line)
                );
            }
            (Some(within), _) => return self.read_leaf(tag, within),
        };
        self.open.push(opened);
        Ok(())
    }

    /// Reads an element that holds no nodes or edges, to its end.
    fn read_leaf(&mut self, tag: &BytesStart<'_>, within: Open) -> Result<()> {
        let value = self.content()?;
        match (within, tag.local_name().as_ref()) {
            (Open::Key(key), "default") => self.document.keys[key].default = Some(value),
            (Open::Key(key), "desc") => {
                if let Value::Text(text) = value {
                    self.document.keys[key].description = text.trim().into();
                }
            }
            (Open::Node(at) | Open::Edge(at), "data") => {
                let id = self.required(tag, "key")?;
                let id = self.document.key_ids.intern(&id);
                let elements = match within {
                    Open::Node(_) => &mut self.document.nodes,
                    _ => &mut self.document.edges,
                };
                elements[at].data.push((id, value));
            }
            // These describe the whole graph, and hold no state or transition.
            (Open::Root | Open::Graph { .. }, "data") | (_, "desc") => {}
            (_, other) => drop(self.unknown.insert(other.into())),
        }
        Ok(())
    }

    /// The node that an attribute of `tag` names.
    fn node(&mut self, tag: &BytesStart<'_>, name: &str) -> Result<usize> {
        let id = self.required(tag, name)?;
        Ok(self.document.node_ids.intern(&id))
    }

    fn declare(&mut self, tag: &BytesStart<'_>) -> Result<Open> {
        let id = self.required(tag, "id")?;
        let key = Key {
            id: self.document.key_ids.intern(&id),
            name: self.attribute(tag, "attr.name")?.unwrap_or(id).into(),
            domain: self.attribute(tag, "for")?.unwrap_or("all".into()).into(),
            kind: self.attribute(tag, "attr.type")?.unwrap_or("string".into()).into(),
            is_drawing: self.attribute(tag, "yfiles.type")?.is_some(),
            ..Key::default()
        };
        self.document.keys.push(key);
        Ok(Open::Key(self.document.keys.len() - 1))
    }

    fn begin_graph(&mut self, tag: &BytesStart<'_>, within: Open) -> Result<Open> {
        if let Open::Root = within {
            self.graphs += 1;
            if self.graphs > 1 {
                return Err(self.malformed("one graph in the file", &**tag));
            }
        }
        let is_directed = match self.attribute(tag, "edgedefault")?.as_deref() {
            Some("directed") => Some(true),
            Some("undirected") => Some(false),
            Some(other) => return Err(self.malformed("`directed` or `undirected`", other)),
            None => None,
        };
        Ok(Open::Graph { is_directed })
    }

    fn begin_edge(&mut self, tag: &BytesStart<'_>, by_default: Option<bool>) -> Result<Open> {
        let is_directed =
            match self.attribute(tag, "directed")?.map(|text| text.to_lowercase()).as_deref() {
                None => by_default,
                Some("true" | "1") => Some(true),
                Some("false" | "0") => Some(false),
                Some(other) => return Err(self.malformed("`true` or `false`", other)),
            };
        let ends = [self.node(tag, "source")?, self.node(tag, "target")?];
        self.document.edges.push(Element { line: self.line, ends, is_directed, data: Vec::new() });
        for attribute in tag.attributes().flatten() {
            let name = attribute.key.as_ref();
            if !["id", "source", "target", "directed"].contains(&name) {
                self.unknown.insert(format!("edge {name}=…"));
            }
        }
        Ok(Open::Edge(self.document.edges.len() - 1))
    }

    fn attribute<'t>(&self, tag: &'t BytesStart<'_>, name: &str) -> Result<Option<Cow<'t, str>>> {
        let mut found = None;
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|error| self.malformed("well-formed XML", error))?;
            if attribute.key.as_ref() == name {
                let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                found = Some(value.map_err(|error| self.malformed("well-formed XML", error))?);
            }
        }
        Ok(found)
    }

    fn required<'t>(&self, tag: &'t BytesStart<'_>, name: &str) -> Result<Cow<'t, str>> {
        self.attribute(tag, name)?
            .ok_or_else(|| self.malformed(&format!("the attribute `{name}`"), &**tag))
    }

    /// What the present element holds, up to its end.
    fn content(&mut self) -> Result<Value> {
        let mut escaped = String::new();
        let mut has_elements = false;
        // The depth of the present element, and that whose text is kept.
        let (mut depth, mut kept) = (0_usize, Some(0));
        loop {
            match self.next()? {
                Event::Start(tag) => {
                    if !std::mem::replace(&mut has_elements, true) {
                        (escaped, kept) = (String::new(), None);
                    }
                    depth += 1;
                    if matches!(tag.local_name().as_ref(), "EdgeLabel" | "NodeLabel") {
                        if escaped.trim_ascii().is_empty() {
                            (escaped, kept) = (String::new(), Some(depth));
                        } else {
                            self.unknown.insert(format!("second {}", tag.local_name().as_ref()));
                        }
                    }
                }
                Event::End(_) if depth == 0 => break,
                Event::End(_) => {
                    kept = kept.filter(|&kept| kept < depth);
                    depth -= 1;
                }
                Event::Eof => return Err(self.malformed("a closing tag", "the end of the file")),
                _ if kept != Some(depth) => {}
                Event::Text(text) => escaped += &text.xml10_content(),
                Event::CData(text) => escaped += &escape(text.xml10_content()),
                Event::GeneralRef(name) => escaped.extend(["&", &name, ";"]),
                _ => {}
            }
        }
        let text = unescape(without_layout(&escaped))
            .map_err(|error| self.malformed("well-formed XML", error))?
            .into();
        Ok(if has_elements { Value::Markup { label: text } } else { Value::Text(text) })
    }
}

/// Padding that breaks the line only lays the file out. Any other is part of the text.
fn without_layout(text: &str) -> &str {
    let rest = text.trim_ascii_start();
    let text = if text[..text.len() - rest.len()].contains('\n') { rest } else { text };
    let rest = text.trim_ascii_end();
    if text[rest.len()..].contains('\n') { rest } else { text }
}
