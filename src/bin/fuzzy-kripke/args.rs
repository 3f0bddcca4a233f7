//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use fuzzy_kripke::io::{Columns, Format, Output, Rescale};
use fuzzy_kripke::{Degree, MoveDirection, RelationKind};

use crate::lattices::LatticeFlags;

/// Compares fuzzy Kripke models, and explains the degrees.
#[derive(Parser)]
#[command(name = "fuzzy-kripke", version)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub lattice: LatticeFlags,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    /// Print the degree of each related pair of states
    Compare(Compare),
    /// Score how alike the states of noisy models are
    Similar(Similar),
    /// Print which state of one model is which of another
    Align(Align),
    /// Print the degree of a formula at each state, its best states, or the evidence for one
    Eval(Eval),
    /// Print a formula that shows why a pair has no higher degree
    Explain(Explain),
    /// Print the model with equivalent states merged
    Minimize(Minimize),
    /// Print a random model
    Generate(Generate),
    /// Print a model in another format, or as a picture
    Convert(Convert),
}

#[derive(Args)]
pub(crate) struct Compare {
    /// A model file, or - for standard input
    pub left: PathBuf,
    /// Without it, LEFT is compared with itself
    pub right: Option<PathBuf>,
    /// Print only totals, as JSON
    #[arg(long, conflicts_with_all = ["pair", "to"])]
    pub summary: bool,
    /// Compute only this pair; may be repeated
    #[arg(long, num_args = 2, value_names = ["X", "U"], allow_hyphen_values = true)]
    pub pair: Vec<String>,
    /// Print one degree for the two models, from their initial states
    #[arg(long, conflicts_with_all = ["summary", "pair", "from", "top", "at_least", "within", "verify", "to"])]
    pub initial: bool,
    /// Print the degree to which RIGHT accepts all finite words that LEFT does
    #[arg(long, conflicts_with_all = ["initial", "summary", "pair", "from", "top", "at_least", "within", "verify", "to", "crisp", "relation", "direction"])]
    pub language: bool,
    #[command(flatten)]
    pub words: Words,
    /// Compute only the pairs of this left state; may be repeated
    #[arg(long, value_name = "X", allow_hyphen_values = true, conflicts_with_all = ["pair", "verify"])]
    pub from: Vec<String>,
    /// Print only the K best pairs of each left state, best first
    #[arg(long, value_name = "K", value_parser = count, conflicts_with_all = ["pair", "summary"])]
    pub top: Option<NonZeroUsize>,
    /// Print only the pairs of degree D or better
    #[arg(long, value_name = "D", conflicts_with = "pair")]
    pub at_least: Option<String>,
    /// Print each state with the first of its class: the states that are related both ways to degree D or better
    #[arg(long, value_name = "D", conflicts_with_all = ["right", "summary", "pair", "initial", "language", "from", "top", "at_least"])]
    pub classes: Option<String>,
    /// Allow the relation no degree but 0 and 1
    #[arg(long)]
    pub crisp: bool,
    /// Look only K moves ahead, or with --language at the words of at most K actions
    #[arg(long, value_name = "K")]
    pub depth: Option<usize>,
    /// Stay within this relation, of `left right degree` lines; other pairs are 0
    #[arg(long, value_name = "FILE")]
    pub within: Option<PathBuf>,
    /// Also check the result against the definition
    #[arg(long, conflicts_with_all = ["pair", "depth"])]
    pub verify: bool,
    #[command(flatten)]
    pub solving: Solving,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub writing: Writing,
}

#[derive(Args)]
pub(crate) struct Words {
    /// With --language: the meet of the inclusions both ways
    #[arg(long, requires = "language")]
    pub equal: bool,
    /// With --language: every state accepts, whatever its propositions
    #[arg(long, requires = "language")]
    pub traces: bool,
    /// With --language: the words of a BA file are finite, and not those of a Büchi automaton
    #[arg(long, requires = "language")]
    pub finite: bool,
}

#[derive(Args)]
pub(crate) struct Similar {
    /// A model file, or - for standard input
    pub left: PathBuf,
    /// Without it, LEFT is scored against itself
    pub right: Option<PathBuf>,
    /// Score how much of what the left state does the right one can do
    #[arg(long)]
    pub one_way: bool,
    /// Print only totals, as JSON
    #[arg(long, conflicts_with_all = ["pair", "to"])]
    pub summary: bool,
    /// Print only this pair; may be repeated
    #[arg(long, num_args = 2, value_names = ["X", "U"], allow_hyphen_values = true)]
    pub pair: Vec<String>,
    /// Score only the pairs of this left state; may be repeated
    #[arg(long, value_name = "X", allow_hyphen_values = true, conflicts_with = "pair")]
    pub from: Vec<String>,
    /// Print only the K best pairs of each left state, best first
    #[arg(long, value_name = "K", value_parser = count, conflicts_with_all = ["pair", "summary"])]
    pub top: Option<NonZeroUsize>,
    /// Print only the pairs that score S or more
    #[arg(long, value_name = "S", conflicts_with = "pair")]
    pub at_least: Option<Degree>,
    /// Look K moves ahead [default: 8]
    #[arg(long, value_name = "K")]
    pub depth: Option<usize>,
    #[command(flatten)]
    pub matching: Matching,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub writing: Writing,
}

#[derive(Args)]
pub(crate) struct Align {
    /// A model file, or - for standard input
    pub left: PathBuf,
    /// The other model
    pub right: PathBuf,
    /// Keep these pairs: two columns, what `align` prints, or a relation
    #[arg(long, value_name = "FILE")]
    pub known: Option<PathBuf>,
    /// Print up to K lines for each left state: its partner, and then the runners-up
    #[arg(long, value_name = "K", value_parser = count)]
    pub top: Option<NonZeroUsize>,
    /// The models name their actions differently; match them by the known pairs
    #[arg(long)]
    pub match_actions: bool,
    /// Write the pairs of the rival alignment to this file, as a relation; it is empty if there is no rival
    #[arg(long, value_name = "FILE")]
    pub rival: Option<PathBuf>,
    #[command(flatten)]
    pub matching: Matching,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub writing: Writing,
}

#[derive(Args)]
pub(crate) struct Matching {
    /// Which way transitions are followed
    #[arg(long, value_enum, default_value = "both")]
    pub direction: Direction,
    /// Stay within this relation, of `left right degree` lines; other pairs are 0
    #[arg(long, value_name = "FILE")]
    pub within: Option<PathBuf>,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Args)]
pub(crate) struct Eval {
    /// A model file, or - for standard input
    pub model: PathBuf,
    /// A formula such as '<r*>(p & 0.5 * q)', or - for standard input
    pub formula: String,
    /// Print only this state; may be repeated
    #[arg(long, value_name = "X", allow_hyphen_values = true, conflicts_with_all = ["top", "at_least"])]
    pub at: Vec<String>,
    /// Print only the K best states, best first
    #[arg(long, value_name = "K", value_parser = count)]
    pub top: Option<NonZeroUsize>,
    /// Print only the states of degree D or better
    #[arg(long, value_name = "D")]
    pub at_least: Option<String>,
    /// Write the part of the model that decides the degree at this state, and tell its steps
    #[arg(long, value_name = "X", allow_hyphen_values = true, conflicts_with_all = ["at", "top", "at_least"])]
    pub why: Option<String>,
    #[command(flatten)]
    pub budgets: Budgets,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub writing: Writing,
}

#[derive(Args)]
pub(crate) struct Explain {
    /// A model file, or - for standard input
    pub left: PathBuf,
    /// The other model
    pub right: PathBuf,
    /// A state of LEFT
    #[arg(required_unless_present_any = ["initial", "language"])]
    pub x: Option<String>,
    /// A state of RIGHT
    #[arg(required_unless_present_any = ["initial", "language"])]
    pub u: Option<String>,
    /// Explain the degree of the two models, from their initial states
    #[arg(long, conflicts_with_all = ["x", "u", "characteristic"])]
    pub initial: bool,
    /// Print a shortest word that shows why RIGHT accepts no more of what LEFT does
    #[arg(long, conflicts_with_all = ["x", "u", "characteristic", "initial", "relation", "direction"])]
    pub language: bool,
    #[command(flatten)]
    pub words: Words,
    /// Explain the K-th approximant, or with --language the words of at most K actions
    #[arg(long, value_name = "K")]
    pub depth: Option<usize>,
    /// Print the characteristic formula of X, which serves for every state of RIGHT
    #[arg(long, requires = "depth")]
    pub characteristic: bool,
    #[command(flatten)]
    pub solving: Solving,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct Minimize {
    /// A model file, or - for standard input
    pub model: PathBuf,
    /// Merge only crisply bisimilar states, which keeps the value of every formula that names no state
    #[arg(long, conflicts_with = "relation")]
    pub crisp: bool,
    /// Keep only what each finite word is worth from the initial states
    #[arg(long, conflicts_with_all = ["relation", "direction", "crisp", "map", "depth", "keep", "keep_from"])]
    pub language: bool,
    #[command(flatten)]
    pub words: Words,
    /// Keep only the formulas of modal depth at most K
    #[arg(long, value_name = "K", conflicts_with = "hide")]
    pub depth: Option<usize>,
    /// Keep the values of formulas only at this state; may be repeated
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub keep: Vec<String>,
    /// The same for the states of this file, which has a name on each line
    #[arg(long, value_name = "FILE")]
    pub keep_from: Option<PathBuf>,
    /// Write each state with the state that stands for it to this file
    #[arg(long, value_name = "FILE")]
    pub map: Option<PathBuf>,
    #[command(flatten)]
    pub solving: Solving,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub writing: Writing,
}

#[derive(Args)]
pub(crate) struct Generate {
    /// The number of states, n
    #[arg(long, default_value_t = 100)]
    pub states: usize,
    /// The number of transitions [default: 8n]
    #[arg(long)]
    pub transitions: Option<usize>,
    /// The number of nonzero labels [default: 3n]
    #[arg(long)]
    pub labels: Option<usize>,
    /// The number of positive degrees, l
    #[arg(long, default_value_t = 100)]
    pub degrees: u64,
    /// The number of propositions
    #[arg(long, default_value_t = 10)]
    pub propositions: usize,
    /// The number of actions
    #[arg(long, default_value_t = 10)]
    pub actions: usize,
    /// Allow no cycles but self-loops
    #[arg(long)]
    pub acyclic: bool,
    /// Move each degree by up to this many steps of 1/l, giving a noisy copy
    #[arg(long, default_value_t = 0, value_name = "STEPS")]
    pub noise: u64,
    /// The same seed gives the same model
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    #[command(flatten)]
    pub writing: Writing,
}

#[derive(Args)]
pub(crate) struct Convert {
    /// A model file, or - for standard input
    pub model: PathBuf,
    /// Name the states 0, 1, 2, …, as Aldebaran needs
    #[arg(long)]
    pub renumber: bool,
    /// Add a state NAME whose moves, by the action NAME, lead to the initial states
    #[arg(long, value_name = "NAME")]
    pub root: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub writing: Writing,
}

#[derive(Args)]
#[command(next_help_heading = "Solving")]
pub(crate) struct Solving {
    /// Which relation
    #[arg(long, short, value_enum, default_value = "directed")]
    pub relation: Relation,
    /// Which way transitions are followed
    #[arg(long, value_enum, default_value = "forward")]
    pub direction: Direction,
    /// Hide this action with any data, and tau; may be repeated
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    pub hide: Vec<String>,
    /// Floating-point product and Łukasiewicz treat a smaller loss as none [default: 1e-12]
    #[arg(long, value_name = "E")]
    pub tolerance: Option<f64>,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Args)]
#[command(next_help_heading = "Budgets")]
pub(crate) struct Budgets {
    /// Refuse work that needs more memory, such as 500M or 4G
    #[arg(long, value_name = "BYTES", value_parser = bytes)]
    pub memory: Option<u64>,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Reading {
    /// Whether the models serve a question about words that were not said to be finite.
    #[arg(skip)]
    pub is_for_words: bool,
    /// Whether two models keep a scale each, as their weights are only ranked against each other.
    #[arg(skip)]
    pub are_scaled_apart: bool,
    /// The format of the input [default: by extension, then by content]
    #[arg(long, value_parser = formats())]
    pub format: Option<Format>,
    /// A table's columns, in order (source,_,target,degree) or by heading (source=S,target=O)
    #[arg(long, value_name = "LIST")]
    pub columns: Option<Columns>,
    /// What parts the cells: one character, space or tab [default: by content]
    #[arg(long, value_name = "CHARACTER", value_parser = separator, allow_hyphen_values = true)]
    pub separator: Option<char>,
    /// Add each transition in the other direction too
    #[arg(long)]
    pub undirected: bool,
    /// Rename an action in each model, as in i=tau; may be repeated
    #[arg(long, value_name = "OLD=NEW", value_parser = renaming, allow_hyphen_values = true)]
    pub rename: Vec<Renaming>,
    /// Read a negative weight of the action or proposition A as one of -A
    #[arg(long)]
    pub signed: bool,
    /// What two degrees for one entry mean; sum adds the weights of an edge, or counts its rows
    #[arg(long, value_enum, default_value = "refuse")]
    pub duplicates: DuplicatePolicy,
    /// What becomes of an edge whose degree is empty, NA or nan, or 0 in a full matrix of costs
    #[arg(long, value_enum)]
    pub missing: Option<MissingPolicy>,
    /// Name the states of GraphML by this attribute of its nodes [default: by their ids]
    #[arg(long, value_name = "ATTRIBUTE")]
    pub names: Option<String>,
    /// Map the weights of transitions into [0, 1]: max, HIGH or LOW..HIGH
    #[arg(long, value_name = "SCALE", allow_hyphen_values = true)]
    pub rescale: Option<Rescale>,
    /// The encoding of each file that is not UTF-8 and does not name its own, such as windows-1250
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// A table of state, proposition and degree; with two models, give one for each
    #[arg(long, value_name = "FILE")]
    pub propositions: Vec<PathBuf>,
    /// Take the initial states from this proposition; a model that is written has it back
    #[arg(long, value_name = "NAME")]
    pub initial_from: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Writing")]
pub(crate) struct Writing {
    /// Write this file, in the format of its extension, and not standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The format of the output; dot draws a model, and svg a relation
    #[arg(long, value_parser = outputs(), value_name = "FORMAT")]
    pub to: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Relation {
    Directed,
    Simulation,
    Bisimulation,
}

impl From<Relation> for RelationKind {
    fn from(relation: Relation) -> Self {
        match relation {
            Relation::Directed => Self::DirectedSimulation,
            Relation::Simulation => Self::Simulation,
            Relation::Bisimulation => Self::Bisimulation,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Direction {
    Forward,
    Backward,
    Both,
}

impl From<Direction> for MoveDirection {
    fn from(direction: Direction) -> Self {
        match direction {
            Direction::Forward => Self::Forward,
            Direction::Backward => Self::Backward,
            Direction::Both => Self::Both,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum MissingPolicy {
    Skip,
    Top,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum DuplicatePolicy {
    Refuse,
    Max,
    Sum,
}

fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::names()).try_map(|name| name.parse::<Format>())
}

/// Matrix Market is only read.
fn outputs() -> PossibleValuesParser {
    PossibleValuesParser::new(
        Output::names().filter(|name| name.parse().ok() != Some(Format::MatrixMarket)),
    )
}

#[derive(Clone)]
pub(crate) struct Renaming {
    pub old: String,
    pub new: String,
}

/// The last `=` parts the names, as a label such as `set(x=1)` may have one.
fn renaming(text: &str) -> Result<Renaming, &'static str> {
    match text.rsplit_once('=') {
        Some((old, new)) if !old.is_empty() && !new.is_empty() => {
            Ok(Renaming { old: old.into(), new: new.into() })
        }
        _ => Err("expected two names, as in i=tau"),
    }
}

fn count(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a whole number, at least 1")
}

fn separator(text: &str) -> Result<char, &'static str> {
    match text {
        "space" => Ok(' '),
        "tab" | "\\t" => Ok('\t'),
        _ => text.parse().map_err(|_| "expected one character, space or tab"),
    }
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    let text = text.to_uppercase();
    let text = text.trim_end_matches('B');
    let units = [("K", 1e3), ("M", 1e6), ("G", 1e9), ("T", 1e12), ("", 1.0)];
    let size = units
        .iter()
        .find_map(|(unit, size)| Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * size));
    size.filter(|&size| size >= 0.0)
        .map(|size| size as u64)
        .ok_or("expected a size such as 500M or 4G")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds")
}
