//! The descent of an explicit net, on its stored edges.

use std::borrow::Cow;

use super::{Descending, descend};
use crate::control::Pulse;
use crate::engine::Halt;
use crate::engine::coding::algebra::Algebra;
use crate::engine::cost_model::{JUMP_PAIR, LIST_EDGE, LIST_PAIR, weight_of};
use crate::engine::jump::schedule::{Leap, Relaxing, Round};
use crate::engine::jump::{Answer, Jump, Replies, Stamped};
use crate::engine::problem::Problem;
use crate::engine::rounds::falls::Falls;
use crate::engine::rounds::memo::Memo;
use crate::engine::rounds::stamps::UNSTAMPED;
use crate::engine::storage::room::Room;
use crate::engine::wiring::{Edge, Wiring};
use crate::fuzzy::StateIndex;
use crate::model::graph::DegreeId;
use crate::util::groups::Groups;

/// About what each node and each edge takes while the net is solved.
const ITEM_BYTES: usize = 24;

const SOLVING: &str = "solving the net";

/// The edges of a net by each of their ends.
struct Incidence {
    /// For each max-node, the edges into it, and those out of it.
    replies: Groups<Edge>,
    challenges: Groups<Edge>,
    /// For each min-node, the max-nodes that it leads to.
    readers: Groups<u32>,
}

impl Incidence {
    fn of(wiring: Wiring<'_>) -> Self {
        let by_max = |edges: &[Edge]| {
            Groups::collect(
                wiring.edges.max_nodes,
                edges.iter().map(|&edge| (edge.max as usize, edge)),
            )
        };
        let challenges = by_max(&wiring.edges.into_min);
        let read =
            wiring.edges.into_max.iter().filter(|edge| !challenges[edge.max as usize].is_empty());
        let readers =
            Groups::collect(wiring.limits.len(), read.map(|edge| (edge.min as usize, edge.max)));
        Self { replies: by_max(&wiring.edges.into_max), challenges, readers }
    }

    #[inline(always)]
    fn replies<'w, V>(&self, max: u32, weights: &'w [V]) -> impl Iterator<Item = (&'w V, usize)> {
        self.replies[max as usize]
            .iter()
            .map(|edge| (&weights[edge.degree.index()], edge.min as usize))
    }
}

/// The max-nodes that read a min-node that fell.
struct Woken {
    nodes: Vec<u32>,
    holds: Vec<bool>,
}

impl Woken {
    #[inline(always)]
    fn wake(&mut self, nodes: &[u32]) {
        let is_new = |&&max: &&u32| !std::mem::replace(&mut self.holds[max as usize], true);
        self.nodes.extend(nodes.iter().filter(is_new));
    }
}

/// What only jumps need.
struct JumpSpace<V> {
    /// For each min-node, the edges into it.
    challenges: Groups<Edge>,
    answers: Memo<Answer<V>>,
    jump: Jump<V, u32>,
}

struct NetDescent<'a, A: Algebra> {
    algebra: &'a A,
    wiring: Wiring<'a>,
    edges: Incidence,
    weights: &'a [A::Value],
    demands: Cow<'a, [A::Value]>,
    values: Vec<A::Value>,
    woken: Woken,
    falls: Falls,
    /// The stamped min-nodes.
    watched: Vec<u32>,
    space: Option<JumpSpace<A::Value>>,
    pulse: Pulse<'a>,
}

/// The greatest marking of the min-nodes. A `ceiling` must be an upper bound of it.
pub(in crate::engine) fn settle<A: Algebra>(
    algebra: &A,
    wiring: Wiring<'_>,
    Problem { bound, settings, .. }: Problem<'_>,
    weights: &[A::Value],
    ceiling: Option<Vec<A::Value>>,
) -> Result<Vec<A::Value>, Halt> {
    let Wiring { limits, edges } = wiring;
    let items = limits.len() + edges.max_nodes + edges.into_max.len() + edges.into_min.len();
    settings.control.reserve(SOLVING, ITEM_BYTES as u64 * items as u64)?;

    // A limit answers like a label to one of degree 1, and so does a bound.
    let full_demand = algebra.demands(&[algebra.one()])[0].clone();
    let allowed = |most: DegreeId| algebra.implies(&full_demand, &weights[most.index()]);
    let limits = limits.iter().enumerate().map(|(node, &limit)| {
        match bound.map(|bound| bound.get(StateIndex::default(), StateIndex::new(node))) {
            None => allowed(limit),
            Some(None) => algebra.zero(),
            Some(Some(most)) => algebra.meet(&allowed(limit), &allowed(most)),
        }
    });
    let values: Vec<A::Value> = match ceiling {
        Some(ceiling) => {
            limits.zip(ceiling).map(|(limit, most)| algebra.meet(&limit, &most)).collect()
        }
        None => limits.collect(),
    };
    let traits = algebra.traits();
    // The stamps are part of what was reserved.
    let room = Room::new(settings.control.growth(SOLVING), 0);
    let mut falls = Falls::new(
        traits.cycles,
        values.len(),
        room,
        Jump::<A::Value, u32>::MEMBER_BYTES,
        settings,
    );
    falls.stamps.spread_over(values.len());
    let mut descent = NetDescent {
        edges: Incidence::of(wiring),
        demands: algebra.demands(weights),
        woken: Woken { nodes: Vec::new(), holds: vec![false; wiring.edges.max_nodes] },
        falls,
        watched: Vec::new(),
        space: None,
        pulse: settings.control.pulse(),
        algebra,
        wiring,
        weights,
        values,
    };
    descent.restart();
    let relaxing = if traits.no_zero_divisors { Relaxing::AfterJumps } else { Relaxing::Late };
    descend(algebra, &mut descent, relaxing, settings)?;
    Ok(descent.values)
}

impl<A: Algebra> Descending<A::Value> for NetDescent<'_, A> {
    fn values(&mut self) -> &mut [A::Value] {
        &mut self.values
    }

    fn live(&self) -> u64 {
        self.values.len() as u64
    }

    fn is_settled(&self) -> bool {
        self.woken.nodes.is_empty()
    }

    fn falls(&mut self) -> &mut Falls {
        &mut self.falls
    }

    fn unstamp(&mut self) {
        self.falls.end_watch();
        self.watched.drain(..).for_each(|min| self.falls.stamps.set(min as usize, UNSTAMPED));
    }

    fn jump_cost(&self, members: u64) -> u64 {
        let edges = self.wiring.edges.into_max.len() + self.wiring.edges.into_min.len();
        members * (JUMP_PAIR + LIST_EDGE * edges as u64 / self.live())
    }

    fn restart(&mut self) {
        let is_read = |&max: &u32| !self.edges.challenges[max as usize].is_empty();
        self.woken
            .wake(&(0..self.wiring.edges.max_nodes as u32).filter(is_read).collect::<Vec<_>>());
    }

    fn round(&mut self) -> Result<Round, Halt> {
        let algebra = self.algebra;
        let nodes = std::mem::take(&mut self.woken.nodes);
        let mut fallen = 0;
        let mut cost = 0;
        self.pulse.next_round();
        for (done, &max) in nodes.iter().enumerate() {
            self.woken.holds[max as usize] = false;
            let best = self.edges.replies(max, self.weights).fold(
                algebra.zero(),
                |best, (degree, min)| {
                    algebra.join(&best, &algebra.times(degree, &self.values[min]))
                },
            );
            let challenges = &self.edges.challenges[max as usize];
            for edge in challenges {
                let min = edge.min as usize;
                let offer = algebra.implies(&self.demands[edge.degree.index()], &best);
                let is_unwatched =
                    self.falls.watch.is_some() && self.falls.stamps.get(min) == UNSTAMPED;
                if self.falls.lower(algebra, &mut self.values, min, &offer)? {
                    self.woken.wake(&self.edges.readers[min]);
                    self.watched.extend(is_unwatched.then_some(edge.min));
                    fallen += 1;
                }
            }
            let work = LIST_PAIR
                + LIST_EDGE * (challenges.len() + self.edges.replies[max as usize].len()) as u64;
            self.pulse.beat(work * weight_of::<A::Value>(), done, nodes.len())?;
            cost += work;
        }
        Ok(Round { cost, fallen, is_by_rows: false })
    }

    fn jump(&mut self) -> Result<Leap, Halt> {
        assert!(A::MAY_JUMP, "the cycles of this algebra settle");
        let Self { algebra, wiring, weights, .. } = *self;
        let JumpSpace { challenges, answers, jump } = self.space.get_or_insert_with(|| JumpSpace {
            challenges: Groups::collect(
                wiring.limits.len(),
                wiring.edges.into_min.iter().map(|&edge| (edge.min as usize, edge)),
            ),
            answers: Memo::new(wiring.edges.max_nodes),
            jump: Jump::new(),
        });
        self.falls.end_watch();
        let Falls { stamps, room, .. } = &mut self.falls;
        let mut stamped =
            Stamped { algebra, values: &mut self.values, stamps, room, pulse: &mut self.pulse };
        self.watched.drain(..).for_each(|min| jump.enlist(&mut stamped, min as usize));
        jump.close();
        answers.forget();
        for member in 0..jump.len() {
            let mut work = JUMP_PAIR;
            for edge in &challenges[jump.slot(member)] {
                let each = self.edges.replies(edge.max, weights).inspect(|_| work += LIST_EDGE);
                let answer = answers
                    .get_or(edge.max as usize, || stamped.answer(Replies { each, ceiling: None }));
                jump.consider(
                    &stamped,
                    member,
                    &self.demands[edge.degree.index()],
                    edge.max,
                    answer,
                );
            }
            jump.account(stamped.room);
            stamped.beat(work, member, jump.len())?;
        }
        let mut fallen = 0;
        jump.run(
            &mut stamped,
            |max| Replies { each: self.edges.replies(max, weights), ceiling: None },
            |_, min| {
                self.woken.wake(&self.edges.readers[min]);
                fallen += 1;
            },
        )?;
        Ok(Leap { fallen, was_cramped: jump.was_cramped() })
    }
}
