//! To what degree does that state do all that this one does, and why not more?
//!
//! A fuzzy Kripke model is a labelled graph whose edges and labels hold to a degree in a residuated
//! lattice. This crate computes the greatest fuzzy directed simulation, simulation or bisimulation
//! between two such models, and explains each degree by a formula. It implements Linh Anh Nguyen's
//! *Fuzzy directed simulations for fuzzy modal logics over residuated lattices*.
//!
//! ```
//! use fuzzy_kripke::{KripkeModel, Lukasiewicz, Solver, greatest_directed_simulation};
//!
//! let m: KripkeModel<Lukasiewicz> = "shop parcel order 0.9\nparcel fast 0.8".parse()?;
//! let m2 = KripkeModel::builder(Lukasiewicz)
//!     .transition("depot", "order", "van", 0.8)
//!     .label("van", "fast", 0.7)
//!     .build()?;
//!
//! let z = greatest_directed_simulation::<Lukasiewicz>(&m, &m2)?;
//! assert_eq!(z.get("shop", "depot")?, 0.8);
//!
//! let why = Solver::new().explain(&m, &m2, "shop", "depot")?;
//! assert_eq!(why.formula().to_string(), "<order>fast");
//! # Ok::<(), fuzzy_kripke::Error>(())
//! ```
//!
//! | to | see |
//! | --- | --- |
//! | build or read a model | [`KripkeModel`], [`RandomModel`], and the module `io` |
//! | choose or write a lattice | [`Godel`], [`Product`], [`Lukasiewicz`], [`Archimedean`], [`Costs`], [`FiniteLattice`], [`ResiduatedLattice`] |
//! | compare, explain, check or minimise | [`Solver`], [`FuzzyRelation`] |
//! | compare two whole systems, or find a state's best matches | [`Solver::compare_models`], [`Solver::compare_rows`] |
//! | look backwards, or reduce an automaton | [`MoveDirection`], [`Solver::minimize_language`] |
//! | hide actions, compare languages, or keep only some states | [`Solver::hide`], [`Solver::compare_languages`], [`Solver::minimize_for`] |
//! | rank states or align networks in noisy data | [`similar`], [`align`], [`Matcher`] |
//! | check a temporal property or query a graph, and see why | [`Formula`], [`Program`], [`Solver::evaluate`], [`Evidence`] |
//! | build a system from its rules | [`KripkeModel::explore`] |
//! | solve a minimax net | [`MinimaxNet`], [`greatest_marking`], [`least_marking`] |
//!
//! The module [`manual`] has the manual; start with [choosing](manual::choosing).
//!
//! | feature | adds | default |
//! | --- | --- | --- |
//! | `parallel` | threads, through rayon | yes |
//! | `io` | files: tables, matrices, Aldebaran, BA, Matrix Market, encodings and safe writing | yes |
//! | `gzip` | compressed files | no |
//! | `graphml` | GraphML files | no |
//! | `json` | JSON files | no |
//! | `serde` | `Serialize` and a validating `Deserialize` | no |
//! | `petgraph` | conversion to and from its graphs | no |
//! | `sysinfo` | the free memory of macOS, Windows and FreeBSD | no |
//! | `cli` | the `fuzzy-kripke` program | no |

mod action;
mod control;
mod door;
mod engine;
mod error;
mod fuzzy;
mod interop;
#[cfg(feature = "io")]
pub mod io;
mod kind;
mod lattice;
mod logic;
mod matching;
mod message;
mod model;
mod net;
mod pair;
mod picture;
mod question;
mod refinement;
mod settings;
mod short_calls;
mod simulation;
mod solver;
mod text;
mod util;
mod view;

pub use control::Progress;
pub use error::{DegreeError, DegreeFault, Error, InputFault, LatticeFault, Law, Place, Result};
pub use fuzzy::{Domain, FuzzyRelation, FuzzySet, StateId, StateKey, Summary, Ties};
pub use kind::{Condition, MoveDirection, RelationKind, Violation};
pub use lattice::{
    AnyExact, AnyFloating, Archimedean, Boolean, Cost, Costs, Degree, DegreePair, DirectProduct,
    Element, ExactGodel, ExactLukasiewicz, ExactProduct, FiniteChain, FiniteLattice, Godel,
    IntoDegree, LawViolation, Lukasiewicz, NamedLattice, NilpotentMinimum, OrdinalSum, Product,
    Rational, ResiduatedLattice, Structure, check_laws,
};
pub use logic::{Evidence, Formula, FormulaPart, Hop, Program};
pub use matching::{ActionMatch, Alignment, Dispute, Match, Matcher, Rival, Scores};
pub use message::{Advice, Message, Remedy};
pub use model::{Duplicates, KripkeModel, ModelBuilder, RandomModel, Rules};
pub use net::{Marking, MaxNode, MinNode, MinimaxNet, NetBuilder};
pub use short_calls::{
    align, check_bisimulation, check_directed_simulation, check_simulation, greatest_bisimulation,
    greatest_directed_simulation, greatest_marking, greatest_simulation, least_marking, similar,
};
pub use simulation::explain::{Explanation, Step};
pub use simulation::flatness::Flatness;
pub use simulation::inclusion::Inclusion;
pub use simulation::minimize::{Minimized, crisp_quotient};
pub use solver::Solver;

#[cfg(any(doc, all(doctest, feature = "io")))]
pub mod manual;

// The engine's own tests use the same helpers as the tests of the public interface.
#[cfg(test)]
extern crate self as fuzzy_kripke;
#[cfg(test)]
#[allow(dead_code, reason = "some helpers serve only those")]
#[path = "../tests/suite/common/mod.rs"]
mod common;
