//! The manual. Its pages are the files of the crate's `docs/` folder, and hold no code to call.

/// The first definition of a link wins, so those here lead to the pages in place of the files.
macro_rules! pages {
    ($($name:ident: $summary:literal,)*) => {$(
        #[doc = $summary]
        ///
        /// [choosing]: crate::manual::choosing
        /// [formats]: crate::manual::formats
        /// [formulas]: crate::manual::formulas
        /// [lattices]: crate::manual::lattices
        /// [matching]: crate::manual::matching
        /// [numbers]: crate::manual::numbers
        /// [paper]: crate::manual::paper
        /// [program]: crate::manual::program
        /// [queries]: crate::manual::queries
        /// [questions]: crate::manual::questions
        /// [temporal]: crate::manual::temporal
        ///
        #[doc = include_str!(concat!("../docs/", stringify!($name), ".md"))]
        pub mod $name {}
    )*};
}

pages! {
    choosing: "A guarantee or a ranking, which relation and lattice, and which call.",
    questions: "Two systems, directions, hidden steps, languages, best matches and smaller models.",
    matching: "Scores and alignments, for noisy data.",
    data: "From edges and matrices in memory to a model, and back.",
    lattices: "Which kind of lattice is yours, and writing your own.",
    formulas: "Fuzzy PDL, explanations and minimisation.",
    temporal: "Fixpoints, CTL, their evidence, and systems from rules.",
    queries: "Queries from a named state, and their best answers.",
    formats: "Files and limits.",
    numbers: "Exactness and tolerance.",
    program: "The command line.",
    paper: "Each result of the paper, with its type and its test.",
}

/// Runs the examples of the README as tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
