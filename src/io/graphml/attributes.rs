//! The attributes of the nodes or of the edges, by their names.
//!
//! Keys and attributes are not one to one. NetworkX has a key for each type of value that an attribute
//! takes, and Cytoscape gives one id to a key for nodes and to one for edges.

use super::document::{Document, Element, Key, Value};
use super::{INITIAL, PROPOSITION};
use crate::error::{InputFault, Result};
use crate::text::excerpt;
use crate::util::IndexMap;

/// A value, with the key that it is given by.
#[derive(Clone, Copy)]
pub(super) struct Datum<'d> {
    pub key: Option<&'d Key>,
    value: &'d Value,
}

impl<'d> Datum<'d> {
    /// That of a drawing is its label. Other markup has none.
    pub fn text(self) -> Option<&'d str> {
        match self.value {
            Value::Text(text) => Some(text),
            Value::Markup { label }
                if !label.is_empty() || self.key.is_some_and(|key| key.is_drawing) =>
            {
                Some(label)
            }
            Value::Markup { .. } => None,
        }
    }

    fn is_empty(self) -> bool {
        self.text() == Some("")
    }

    pub fn is_boolean(self) -> bool {
        self.key.is_some_and(|key| key.kind == "boolean")
    }
}

pub(super) struct Attribute<'d> {
    pub name: &'d str,
    /// What this crate's writer says that it is, or nothing.
    pub mark: &'d str,
    /// Whether all its keys are declared to hold strings.
    pub is_string: bool,
    pub is_drawing: bool,
    pub default: Option<Datum<'d>>,
}

/// Those for which some element has a value.
pub(super) struct Attributes<'d> {
    pub all: Vec<Attribute<'d>>,
    /// For each id, its key if it is declared, and its attribute if it is in use.
    by_id: Vec<(Option<&'d Key>, Option<usize>)>,
}

impl<'d> Attributes<'d> {
    /// `domain` is `node` or `edge`.
    pub fn of(document: &'d Document, elements: &'d [Element], domain: &str) -> Self {
        let fits = |key: &Key| [domain, "all"].contains(&&*key.domain);
        let mut keys: Vec<Option<&Key>> = vec![None; document.key_ids.len()];
        for key in &document.keys {
            if fits(key) || !keys[key.id].is_some_and(fits) {
                keys[key.id] = Some(key);
            }
        }
        let default = |key: Option<&'d Key>| {
            let value = key.filter(|key| fits(key))?.default.as_ref()?;
            Some(Datum { key, value }).filter(|datum| !datum.is_empty())
        };
        let mut in_use: Vec<bool> = keys.iter().map(|&key| default(key).is_some()).collect();
        for (id, value) in elements.iter().flat_map(|element| &element.data) {
            in_use[*id] = in_use[*id] || !Datum { key: keys[*id], value }.is_empty();
        }

        let mut all = IndexMap::<_, Attribute<'d>>::default();
        let mut by_id: Vec<_> = keys.iter().map(|&key| (key, None)).collect();
        for (id, &key) in keys.iter().enumerate().filter(|&(id, _)| in_use[id]) {
            let name = key.map_or(&document.key_ids[id], |key| &key.name);
            let mark = key
                .map(|key| &*key.description)
                .filter(|mark| [INITIAL, PROPOSITION].contains(mark))
                .unwrap_or_default();
            let entry = all.entry((name, mark));
            by_id[id].1 = Some(entry.index());
            let attribute = entry.or_insert(Attribute {
                name,
                mark,
                is_string: true,
                is_drawing: false,
                default: None,
            });
            attribute.is_string &= key.is_some_and(|key| key.kind == "string");
            attribute.is_drawing |= key.is_some_and(|key| key.is_drawing);
            attribute.default = attribute.default.or(default(key));
        }
        Self { all: all.into_values().collect(), by_id }
    }

    /// The data of `element`, each with the position of its attribute.
    pub fn own(&self, element: &'d Element) -> impl DoubleEndedIterator<Item = (usize, Datum<'d>)> {
        element.data.iter().filter_map(|(id, value)| {
            let (key, attribute) = self.by_id[*id];
            Some((attribute?, Datum { key, value }))
        })
    }

    /// An attribute of `element`, or else its default. Of two values the last counts, as in NetworkX.
    pub fn datum(&self, element: &'d Element, at: usize) -> Option<Datum<'d>> {
        self.own(element).rfind(|entry| entry.0 == at).map(|entry| entry.1).or(self.all[at].default)
    }

    /// The text of such a datum. It is to be the element's `role`, which markup cannot be.
    pub fn text(
        &self,
        element: &'d Element,
        attribute: Option<usize>,
        role: &str,
    ) -> Result<Option<&'d str>> {
        let Some(at) = attribute else { return Ok(None) };
        let Some(datum) = self.datum(element, at) else { return Ok(None) };
        let text = datum.text().ok_or_else(|| {
            let reason = format!(
                "`{}` holds elements here, and the {role} must be plain text; take the markup out, or \
                 choose another attribute",
                excerpt(self.all[at].name)
            );
            InputFault::ambiguous(reason).at_line(element.line)
        })?;
        Ok(Some(text))
    }

    /// The attribute that holds yEd's labels.
    pub fn drawing(&self) -> Option<usize> {
        self.all.iter().position(|attribute| attribute.is_drawing)
    }
}
