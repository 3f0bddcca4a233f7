//! The one way from a caller's lattice to the crate's algorithms, and back.
//!
//! ```text
//!                    Door                        Scale
//! KripkeModel<L>    ──────▶    GivenModel       ──────▶    Model
//! any type of degree           grades that can be          grades that can also
//!                              compared, met and joined    be multiplied
//! ```
//!
//! What lies behind the [`Door`] is compiled once for all lattices, but for the work list of an
//! [`OwnEngine`]. An algorithm that multiplies or divides degrees
//! takes a [`Model`], and the only source of one is a [`Scale`]. So no algorithm can forget the scale
//! that a generator needs.

mod entries;
mod laws;
mod pricing;
mod scale;
mod sum;
mod unscaled;

use std::any::Any;
use std::sync::Arc;

use entries::{Packing, Unpacking};
pub(crate) use laws::SPOTS;
pub(crate) use scale::{Purpose, Scale};
pub(crate) use unscaled::Unscaled;

use crate::engine::OwnEngine;
use crate::error::Result;
use crate::fuzzy::{Entries, FuzzyRelation};
use crate::lattice::grade::{Grade, Grades, Packed};
use crate::lattice::structure::declaration::spot_check;
use crate::lattice::{ResiduatedLattice, same_lattice};
use crate::model::{KripkeModel, Operands};
use crate::util::memory;

/// A model with the degrees that its caller gave it.
pub(crate) type GivenModel = KripkeModel<Unscaled>;

/// A model whose degrees can be computed with.
pub(crate) type Model = KripkeModel<Grades>;

/// Turns the degrees of one question into grades, and those of its result back.
pub(crate) struct Door<L> {
    packed: Arc<Packed<L>>,
    unscaled: Unscaled,
}

impl<L: ResiduatedLattice> Door<L> {
    pub fn new(lattice: &L) -> Self {
        let packed = Packed::new(lattice.clone());
        let checked = packed.clone();
        let check = move |grades: &[Grade]| {
            let degree = |at: usize| checked.unpack(&grades[at]).into_owned();
            spot_check(checked.lattice(), grades.len(), &degree)
        };
        let engine: Option<Arc<dyn Any + Send + Sync>> =
            if L::HAS_OWN_ENGINE { Some(Arc::new(OwnEngine::of(packed.clone()))) } else { None };
        let grades = Grades::of(&packed).with_origin(Arc::new(check), engine);
        let spelled = packed.clone();
        let spell = Arc::new(move |grade: &Grade| spelled.unpack(grade).to_string());
        let own = packed.clone();
        let complement = Arc::new(move |grade: &Grade| {
            own.lattice().complement(&own.unpack(grade)).map(|rest| own.pack(rest))
        });
        Self { packed, unscaled: Unscaled { grades, spell, complement } }
    }

    /// The door for a question about two models, and those behind it.
    pub fn with_models(
        left: &KripkeModel<L>,
        right: &KripkeModel<L>,
    ) -> Result<(Self, Operands<Unscaled>)> {
        same_lattice(left.lattice(), right.lattice())?;
        let door = Self::new(left.lattice());
        let right = (!std::ptr::eq(left, right)).then(|| door.pack_model(right));
        let models = Operands::new(door.pack_model(left), right);
        door.unscaled.check_laws(&[&models.left().degrees, &models.right().degrees])?;
        Ok((door, models))
    }

    /// The caller's lattice.
    pub fn outer(&self) -> &L {
        self.packed.lattice()
    }

    pub fn lattice(&self) -> &Unscaled {
        &self.unscaled
    }

    pub fn pack(&self, degree: &L::Value) -> Grade {
        self.packed.pack(degree.clone())
    }

    pub fn unpack(&self, grade: &Grade) -> L::Value {
        memory::spend(grade.heap_bytes());
        self.packed.unpack(grade).into_owned()
    }

    pub fn pack_all(&self, degrees: &[L::Value]) -> Vec<Grade> {
        degrees.iter().map(|degree| self.pack(degree)).collect()
    }

    pub fn unpack_all(&self, grades: &[Grade]) -> Vec<L::Value> {
        grades.iter().map(|grade| self.unpack(grade)).collect()
    }

    pub fn pack_model(&self, model: &KripkeModel<L>) -> GivenModel {
        model.with_degrees(self.unscaled.clone(), self.pack_all(&model.degrees))
    }

    pub fn unpack_model(&self, model: &GivenModel) -> KripkeModel<L> {
        model.with_degrees(self.packed.lattice().clone(), self.unpack_all(&model.degrees))
    }

    /// Nothing is copied: a degree is packed when it is read.
    pub fn pack_relation(&self, relation: &FuzzyRelation<L>) -> Result<FuzzyRelation<Unscaled>> {
        same_lattice(self.packed.lattice(), relation.lattice())?;
        let entries = Packing { degrees: relation.entries().clone(), packed: self.packed.clone() };
        Ok(relation.with_entries(self.unscaled.clone(), Arc::new(entries)))
    }

    /// Nothing is copied: a grade is unpacked when it is read.
    pub fn unpack_relation(&self, relation: &FuzzyRelation<Unscaled>) -> FuzzyRelation<L> {
        let grades = relation.entries();
        if let Some(levels) = grades.levels() {
            return relation
                .with_entries(self.outer().clone(), Arc::new(levels.map(|it| self.unpack(it))));
        }
        let own = grades.unpacked().and_then(<dyn Any>::downcast_ref::<Arc<dyn Entries<L::Value>>>);
        let entries = own.cloned().unwrap_or_else(|| {
            Arc::new(Unpacking { grades: grades.clone(), packed: self.packed.clone() })
        });
        relation.with_entries(self.packed.lattice().clone(), entries)
    }
}
