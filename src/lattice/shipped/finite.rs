//! Finite lattices with named elements, given by an order and a table.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::error::{DegreeError, DegreeFault, Error, LatticeFault, Result};
use crate::lattice::structure::Form;
use crate::lattice::structure::codec::Codec;
use crate::lattice::structure::tables::{Level, MAX_ELEMENTS, Order, Square, Tables};
use crate::lattice::{ResiduatedLattice, Structure};
use crate::util::IndexSet;
use crate::util::both::Both;
use crate::util::sort::order_by;

/// A residuated lattice of up to 512 named elements, linear or not. The engine computes on their
/// numbers.
///
/// ```
/// use fuzzy_kripke::{FiniteLattice, KripkeModel, greatest_simulation};
///
/// let when = FiniteLattice::new(
///     &["never", "day", "night", "always"],
///     &[("never", "day"), ("never", "night"), ("day", "always"), ("night", "always")],
///     &[
///         ["never", "never", "never", "never"],
///         ["never", "day", "never", "day"],
///         ["never", "never", "night", "night"],
///         ["never", "day", "night", "always"],
///     ],
/// )?;
/// let road = KripkeModel::builder(when.clone()).transition("x", "go", "y", "always").build()?;
/// let ferry = KripkeModel::parse(when, "u v go day")?;
/// assert_eq!(greatest_simulation(&road, &ferry)?.get("x", "u")?, "day");
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone)]
pub struct FiniteLattice {
    /// By level. The levels do not depend on the order in which the elements were listed.
    names: Arc<IndexSet<Arc<str>>>,
    tables: Arc<Tables>,
}

/// An element of a [`FiniteLattice`], which is its name. A `&str` can stand for it.
#[derive(Clone)]
pub struct Element {
    name: Arc<str>,
    /// Its level in the lattice that made it, which spares that lattice a search.
    hint: Level,
}

impl FiniteLattice {
    /// The lattice of `elements`, in which `a ≤ b` for each `(a, b)` of `order` and for all that
    /// follows from those. `table[i][j]` is `elements[i] ⊗ elements[j]`. Meets, joins and the
    /// residuum are derived.
    ///
    /// # Errors
    ///
    /// - [`LatticeFault::Order`] if there are under two elements, a name is empty, padded, repeated
    ///   or unknown, the order has a cycle, or two elements lack a meet or a join.
    /// - [`LatticeFault::Table`] if the table is not square, commutative and associative, with the
    ///   top neutral, or does not distribute over joins.
    /// - [`Error::Limit`] if there are more than 512 elements.
    pub fn new<S: AsRef<str>>(
        elements: &[S],
        order: &[(S, S)],
        table: &[impl AsRef<[S]>],
    ) -> Result<Self> {
        Error::check_limit("elements of a lattice's table", elements.len() as u64, MAX_ELEMENTS)?;
        let poset = Poset::new(elements, order).map_err(|reason| LatticeFault::Order { reason })?;
        let order = poset.order().map_err(|reason| LatticeFault::Order { reason })?;
        let tables = poset
            .product(table)
            .and_then(|product| Tables::new(order, product, |level| poset.quoted(level)))
            .map_err(|reason| LatticeFault::Table { reason })?;
        Ok(Self { names: Arc::new(poset.names), tables: Arc::new(tables) })
    }

    /// The elements, each after all that are below it.
    pub fn elements(&self) -> impl ExactSizeIterator<Item = Element> {
        (0..self.tables.top() + 1).map(|level| self.element(level))
    }

    fn element(&self, level: Level) -> Element {
        Element { name: self.names[usize::from(level)].clone(), hint: level }
    }

    fn find(&self, element: &Element) -> Option<Level> {
        match self.names.get_index(element.hint.into()) {
            Some(name) if Arc::ptr_eq(name, &element.name) => Some(element.hint),
            _ => self.names.get_index_of(&element.name).map(|level| level as Level),
        }
    }

    /// A name that is not an element's counts as the bottom.
    fn level(&self, element: &Element) -> Level {
        self.find(element).unwrap_or(0)
    }
}

/// Named elements by level, with the order between them.
struct Poset {
    names: IndexSet<Arc<str>>,
    /// For each level, where its element was listed.
    listed_at: Vec<usize>,
    /// `leq[a][b]`, by level.
    leq: Vec<Vec<bool>>,
}

impl Poset {
    fn new<S: AsRef<str>>(elements: &[S], order: &[(S, S)]) -> Result<Self, String> {
        let mut listed = IndexSet::default();
        for name in elements.iter().map(S::as_ref) {
            if name.is_empty() || name.trim() != name {
                return Err(format!("the name {name:?} is empty or padded"));
            }
            if !listed.insert(name) {
                return Err(format!("{name:?} is listed twice"));
            }
        }
        let count = listed.len();
        if count < 2 {
            return Err(format!("it needs 2 elements or more, not {count}"));
        }
        let position = |name: &S| {
            listed.get_index_of(name.as_ref()).ok_or_else(|| not_an_element(name.as_ref()))
        };
        let mut leq: Vec<Vec<bool>> =
            (0..count).map(|a| (0..count).map(|b| a == b).collect()).collect();
        for (lower, upper) in order {
            leq[position(lower)?][position(upper)?] = true;
        }
        for middle in 0..count {
            let above = leq[middle].clone();
            for row in leq.iter_mut().filter(|row| row[middle]) {
                row.iter_mut().zip(&above).for_each(|(holds, &follows)| *holds |= follows);
            }
        }
        for a in 0..count {
            if let Some(b) = (0..a).find(|&b| leq[a][b] && leq[b][a]) {
                return Err(format!(
                    "{:?} and {:?} are each below the other",
                    listed[b], listed[a]
                ));
            }
        }
        let key = |b: usize| (leq.iter().filter(|row| row[b]).count(), listed[b]);
        let keys: Vec<_> = (0..count).map(key).collect();
        let listed_at = order_by(count, &|a, b| keys[a].cmp(&keys[b]));
        let row = |&a: &usize| listed_at.iter().map(|&b| leq[a][b]).collect();
        Ok(Self {
            names: listed_at.iter().map(|&at| listed[at].into()).collect(),
            leq: listed_at.iter().map(row).collect(),
            listed_at,
        })
    }

    fn quoted(&self, level: Level) -> String {
        format!("{:?}", self.names[usize::from(level)])
    }

    fn order(&self) -> Result<Order, String> {
        let count = self.names.len();
        if (1..count).all(|level| self.leq[level - 1][level]) {
            return Ok(Order::Linear);
        }
        let leq = |a: Level, b: Level| self.leq[usize::from(a)][usize::from(b)];
        let lack =
            |a, b, bound| format!("{} and {} have no {bound}", self.quoted(a), self.quoted(b));
        let meet = Square::try_from_fn(count, |a, b| {
            let mut below = (0..=a.min(b)).rev().filter(|&c| leq(c, a) && leq(c, b));
            let greatest = below.next().filter(|&first| below.all(|c| leq(c, first)));
            greatest.ok_or_else(|| lack(a, b, "greatest lower bound"))
        })?;
        let join = Square::try_from_fn(count, |a, b| {
            let mut above = (a.max(b)..count as Level).filter(|&c| leq(a, c) && leq(b, c));
            let least = above.next().filter(|&first| above.all(|c| leq(first, c)));
            least.ok_or_else(|| lack(a, b, "least upper bound"))
        })?;
        Ok(Order::Partial { meet, join })
    }

    fn product<S: AsRef<str>>(&self, table: &[impl AsRef<[S]>]) -> Result<Square, String> {
        let count = self.names.len();
        if table.len() != count {
            return Err(format!("it has {} rows, not {count}", table.len()));
        }
        if let Some(at) = table.iter().position(|row| row.as_ref().len() != count) {
            return Err(format!("row {at} has {} entries, not {count}", table[at].as_ref().len()));
        }
        Square::try_from_fn(count, |a, b| {
            let [row, column] = [a, b].map_both(|level| self.listed_at[usize::from(level)]);
            let name = table[row].as_ref()[column].as_ref();
            let level = self.names.get_index_of(name).ok_or_else(|| not_an_element(name))?;
            Ok(level as Level)
        })
    }
}

fn not_an_element(name: &str) -> String {
    format!("{name:?} is not among the elements")
}

impl ResiduatedLattice for FiniteLattice {
    const HAS_OWN_ENGINE: bool = false;

    type Value = Element;

    fn zero(&self) -> Element {
        self.element(0)
    }

    fn one(&self) -> Element {
        self.element(self.tables.top())
    }

    fn meet(&self, a: &Element, b: &Element) -> Element {
        self.element(self.tables.order.meet(self.level(a), self.level(b)))
    }

    fn join(&self, a: &Element, b: &Element) -> Element {
        self.element(self.tables.order.join(self.level(a), self.level(b)))
    }

    fn multiply(&self, a: &Element, b: &Element) -> Element {
        self.element(self.tables.product.at(self.level(a), self.level(b)))
    }

    fn residuum(&self, a: &Element, b: &Element) -> Element {
        self.element(self.tables.residuum.at(self.level(a), self.level(b)))
    }

    fn leq(&self, a: &Element, b: &Element) -> bool {
        self.tables.order.leq(self.level(a), self.level(b))
    }

    /// `¬a` if that undoes itself, and else in a chain the element that lies as far from the other end.
    fn complement(&self, a: &Element) -> Option<Element> {
        let (Tables { order, residuum, .. }, top) = (&*self.tables, self.tables.top());
        let negation = |level| residuum.at(level, 0);
        if (0..=top).all(|level| negation(negation(level)) == level) {
            return Some(self.negation(a));
        }
        (*order == Order::Linear).then(|| self.element(top - self.level(a)))
    }

    fn contains(&self, value: &Element) -> bool {
        self.find(value).is_some()
    }

    /// Reads a name, and only that.
    fn parse_degree(&self, text: &str) -> Result<Element, DegreeError> {
        let level = self.names.get_index_of(text.trim());
        let level = level.ok_or_else(|| DegreeError::new(text, DegreeFault::NotInLattice))?;
        Ok(self.element(level as Level))
    }

    fn structure(&self) -> Structure<Element> {
        let (there, back) = (self.clone(), self.clone());
        let levels = Codec::new(move |value| there.level(value), move |level| back.element(level));
        Structure::of(Form::Tabulated(levels, self.tables.clone()))
    }
}

impl PartialEq for FiniteLattice {
    fn eq(&self, other: &Self) -> bool {
        self.names.iter().eq(other.names.iter()) && self.tables == other.tables
    }
}

impl Eq for FiniteLattice {}

impl fmt::Debug for FiniteLattice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FiniteLattice").field("elements", &self.names).finish_non_exhaustive()
    }
}

impl Element {
    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl From<&str> for Element {
    fn from(name: &str) -> Self {
        Self { name: name.into(), hint: 0 }
    }
}

impl From<&Self> for Element {
    fn from(element: &Self) -> Self {
        element.clone()
    }
}

impl PartialEq for Element {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Element {}

impl PartialEq<&str> for Element {
    fn eq(&self, name: &&str) -> bool {
        self.name() == *name
    }
}

impl Hash for Element {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.name, f)
    }
}

impl fmt::Debug for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
