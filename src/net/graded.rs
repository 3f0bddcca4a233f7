//! Nets and their markings behind the [door](crate::door).

use std::sync::Arc;

use super::from_models::wire;
use crate::door::{GivenModel, Purpose, Scale, Unscaled};
use crate::engine;
use crate::engine::wiring::{Edges, Wiring};
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::kind::RelationKind;
use crate::lattice::grade::{Grade, Grades};
use crate::lattice::structure::rounding::{Allowance, Towards};
use crate::lattice::{DEFAULT_TOLERANCE, ResiduatedLattice};
use crate::logic::{Fixpoints, Frame, Gate, Modality, Stride};
use crate::model::graph::{ActionId, DegreeId, Graph, Move};
use crate::settings::Settings;
use crate::util::both::Both;
use crate::util::groups::Groups;

/// A grade for each node.
#[derive(Clone)]
pub(super) struct Marks {
    pub min: Vec<Grade>,
    pub max: Vec<Grade>,
}

impl Marks {
    fn map(self, convert: &dyn Fn(Grade) -> Grade) -> Self {
        let [min, max] =
            [self.min, self.max].map_both(|marks| marks.into_iter().map(convert).collect());
        Self { min, max }
    }
}

/// A net with the degrees that its caller gave it.
pub(super) struct GivenNet {
    pub lattice: Unscaled,
    pub degrees: Vec<Grade>,
    pub limits: Arc<Vec<DegreeId>>,
    pub edges: Arc<Edges>,
    /// The models behind it, if a scale may need them.
    pub models: Option<(RelationKind, [GivenModel; 2])>,
}

/// A net whose degrees can be computed with.
pub(super) struct GradedNet {
    pub lattice: Grades,
    pub degrees: Vec<Grade>,
    pub limits: Arc<Vec<DegreeId>>,
    pub edges: Arc<Edges>,
}

impl GivenNet {
    pub fn greatest_marks(&self, settings: &Settings) -> Result<Marks> {
        let (scale, net) = self.lift(settings.tolerance)?;
        let wiring = Wiring { limits: &net.limits, edges: &net.edges };
        let min = engine::greatest_marks(&net.lattice, wiring, &net.degrees, settings)?;
        Ok(Marks { max: net.max_marks(&min), min }.map(&|mark| scale.report(mark)))
    }

    /// As [`Subject::evaluate`](crate::logic::Subject::evaluate) does, it adds logarithms where products underflow.
    pub fn least_marks(&self, settings: &Settings) -> Result<Marks> {
        for purpose in [Purpose::Solving, Purpose::Adding] {
            let scale = self.scale(purpose(settings.tolerance))?;
            let net = self.in_scale(&scale)?;
            if let Some(min) = net.least_marks(settings)? {
                return Ok(Marks { max: net.max_marks(&min), min }.map(&|mark| scale.report(mark)));
            }
        }
        unreachable!("logarithms do not underflow")
    }

    /// Whether no mark is further than it is allowed to be, in any of these `ways`. If the lattice has
    /// a scale that cannot hold the net, its own operations decide.
    pub fn allows(&self, marks: &Marks, ways: &[Towards]) -> bool {
        let (scale, net) = self.lift(DEFAULT_TOLERANCE).unwrap_or_else(|_| self.unlifted());
        if scale.is_own() {
            return ways.iter().all(|&way| net.allows(marks, marks, way));
        }
        let lifted = |towards| marks.clone().map(&|mark| scale.lift_result(mark, towards));
        ways.iter().all(|&way| net.allows(&lifted(way.opposite()), &lifted(way), way))
    }

    /// The marks with `min` on the min-nodes, in which each max-node has all it may.
    pub fn complete(&self, min: Vec<Grade>) -> Result<Marks> {
        let mut marks = Marks { max: self.unlifted().1.max_marks(&min), min };
        // A mark may have lost digits that a product magnifies. The max-nodes then get the most that
        // it may have stood for.
        if let Ok(scale) = self.scale(Purpose::Solving(DEFAULT_TOLERANCE))
            && !scale.is_own()
            && !self.allows(&marks, &[Towards::Top])
        {
            let highest = |mark: &Grade| scale.lift_result(mark.clone(), Towards::Top);
            let max =
                self.in_scale(&scale)?.max_marks(&Vec::from_iter(marks.min.iter().map(highest)));
            marks.max = max.into_iter().map(|mark| scale.lower(mark)).collect();
        }
        Ok(marks)
    }

    fn scale(&self, purpose: Purpose) -> Result<Scale> {
        match &self.models {
            Some((_, [left, right])) => Scale::of_models(&[left, right], purpose),
            None => Scale::new(&self.lattice, &|| self.degrees.clone(), purpose),
        }
    }

    fn lift(&self, tolerance: f64) -> Result<(Scale, GradedNet)> {
        let scale = self.scale(Purpose::Solving(tolerance))?;
        self.in_scale(&scale).map(|net| (scale, net))
    }

    /// The net on the lattice's own operations.
    fn unlifted(&self) -> (Scale, GradedNet) {
        let scale = Scale::own(&self.lattice);
        let net = self.with_lifted_degrees(&scale);
        (scale, net)
    }

    /// The net in `scale`, with the same indices for its nodes. A limit that was computed from two
    /// labels can have lost digits that matter there, so a net of models is wired again.
    fn in_scale(&self, scale: &Scale) -> Result<GradedNet> {
        match self.models.as_ref().filter(|_| !scale.is_own()) {
            Some((kind, [left, right])) => {
                Ok(wire(*kind, [&scale.lift_model(left), &scale.lift_model(right)])?.1)
            }
            None => Ok(self.with_lifted_degrees(scale)),
        }
    }

    fn with_lifted_degrees(&self, scale: &Scale) -> GradedNet {
        GradedNet {
            lattice: scale.lattice().clone(),
            degrees: self.degrees.iter().map(|degree| scale.lift(degree)).collect(),
            limits: self.limits.clone(),
            edges: self.edges.clone(),
        }
    }
}

impl GradedNet {
    /// The least marks of the min-nodes, unless products have underflowed. They are `μX. limit ∧ [c]⟨r⟩X` in the
    /// graph whose state `i` is both the min-node and the max-node `i`, and whose moves are the edges turned round.
    fn least_marks(&self, settings: &Settings) -> Result<Option<Vec<Grade>>> {
        let Self { lattice, degrees, limits, edges } = self;
        let [challenge, reply] = [0, 1].map_both(ActionId::new);
        let step = |action, from: u32, to: u32, degree| {
            (from as usize, Move { action, state: StateIndex::new(to as usize), degree })
        };
        let challenges = edges.into_min.iter().map(|it| step(challenge, it.min, it.max, it.degree));
        let replies = edges.into_max.iter().map(|it| step(reply, it.max, it.min, it.degree));
        let (states, moves) = (limits.len().max(edges.max_nodes), challenges.chain(replies));
        let held = size_of::<Move>() * moves.clone().count() + 2 * size_of::<usize>() * states;
        settings.control.reserve("solving the net", 2 * held as u64)?;
        let graph = Graph::new(Groups::empty(states), Groups::collect(states, moves));
        let by = |action| Stride { actions: vec![action], is_negated: false, is_converse: false };
        let gates = &[
            Gate::Fix(Modality::Diamond, 1),
            Gate::Merge(Modality::Box, [2, 4]),
            Gate::Step(Modality::Box, by(challenge), 3),
            Gate::Step(Modality::Diamond, by(reply), 0),
        ];
        let limit =
            |x: StateIndex| limits.get(x.index()).map(|limit| degrees[limit.index()].clone());
        let fixpoints = Fixpoints {
            frame: Frame {
                lattice,
                graph: &graph,
                degrees,
                fetch: &|_| unreachable!("all degrees are listed"),
                settings,
                undecided: &|_, _| unreachable!("one fixpoint does not alternate"),
            },
            gates,
            block: &[0, 1, 2, 3],
            outer: &|_, x| limit(x).unwrap_or_else(|| lattice.zero()),
            held: 2 * held,
            keeps_causes: false,
        };
        let solution = fixpoints.solve(None, &mut settings.control.pulse())?;
        let marks = (0..limits.len()).map(|x| solution.gates[0].1.get(StateIndex::new(x)).clone());
        Ok((!solution.has_underflowed).then(|| marks.collect()))
    }
    /// For each max-node, the join of what its edges bring from the marks `min`.
    fn max_marks(&self, min: &[Grade]) -> Vec<Grade> {
        let Self { lattice, degrees, edges, .. } = self;
        let mut max = vec![lattice.zero(); edges.max_nodes];
        for edge in &edges.into_max {
            let (from, to) = (&min[edge.min as usize], &mut max[edge.max as usize]);
            // A product is no greater than its factors.
            if !lattice.leq(from, to) {
                *to = lattice.join(to, &lattice.multiply(&degrees[edge.degree.index()], from));
            }
        }
        max
    }

    /// Whether no mark of `claimed` lies further `towards` than the marks of `granted` allow.
    fn allows(&self, claimed: &Marks, granted: &Marks, towards: Towards) -> bool {
        let marks = claimed.min.iter().chain(&claimed.max);
        marks.zip(self.allowance(granted, towards)).all(|(mark, bound)| match towards {
            Towards::Top => self.lattice.leq(mark, &bound),
            Towards::Bottom => self.lattice.leq(&bound, mark),
        })
    }

    /// What each node's limit and inputs allow it, with all rounding going one way.
    fn allowance(&self, marks: &Marks, towards: Towards) -> Vec<Grade> {
        let Self { lattice, degrees, limits, edges } = self;
        let nudged = |marks: &[Grade], tolerance| -> Vec<Grade> {
            let nudge =
                |mark| lattice.claim().nudge(mark, towards, Allowance::Tolerance(tolerance));
            marks.iter().map(nudge).collect()
        };
        let max = nudged(&marks.max, DEFAULT_TOLERANCE);
        let mut allowed: Vec<Grade> =
            limits.iter().map(|limit| degrees[limit.index()].clone()).collect();
        for edge in &edges.into_min {
            let bound = lattice.residuum(&degrees[edge.degree.index()], &max[edge.max as usize]);
            allowed[edge.min as usize] = lattice.meet(&allowed[edge.min as usize], &bound);
        }
        allowed.extend(self.max_marks(&nudged(&marks.min, 0.0)));
        nudged(&allowed, DEFAULT_TOLERANCE)
    }
}
