//! The part of a model that decides the value of a formula, and its steps in words.

use std::fmt;

use super::circuit::Gate;
use super::dag::Dag;
use super::plan::Keeps;
use super::subject::Subject;
use super::support::{self, Support, Transition};
use crate::door::Door;
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::model::KripkeModel;
use crate::model::graph::Move;
use crate::settings::Settings;
use crate::text::word;
use crate::util::{IndexMap, IndexSet};

/// The most steps of a path or a cycle that are printed. Those in the middle are only counted.
const MOST_TOLD: usize = 60;

/// Why a formula has its degree at a state. It prints as the steps along which that degree comes.
///
/// ```
/// use fuzzy_kripke::{Godel, KripkeModel, Solver};
///
/// let model: KripkeModel<Godel> = "a b send 1\nb a lose 1\nb c pass 1\nc done 1".parse()?;
/// let why = Solver::new().evidence(&"AF done".parse()?, &model, "a")?;
/// assert_eq!(why.degree(), 0.0);
/// assert_eq!(why.model().to_string(), "a b send 1\nb a lose 1\n");
/// assert_eq!(why.cycle().len(), 2);
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Evidence<L: ResiduatedLattice> {
    state: String,
    degree: L::Value,
    model: KripkeModel<L>,
    path: Vec<Hop<L>>,
    cycle: Vec<Hop<L>>,
    /// The state and the proposition at which the path ends, with its degree there.
    ending: Option<(String, String, L::Value)>,
}

/// One step of [`Evidence`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hop<L: ResiduatedLattice> {
    /// The state that it leaves.
    pub from: String,
    /// The action of the transition.
    pub action: String,
    /// The state that it reaches.
    pub to: String,
    /// The degree of the transition.
    pub degree: L::Value,
    /// Whether it goes against the transition, which then leads from `to` to `from`.
    pub converse: bool,
}

impl<L: ResiduatedLattice> Evidence<L> {
    /// The degree of the formula at the state.
    pub fn degree(&self) -> L::Value {
        self.degree.clone()
    }

    /// Some states and transitions of the model, with all labels of those states. The formula has the same
    /// degree at the state here. It also has the states that the formula names, and no initial state.
    pub fn model(&self) -> &KripkeModel<L> {
        &self.model
    }

    /// The steps from the state to where the degree is decided, or to the [`cycle`](Self::cycle): a best path
    /// for a diamond, and a worst one for a box. Where the model branches, this is one of its ways.
    pub fn path(&self) -> &[Hop<L>] {
        &self.path
    }

    /// The steps that repeat for ever after the path, if it does not end.
    pub fn cycle(&self) -> &[Hop<L>] {
        &self.cycle
    }

    pub(super) fn find(
        door: &Door<L>,
        (model, subject): (&KripkeModel<L>, &Subject<'_>),
        formula: &Dag<Grade>,
        state: StateIndex,
        settings: &Settings,
    ) -> Result<Self> {
        let (Support { kept, line, cycle, end }, gates, [degree, last]) =
            subject.ask(formula, settings, Keeps::Causes, |evaluation| {
                let support = support::find(evaluation, state)?;
                let value =
                    |(gate, x)| door.unpack(&evaluation.scale.lower(evaluation.at(gate, x)));
                let values = [value((0, state)), value(support.end)];
                Ok((support, evaluation.gates.to_vec(), values))
            })?;
        let name = |x| model.states().name_of(x);
        let ends = kept.iter().flat_map(|&(source, step)| [source, step.state]);
        let named =
            gates.iter().filter_map(|gate| if let Gate::State(x) = gate { Some(*x) } else { None });
        let mut part = KripkeModel::builder(model.lattice().clone());
        for x in IndexSet::from_iter([state].into_iter().chain(ends).chain(named)) {
            part.state(name(x));
            let mut labels = IndexMap::default();
            let own = model.graph.labels[x.index()].iter();
            labels.extend(own.map(|it| {
                (model.proposition_name(it.proposition), model.degree(it.degree).clone())
            }));
            labels.extend(
                subject.given.iter().map(|(name, given)| (*name, door.unpack(given.get(x)))),
            );
            part.labels(labels.iter().map(|(proposition, degree)| (name(x), *proposition, degree)));
        }
        let action = |step: &Move| model.action_name(step.action);
        part.transitions(kept.iter().map(|(x, step)| {
            (name(*x), action(step), name(step.state), model.degree(step.degree))
        }));

        let hop = |((source, step), converse): (Transition, bool)| {
            let (from, to) = if converse { (step.state, source) } else { (source, step.state) };
            let (action, degree) = (action(&step).into(), model.degree(step.degree).clone());
            Hop { from: name(from).into(), action, to: name(to).into(), degree, converse }
        };
        let mut path = Vec::from_iter(line.into_iter().map(hop));
        let cycle = path.split_off(cycle.unwrap_or(path.len()));
        let proposition = match gates[end.0] {
            Gate::Label(proposition) => Some(model.proposition_name(proposition)),
            Gate::Given(at) => Some(subject.given[at].0),
            _ => None,
        };
        let ending = proposition.map(|proposition| (name(end.1).into(), proposition.into(), last));
        Ok(Self { state: name(state).into(), degree, model: part.build()?, path, cycle, ending })
    }
}

impl<L: ResiduatedLattice> fmt::Display for Hop<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [from, action, to] = [&self.from, &self.action, &self.to].map(|name| word(name));
        match self.converse {
            false => write!(f, "{from} moves by {action} to {to} ({})", self.degree),
            true => write!(f, "{from} is reached by {action} from {to} ({})", self.degree),
        }
    }
}

fn tell<L: ResiduatedLattice>(hops: &[Hop<L>], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let left_out = MOST_TOLD / 2..hops.len().saturating_sub(MOST_TOLD / 2);
    hops.iter().enumerate().try_for_each(|(at, hop)| match left_out.contains(&at) {
        false => writeln!(f, "  {hop}"),
        true if at == left_out.start => writeln!(f, "  … and {} more steps …", left_out.len()),
        true => Ok(()),
    })
}

impl<L: ResiduatedLattice> fmt::Display for Evidence<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "at {} the formula has degree {}", word(&self.state), self.degree)?;
        tell(&self.path, f)?;
        if !self.cycle.is_empty() {
            writeln!(f, "and then, for ever:")?;
            tell(&self.cycle, f)?;
        }
        if let Some((state, proposition, degree)) = &self.ending {
            writeln!(f, "  {} has {} ({degree})", word(state), word(proposition))?;
        }
        let told = self.path.iter().chain(&self.cycle).map(|hop| match hop.converse {
            false => (&hop.from, &hop.action, &hop.to),
            true => (&hop.to, &hop.action, &hop.from),
        });
        match self.model.transition_count() - IndexSet::from_iter(told).len() {
            0 if self.model.transition_count() == 0 && self.ending.is_none() => {
                writeln!(f, "no path from there gives it another degree")
            }
            0 => Ok(()),
            1 => writeln!(f, "it also rests on 1 transition beside these"),
            more => writeln!(f, "it also rests on {more} transitions beside these"),
        }
    }
}
