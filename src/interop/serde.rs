//! Serde. Everything is stored in terms of the public constructors, which check it on the way in.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::{Error, Result};
use crate::lattice::ChainRule;
use crate::{
    Boolean, Degree, Domain, ExactGodel, ExactLukasiewicz, ExactProduct, FiniteChain, Formula,
    FuzzyRelation, FuzzySet, Godel, KripkeModel, Lukasiewicz, Product, Program, Rational,
    ResiduatedLattice,
};

/// Stores `$type` as `$stored`.
macro_rules! stored_as {
    ($({$l:ident: $($bound:tt)*})? $type:ty, $stored:ty, $store:expr, $restore:expr) => {
        impl<$($l: ResiduatedLattice + Serialize)?> Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let store: fn(&$type) -> $stored = $store;
                store(self).serialize(serializer)
            }
        }

        impl<'de, $($l: ResiduatedLattice + $($bound)*)?> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let restore: fn($stored) -> Result<$type> = $restore;
                restore(<$stored>::deserialize(deserializer)?).map_err(D::Error::custom)
            }
        }
    };
}

stored_as!(Degree, f64, |degree| degree.to_f64(), |value| Ok(Degree::new(value)?));
stored_as!(Rational, String, Rational::to_string, |text| Ok(text.parse()?));
stored_as!({L: Default} Formula<L>, String, Formula::to_string, |text| text.parse());
stored_as!({L: Default} Program<L>, String, Program::to_string, |text| text.parse());

/// A lattice without data is stored as its name, so that it cannot come back as another.
macro_rules! stored_by_name {
    ($($lattice:ident),*) => {$(
        stored_as!($lattice, String, |_| stringify!($lattice).into(), |name| match name.as_str() {
            stringify!($lattice) => Ok($lattice),
            _ => Err(Error::DifferentLattices { left: stringify!($lattice).into(), right: name }),
        });
    )*};
}

stored_by_name!(Godel, Product, Lukasiewicz, Boolean, ExactGodel, ExactProduct, ExactLukasiewicz);

#[derive(Serialize, Deserialize)]
enum StoredChain {
    Godel(u64),
    Lukasiewicz(u64),
    Table(Vec<Vec<usize>>),
}

stored_as!(
    FiniteChain,
    StoredChain,
    |chain| match chain.rule() {
        (length, ChainRule::Godel) => StoredChain::Godel(length),
        (length, ChainRule::Lukasiewicz) => StoredChain::Lukasiewicz(length),
        (_, ChainRule::Table(tables)) => StoredChain::Table(tables.product.clone()),
    },
    |stored| match stored {
        StoredChain::Godel(length) => FiniteChain::godel(length),
        StoredChain::Lukasiewicz(length) => FiniteChain::lukasiewicz(length),
        StoredChain::Table(table) => FiniteChain::from_table(&table),
    }
);

/// Degrees are stored as text, which loses nothing and needs no serde support from the values.
fn read<L: ResiduatedLattice, K>(
    lattice: &L,
    entries: Vec<(K, String)>,
) -> Result<Vec<(K, L::Value)>> {
    entries.into_iter().map(|(key, text)| Ok((key, lattice.parse_degree(&text)?))).collect()
}

fn names(domain: &Domain) -> Vec<String> {
    domain.names().map(String::from).collect()
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredModel<L> {
    lattice: L,
    states: Vec<String>,
    labels: Vec<([String; 2], String)>,
    transitions: Vec<([String; 3], String)>,
}

stored_as!(
    {L: Deserialize<'de>} KripkeModel<L>,
    StoredModel<L>,
    |model| StoredModel {
        lattice: model.lattice().clone(),
        states: names(model.states()),
        labels: model.labels().map(|(x, p, d)| ([x, p].map(String::from), d.to_string())).collect(),
        transitions: model.transitions().map(|(x, a, y, d)| ([x, a, y].map(String::from), d.to_string())).collect(),
    },
    restore_model
);

fn restore_model<L: ResiduatedLattice>(stored: StoredModel<L>) -> Result<KripkeModel<L>> {
    let mut builder = KripkeModel::builder(stored.lattice.clone());
    for state in stored.states {
        builder.state(state);
    }
    for ([state, proposition], degree) in read(&stored.lattice, stored.labels)? {
        builder.label(state, proposition, degree);
    }
    for ([source, action, target], degree) in read(&stored.lattice, stored.transitions)? {
        builder.transition(source, action, target, degree);
    }
    builder.build()
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredRelation<L> {
    lattice: L,
    left: Vec<String>,
    right: Vec<String>,
    pairs: Vec<([String; 2], String)>,
}

stored_as!(
    {L: Deserialize<'de>} FuzzyRelation<L>,
    StoredRelation<L>,
    |relation| StoredRelation {
        lattice: relation.lattice().clone(),
        left: names(relation.left()),
        right: names(relation.right()),
        pairs: relation.iter().map(|(x, u, d)| ([x, u].map(String::from), d.to_string())).collect(),
    },
    |StoredRelation { lattice, left, right, pairs }| {
        let pairs = read(&lattice, pairs)?.into_iter().map(|([x, u], degree)| (x, u, degree));
        FuzzyRelation::new(lattice, &Domain::new(left), &Domain::new(right), pairs)
    }
);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredSet<L> {
    lattice: L,
    states: Vec<String>,
    degrees: Vec<(String, String)>,
}

stored_as!(
    {L: Deserialize<'de>} FuzzySet<L>,
    StoredSet<L>,
    |set| StoredSet {
        lattice: set.lattice().clone(),
        states: names(set.domain()),
        degrees: set.iter().map(|(x, d)| (x.into(), d.to_string())).collect(),
    },
    |StoredSet { lattice, states, degrees }| {
        let degrees = read(&lattice, degrees)?;
        FuzzySet::new(lattice, &Domain::new(states), degrees)
    }
);
