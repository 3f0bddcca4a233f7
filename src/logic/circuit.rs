//! A formula as equations between gates, each of which has a degree at every state.
//!
//! Programs are taken apart, so that a star is a fixpoint like any other: `⟨α*⟩φ` becomes `μX. φ ∨ ⟨α⟩X`.
//! A variable is a wire back to its fixpoint, so the fixpoints that depend on each other are the strongly
//! connected components. A fixpoint is numbered before everything within it.

use super::binding::open_nodes;
use super::dag::{Dag, NodeId};
use super::frame::Modality::{self, Diamond};
use super::frame::{EVALUATING, Stride};
use super::subject::Subject;
use super::term::{Op, Temporal};
use crate::action::goes_through;
use crate::door::Scale;
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::model::graph::{ActionId, PropositionId};
use crate::util::memory::Growth;

/// The most bytes that a gate takes, here and in the plan of an evaluation.
const GATE_BYTES: usize = 300;

/// A constructor with the gates that it reads. The first gate of a circuit is the whole formula.
#[derive(Clone)]
pub(crate) enum Gate {
    Constant(Grade),
    Label(PropositionId),
    State(StateIndex),
    /// A proposition of this call, by its position.
    Given(usize),
    /// A join or a meet.
    Merge(Modality, [usize; 2]),
    /// A product or an implication.
    Weigh(Modality, [usize; 2]),
    Complement(usize),
    AtLeast(Grade, usize),
    Step(Modality, Stride, usize),
    /// A least or a greatest fixpoint.
    Fix(Modality, usize),
}

impl Gate {
    pub fn inputs(&self) -> &[usize] {
        match self {
            Self::Constant(_) | Self::Label(_) | Self::State(_) | Self::Given(_) => &[],
            Self::Merge(_, inputs) | Self::Weigh(_, inputs) => inputs,
            Self::Complement(input)
            | Self::AtLeast(_, input)
            | Self::Step(.., input)
            | Self::Fix(_, input) => std::slice::from_ref(input),
        }
    }
}

/// What stands in a gate's place until its task is done.
const UNFINISHED: Gate = Gate::Given(usize::MAX);

/// The innermost fixpoint around a part, by its position in [`Compiler::scopes`].
type Scope = Option<usize>;

/// What a gate that has been numbered is to compute.
#[derive(Clone, Copy)]
enum Task {
    Formula(NodeId, Scope),
    /// A modality with its program, whether that is turned round, and the gate after it.
    Modal(Modality, NodeId, bool, usize),
}

struct Compiler<'a> {
    dag: &'a Dag<Grade>,
    subject: &'a Subject<'a>,
    scale: &'a Scale,
    is_open: Vec<bool>,
    /// For each node, whether it is an action or a union of such.
    is_union: Vec<bool>,
    /// The gate of each part without a free variable.
    closed: Vec<Option<usize>>,
    /// Each fixpoint with its variable, its gate and the one around it.
    scopes: Vec<(&'a str, usize, Scope)>,
    gates: Vec<Gate>,
    pending: Vec<(usize, Task)>,
}

/// The circuit of a formula whose variables have been checked.
pub(super) fn compile(dag: &Dag<Grade>, subject: &Subject<'_>, scale: &Scale) -> Result<Vec<Gate>> {
    let mut growth = Growth::new(EVALUATING, None);
    growth.reach(dag.len() * GATE_BYTES)?;
    let mut compiler = Compiler {
        dag,
        subject,
        scale,
        is_open: open_nodes(dag),
        is_union: dag.unions(),
        closed: vec![None; dag.len()],
        scopes: Vec::new(),
        gates: Vec::new(),
        pending: Vec::new(),
    };
    compiler.formula(dag.root(), None);
    while let Some((at, task)) = compiler.pending.pop() {
        growth.reach(compiler.gates.len() * GATE_BYTES)?;
        compiler.gates[at] = match task {
            Task::Formula(node, scope) => compiler.connective(at, node, scope)?,
            Task::Modal(modality, program, is_converse, then) => {
                compiler.modal(at, modality, program, is_converse, then)
            }
        };
    }
    Ok(compiler.gates)
}

impl<'a> Compiler<'a> {
    fn add(&mut self, gate: Gate) -> usize {
        self.gates.push(gate);
        self.gates.len() - 1
    }

    fn later(&mut self, task: Task) -> usize {
        self.pending.push((self.gates.len(), task));
        self.add(UNFINISHED)
    }

    fn formula(&mut self, node: NodeId, scope: Scope) -> usize {
        if let Op::Variable(name) = &self.dag[node].op {
            let around = |scope: Scope| scope.map(|at| self.scopes[at]);
            let mut scopes = std::iter::successors(around(scope), |inner| around(inner.2));
            return scopes.find(|scope| scope.0 == &**name).expect("every variable is bound").1;
        }
        let gate =
            self.closed[node.index()].unwrap_or_else(|| self.later(Task::Formula(node, scope)));
        self.closed[node.index()] = (!self.is_open[node.index()]).then_some(gate);
        gate
    }

    fn connective(&mut self, at: usize, node: NodeId, mut scope: Scope) -> Result<Gate> {
        let Self { dag, subject, scale, .. } = *self;
        let (op, args, zero) = (&dag[node].op, dag[node].args(), scale.lattice().zero());
        if let Op::Least(name) | Op::Greatest(name) = op {
            self.scopes.push((name, at, scope));
            scope = Some(self.scopes.len() - 1);
        }
        let mut inputs = [0; 2];
        for (input, &arg) in inputs.iter_mut().zip(args).filter(|it| !dag[*it.1].op.is_program()) {
            *input = self.formula(arg, scope);
        }
        let [first, second] = inputs;
        Ok(match op {
            Op::Constant(degree) => Gate::Constant(scale.lift(degree)),
            Op::Proposition(name) => {
                let given = subject.given.iter().rposition(|given| given.0 == &**name);
                let label = || subject.propositions.position(name).map(PropositionId::new);
                given
                    .map(Gate::Given)
                    .or_else(|| label().map(Gate::Label))
                    .unwrap_or(Gate::Constant(zero))
            }
            Op::State(name) => Gate::State(subject.states.index_of(&**name)?),
            Op::Scale(factor) => {
                Gate::Weigh(Diamond, [self.add(Gate::Constant(scale.lift(factor))), first])
            }
            Op::Not => Gate::Weigh(Modality::Box, [first, self.add(Gate::Constant(zero))]),
            Op::And => Gate::Merge(Modality::Box, inputs),
            Op::Or => Gate::Merge(Diamond, inputs),
            Op::Implies => Gate::Weigh(Modality::Box, inputs),
            Op::Times => Gate::Weigh(Diamond, inputs),
            Op::Complement => Gate::Complement(first),
            Op::AtLeast(level) => Gate::AtLeast(scale.lift(level), first),
            Op::Diamond => self.modal(at, Diamond, args[0], false, second),
            Op::Box => self.modal(at, Modality::Box, args[0], false, second),
            Op::Least(_) => Gate::Fix(Diamond, first),
            Op::Greatest(_) => Gate::Fix(Modality::Box, first),
            Op::Temporal(temporal) => self.temporal(at, *temporal, inputs),
            _ => unreachable!("a variable or a program has no gate of its own"),
        })
    }

    /// The fixpoint that an operator of CTL stands for. A path ends where there is no move.
    fn temporal(&mut self, at: usize, temporal: Temporal, [first, second]: [usize; 2]) -> Gate {
        use Temporal::{Always, Inevitably, InevitablyUntil, PossiblyAlways};
        let any = Stride { actions: Vec::new(), is_negated: true, is_converse: false };
        let is_universal = matches!(temporal, Always | Inevitably | InevitablyUntil);
        let paths = if is_universal { Modality::Box } else { Diamond };
        let extreme =
            if matches!(temporal, Always | PossiblyAlways) { Modality::Box } else { Diamond };
        let mut next = self.add(Gate::Step(paths, any.clone(), at));
        if paths != extreme {
            let end = self.add(Gate::Constant(paths.neutral(self.scale.lattice())));
            let has_moves = self.add(Gate::Step(extreme, any, end));
            next = self.add(Gate::Merge(paths, [next, has_moves]));
        }
        let inputs = match temporal.is_until() {
            true => [second, self.add(Gate::Merge(Modality::Box, [first, next]))],
            false => [first, next],
        };
        Gate::Fix(extreme, self.add(Gate::Merge(extreme, inputs)))
    }

    fn modal(
        &mut self,
        at: usize,
        modality: Modality,
        mut program: NodeId,
        mut is_converse: bool,
        then: usize,
    ) -> Gate {
        let dag = self.dag;
        while matches!(dag[program].op, Op::Converse) {
            (program, is_converse) = (dag[program].args()[0], !is_converse);
        }
        let args = dag[program].args();
        let part = |nth: usize, then| Task::Modal(modality, args[nth], is_converse, then);
        let step = |actions, is_negated| {
            Gate::Step(modality, Stride { actions, is_negated, is_converse }, then)
        };
        match &dag[program].op {
            _ if self.is_union[program.index()] => step(self.actions(program), false),
            Op::AnyAction => step(Vec::new(), true),
            Op::Other => step(self.actions(args[0]), true),
            Op::Test => Gate::Weigh(modality, [self.formula(args[0], None), then]),
            Op::Choice => {
                Gate::Merge(modality, [self.later(part(0, then)), self.later(part(1, then))])
            }
            Op::Sequence => {
                let rest = self.later(part(usize::from(!is_converse), then));
                self.pending.push((at, part(usize::from(is_converse), rest)));
                UNFINISHED
            }
            op => {
                debug_assert!(matches!(op, Op::Star));
                let again = self.later(part(0, at));
                Gate::Fix(modality, self.add(Gate::Merge(modality, [then, again])))
            }
        }
    }

    /// The actions of the model that a union names.
    fn actions(&self, union: NodeId) -> Vec<ActionId> {
        let (names, mut found, mut pending) = (self.subject.actions, Vec::new(), vec![union]);
        while let Some(node) = pending.pop() {
            match &self.dag[node].op {
                Op::Action(name) => found.extend(names.position(name)),
                Op::Call(gate) => {
                    found.extend((0..names.len()).filter(|&at| goes_through(&names[at], gate)))
                }
                _ => pending.extend(self.dag[node].args()),
            }
        }
        found.sort_unstable();
        found.dedup();
        found.into_iter().map(ActionId::new).collect()
    }
}
