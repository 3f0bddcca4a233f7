//! The objects in a document's lists. A derived reader could not name the fields that it ignores.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{Error, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use crate::model::record::Record;

/// A string, which is borrowed unless it has escapes.
#[derive(Deserialize)]
#[serde(transparent)]
pub(super) struct Name<'a>(#[serde(borrow)] pub Cow<'a, str>);

/// What the entries of one list are.
pub(super) trait Sort {
    /// The keys of the names in an entry; at most three.
    const KEYS: &'static [&'static str];

    /// The record for the names, which are in the order of the keys.
    fn record<'a>(names: [&'a str; 3], degree: &'a str) -> Record<'a>;
}

pub(super) struct InitialStates;
pub(super) struct Labels;
pub(super) struct Transitions;
pub(super) struct Pairs;

impl Sort for InitialStates {
    const KEYS: &'static [&'static str] = &["state"];

    fn record<'a>([state, ..]: [&'a str; 3], degree: &'a str) -> Record<'a> {
        Record::Initial { state, degree: Some(degree) }
    }
}

impl Sort for Labels {
    const KEYS: &'static [&'static str] = &["state", "proposition"];

    fn record<'a>([state, proposition, _]: [&'a str; 3], degree: &'a str) -> Record<'a> {
        Record::Label { state, proposition, degree: Some(degree) }
    }
}

impl Sort for Transitions {
    const KEYS: &'static [&'static str] = &["source", "action", "target"];

    fn record<'a>([source, action, target]: [&'a str; 3], degree: &'a str) -> Record<'a> {
        Record::Transition { source, action, target, degree: Some(degree) }
    }
}

impl Sort for Pairs {
    const KEYS: &'static [&'static str] = &["left", "right"];

    fn record<'a>(names: [&'a str; 3], degree: &'a str) -> Record<'a> {
        Labels::record(names, degree)
    }
}

pub(super) struct Entry<'a, S> {
    pub names: [Cow<'a, str>; 3],
    pub degree: &'a RawValue,
    /// The keys that mean nothing here.
    pub unknown: Vec<String>,
    sort: PhantomData<S>,
}

impl<'de: 'a, 'a, S: Sort> Deserialize<'de> for Entry<'a, S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(EntryVisitor(PhantomData))
    }
}

struct EntryVisitor<S>(PhantomData<S>);

impl<'de, S: Sort> Visitor<'de> for EntryVisitor<S> {
    type Value = Entry<'de, S>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an object with {} and degree", S::KEYS.join(", "))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut names = [None, None, None];
        let mut degree = None;
        let mut unknown = Vec::new();
        while let Some(Name(key)) = map.next_key()? {
            if let Some(at) = S::KEYS.iter().position(|known| *known == key) {
                if names[at].replace(map.next_value::<Name<'de>>()?.0).is_some() {
                    return Err(Error::duplicate_field(S::KEYS[at]));
                }
            } else if key == "degree" {
                if degree.replace(map.next_value()?).is_some() {
                    return Err(Error::duplicate_field("degree"));
                }
            } else {
                map.next_value::<IgnoredAny>()?;
                unknown.push(key.into_owned());
            }
        }
        if let Some((key, _)) = S::KEYS.iter().zip(&names).find(|(_, name)| name.is_none()) {
            return Err(Error::missing_field(key));
        }
        Ok(Entry {
            names: names.map(Option::unwrap_or_default),
            degree: degree.ok_or_else(|| Error::missing_field("degree"))?,
            unknown,
            sort: PhantomData,
        })
    }
}
