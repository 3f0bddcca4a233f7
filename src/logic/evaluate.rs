//! The values of the gates of a circuit, in the order of its plan.

use super::circuit::Gate;
use super::fixpoint::{Fixpoints, Solution};
use super::frame::{EVALUATING, Frame, Modality, WORK};
use super::plan::{Extent, Keeps, Plan};
use super::subject::Subject;
use crate::control::Pulse;
use crate::door::Scale;
use crate::error::{Error, Result};
use crate::fuzzy::{Column, StateIndex, joined};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::util::groups::Groups;
use crate::util::memory::Growth;

/// An anchored gate is stored for all states once it has one in so many, so that it is read without a search.
const DENSE_FROM: usize = 16;

pub(super) struct Evaluation<'a> {
    pub frame: Frame<'a>,
    pub subject: &'a Subject<'a>,
    pub scale: &'a Scale,
    pub gates: &'a [Gate],
    pub plan: &'a Plan,
    /// The values of each gate that is not probed, while they are needed.
    columns: Vec<Option<Column<Grade>>>,
    /// The [causes](Solution::gates) of the gates of fixpoints, if the plan keeps them.
    pub causes: foldhash::HashMap<usize, Column<u32>>,
    pub has_underflowed: bool,
    /// The bytes of the `columns`, and of the incoming moves if they were listed for this formula.
    held: usize,
    growth: Growth,
}

impl<'a> Evaluation<'a> {
    pub fn new(
        frame: Frame<'a>,
        subject: &'a Subject<'a>,
        scale: &'a Scale,
        gates: &'a [Gate],
        plan: &'a Plan,
    ) -> Self {
        Self {
            frame,
            subject,
            scale,
            gates,
            plan,
            columns: vec![None; gates.len()],
            causes: Default::default(),
            has_underflowed: false,
            held: 0,
            growth: frame.settings.control.growth(EVALUATING),
        }
    }

    pub fn run(&mut self) -> Result<()> {
        let Self { frame, subject, gates, plan, .. } = *self;
        let is_complement = |gate: &Gate| matches!(gate, Gate::Complement(_));
        if gates.iter().any(is_complement)
            && subject.lattice.complement(&subject.lattice.one()).is_none()
        {
            let reason = format!("{:?} has no negation `~` that undoes itself", subject.lattice);
            return Err(Error::invalid("formula", reason));
        }
        let looks_back = |(at, gate): (usize, &Gate)| {
            let Gate::Step(_, stride, _) = gate else { return false };
            let is_spread = plan.extents[at] == Extent::Anchored;
            plan.blocks[plan.block_of[at]].len() > 1 || stride.is_converse != is_spread
        };
        if gates.iter().enumerate().any(looks_back) {
            self.held = frame.graph.incoming_bytes();
        }
        let expiring =
            Groups::collect(plan.blocks.len() + 1, plan.last_read.iter().copied().zip(0..));
        let mut pulse = frame.settings.control.pulse();
        for (at, block) in plan.blocks.iter().enumerate() {
            self.run_block(block, &mut pulse)?;
            expiring[at].iter().for_each(|&gate| self.store(gate, None));
        }
        Ok(())
    }

    /// Evaluates again with `state` in the place of the state of the gate `anchor`. The plan must keep its values.
    pub fn move_anchor(&mut self, anchor: usize, state: StateIndex) -> Result<()> {
        let (plan, mut pulse) = (self.plan, self.frame.settings.control.silent_pulse());
        self.store(anchor, Some(self.anchored(vec![(state, self.frame.lattice.one())])));
        let is_moved =
            |block: &&[usize]| plan.extents[block[0]] == Extent::Anchored && block[0] != anchor;
        plan.blocks.iter().filter(is_moved).try_for_each(|block| self.run_block(block, &mut pulse))
    }

    /// The values of the whole formula, out of the scale.
    pub fn result(&mut self) -> Column<Grade> {
        let values = self.columns[0].take();
        let values = values.unwrap_or_else(|| Column::constant(self.at(0, StateIndex::default())));
        if self.scale.is_own() { values } else { values.map(|it| self.scale.lower(it.clone())) }
    }

    fn store(&mut self, gate: usize, column: Option<Column<Grade>>) {
        let bytes = |column: &Option<Column<Grade>>| {
            column.as_ref().map_or(0, |column| column.stored() * size_of::<(StateIndex, Grade)>())
        };
        self.held = self.held + bytes(&column) - bytes(&self.columns[gate]);
        self.columns[gate] = column;
    }

    fn run_block(&mut self, block: &[usize], pulse: &mut Pulse<'_>) -> Result<()> {
        let (frame, gate) = (self.frame, block[0]);
        let (extent, states) = (self.plan.extents[gate], frame.graph.len());
        if block.len() > 1 || self.gates[gate].inputs().contains(&gate) {
            return self.run_fixpoints(block, pulse);
        }
        let column = match extent {
            Extent::Probed => return Ok(()),
            Extent::Anchored => self.spread(gate, pulse)?,
            Extent::Everywhere => {
                self.growth.reach(self.held + states * size_of::<Grade>())?;
                let work = WORK * (1 + frame.graph.moves.items().len() / states) as u64;
                let mut values = Vec::with_capacity(states);
                for x in frame.states() {
                    pulse.beat(work, x.index(), states)?;
                    values.push(self.compute(gate, x));
                }
                Column::Dense(values)
            }
        };
        self.store(gate, Some(column));
        self.growth.reach(self.held)
    }

    fn run_fixpoints(&mut self, block: &[usize], pulse: &mut Pulse<'_>) -> Result<()> {
        let Self { frame, gates, plan, .. } = *self;
        let own = plan.block_of[block[0]];
        let seeds = (plan.extents[block[0]] == Extent::Anchored).then(|| {
            let joins = block.iter().filter(|&&gate| {
                !matches!(gates[gate], Gate::Merge(Modality::Box, _) | Gate::Weigh(..))
            });
            let inputs = joins.flat_map(|&gate| gates[gate].inputs());
            let outer = inputs.filter(|&&input| plan.block_of[input] != own);
            Vec::from_iter(outer.flat_map(|&input| self.support(input)).map(|entry| entry.0))
        });
        let outer = |gate, state| self.at(gate, state);
        let fixpoints = Fixpoints {
            frame,
            gates,
            block,
            outer: &outer,
            held: self.held,
            keeps_causes: plan.keeps == Keeps::Causes,
        };
        let Solution { gates: solved, has_underflowed } =
            fixpoints.solve(seeds.as_deref(), pulse)?;
        self.has_underflowed |= has_underflowed;
        for (gate, values, causes) in solved {
            self.causes.extend(causes.map(|causes| (gate, causes)));
            let values = match values {
                Column::Sparse { entries, .. } => self.anchored(entries),
                dense @ Column::Dense(_) => dense,
            };
            self.store(gate, Some(values));
        }
        Ok(())
    }

    /// The nonzero values of an anchored gate.
    pub fn support(&self, gate: usize) -> impl Iterator<Item = (StateIndex, &Grade)> {
        let column = self.columns[gate].as_ref().expect("an anchored gate is stored");
        column.support(self.frame.graph.len(), self.frame.lattice.zero())
    }

    /// The column that has the join of the `entries` of each state.
    fn anchored(&self, entries: Vec<(StateIndex, Grade)>) -> Column<Grade> {
        let (lattice, states) = (self.frame.lattice, self.frame.graph.len());
        if entries.len() * DENSE_FROM <= states {
            return Column::Sparse { rest: lattice.zero(), entries: joined(lattice, entries) };
        }
        let mut values = vec![lattice.zero(); states];
        entries.iter().for_each(|(x, it)| values[x.index()] = lattice.join(&values[x.index()], it));
        Column::Dense(values)
    }

    /// The values of an anchored gate, from the states at which its inputs are not 0.
    fn spread(&self, gate: usize, pulse: &mut Pulse<'_>) -> Result<Column<Grade>> {
        let (frame, lattice, mut entries) = (self.frame, self.frame.lattice, Vec::new());
        let mut growth = frame.settings.control.growth(EVALUATING).holding(self.held);
        let inputs = self.gates[gate].inputs().iter().copied();
        let mut anchors =
            Vec::from_iter(inputs.filter(|&it| self.plan.extents[it] == Extent::Anchored));
        match &self.gates[gate] {
            Gate::State(state) => entries.push((*state, lattice.one())),
            Gate::Given(at) => {
                let given = self.subject.given[*at].1.support(0, self.subject.lattice.zero());
                entries.extend(given.map(|(x, degree)| (x, self.scale.lift(degree))));
            }
            Gate::Merge(Modality::Box, _) | Gate::Weigh(..) => {
                let stored = |&input: &usize| self.columns[input].as_ref().map(Column::stored);
                anchors = Vec::from_iter(anchors.iter().copied().min_by_key(stored));
            }
            _ => {}
        }
        for (y, value) in anchors.into_iter().flat_map(|input| self.support(input)) {
            let before = entries.len();
            match &self.gates[gate] {
                Gate::Step(_, stride, _) => {
                    entries.extend(frame.moves(stride, y, true).map(|step| {
                        (step.state, lattice.multiply(&frame.degree(step.degree), value))
                    }))
                }
                _ => entries.push((y, self.compute(gate, y))),
            }
            pulse.beat(WORK * (1 + entries.len() - before) as u64, y.index(), frame.graph.len())?;
            growth.reach(self.held + size_of_val(&entries[..]))?;
        }
        Ok(self.anchored(entries))
    }

    #[inline(always)]
    pub fn at(&self, gate: usize, state: StateIndex) -> Grade {
        match &self.columns[gate] {
            Some(column) => column.get(state).clone(),
            None => self.compute(gate, state),
        }
    }

    /// The value of a gate at one state, from those of its inputs.
    fn compute(&self, gate: usize, x: StateIndex) -> Grade {
        let (frame, lattice) = (&self.frame, self.frame.lattice);
        match &self.gates[gate] {
            Gate::Constant(degree) => degree.clone(),
            Gate::Label(proposition) => {
                let degree = frame.graph.label(x, *proposition);
                degree.map_or_else(|| lattice.zero(), |degree| frame.degree(degree).into_owned())
            }
            Gate::Merge(modality, [a, b]) => {
                modality.merge(lattice, &self.at(*a, x), &self.at(*b, x))
            }
            Gate::Weigh(modality, [a, b]) => {
                modality.step(lattice, &self.at(*a, x), &self.at(*b, x))
            }
            Gate::Complement(input) => {
                let rest = self.subject.lattice.complement(&self.scale.lower(self.at(*input, x)));
                rest.map_or_else(|| lattice.zero(), |rest| self.scale.lift(&rest))
            }
            Gate::AtLeast(level, input) => {
                // A degree that was computed may fall short of its level by rounding alone.
                let (value, is_read) = (self.at(*input, x), self.gates[*input].inputs().is_empty());
                let is_short = match is_read || value == lattice.zero() {
                    true => !lattice.leq(level, &value),
                    false => frame.is_beyond(Modality::Diamond, level, &value),
                };
                if is_short { lattice.zero() } else { lattice.one() }
            }
            Gate::Step(modality, stride, input) => {
                frame.moves(stride, x, false).fold(modality.neutral(lattice), |so_far, step| {
                    let then = self.at(*input, step.state);
                    let offer = modality.step(lattice, &frame.degree(step.degree), &then);
                    modality.merge(lattice, &so_far, &offer)
                })
            }
            // This fixpoint makes no use of its variable.
            Gate::Fix(_, body) => self.at(*body, x),
            Gate::State(_) | Gate::Given(_) => unreachable!("it is stored"),
        }
    }
}
