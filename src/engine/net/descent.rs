//! Rounds and jumps on the stored edges of a net, under the same schedule as those of two models.

use std::borrow::Cow;

use crate::control::Pulse;
use crate::engine::Halt;
use crate::engine::coding::algebra::Algebra;
use crate::engine::cost_model::{JUMP_PAIR, LIST_EDGE, LIST_PAIR, weight_of};
use crate::engine::jump::relax::Scale;
use crate::engine::jump::schedule::{Next, Relaxing, Schedule};
use crate::engine::jump::{Answer, Board, Jump, Replies};
use crate::engine::rounds::falls::{Falls, UNSTAMPED};
use crate::engine::rounds::memo::Memo;
use crate::net::wiring::{Edge, Wiring};
use crate::settings::Settings;
use crate::util::groups::Groups;

/// The edges of a net by each of their ends.
struct Edges {
    /// For each max-node, the edges into it, and those out of it.
    replies: Groups<Edge>,
    challenges: Groups<Edge>,
    /// For each min-node, the max-nodes that it leads to.
    readers: Groups<u32>,
}

impl Edges {
    fn of(wiring: &Wiring) -> Self {
        let by_max = |edges: &[Edge]| {
            Groups::collect(wiring.max_nodes, edges.iter().map(|&edge| (edge.max as usize, edge)))
        };
        let challenges = by_max(&wiring.into_min);
        let read = wiring.into_max.iter().filter(|edge| !challenges[edge.max as usize].is_empty());
        let readers =
            Groups::collect(wiring.limits.len(), read.map(|edge| (edge.min as usize, edge.max)));
        Self { replies: by_max(&wiring.into_max), challenges, readers }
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
    wiring: &'a Wiring,
    edges: Edges,
    weights: &'a [A::Value],
    demands: Cow<'a, [A::Value]>,
    settings: &'a Settings,
    values: Vec<A::Value>,
    woken: Woken,
    falls: Falls,
    /// The stamped min-nodes.
    watched: Vec<u32>,
    space: Option<JumpSpace<A::Value>>,
    pulse: Pulse<'a>,
}

/// The greatest marking of the min-nodes. A `ceiling` must be an upper bound of it.
pub(super) fn solve<A: Algebra>(
    algebra: &A,
    wiring: &Wiring,
    weights: &[A::Value],
    ceiling: Option<Vec<A::Value>>,
    settings: &Settings,
) -> Result<Vec<A::Value>, Halt> {
    // A limit answers like a label to one of degree 1.
    let full_demand = algebra.demands(&[algebra.one()])[0].clone();
    let limits =
        wiring.limits.iter().map(|limit| algebra.implies(&full_demand, &weights[limit.index()]));
    let values: Vec<A::Value> = match ceiling {
        Some(ceiling) => {
            limits.zip(ceiling).map(|(limit, most)| algebra.meet(&limit, &most)).collect()
        }
        None => limits.collect(),
    };
    let traits = algebra.family().traits();
    let mut descent = NetDescent {
        edges: Edges::of(wiring),
        demands: algebra.demands(weights),
        woken: Woken { nodes: Vec::new(), holds: vec![false; wiring.max_nodes] },
        falls: Falls::new(traits.cycles, values.len(), settings),
        watched: Vec::new(),
        space: None,
        pulse: settings.control.pulse(),
        algebra,
        wiring,
        weights,
        settings,
        values,
    };
    descent.descend(if traits.no_zero_divisors { Relaxing::AfterJumps } else { Relaxing::Late })?;
    Ok(descent.values)
}

impl<A: Algebra> NetDescent<'_, A> {
    fn descend(&mut self, relaxing: Relaxing) -> Result<(), Halt> {
        let nodes = self.values.len() as u64;
        let edges = (self.wiring.into_max.len() + self.wiring.into_min.len()) as u64;
        let jump_cost = |fallen: u64| fallen * (JUMP_PAIR + LIST_EDGE * edges / nodes);
        let mut schedule =
            Schedule::new(self.algebra.family().traits().cycles, relaxing, self.settings);
        let mut scale = Some(Scale::default());
        self.wake_all();
        while !self.woken.nodes.is_empty() {
            let (fallen, cost) = self.round()?;
            let is_relaxed = match schedule.after_round(cost, fallen, self.falls.watch, jump_cost) {
                Next::Round => false,
                Next::Watch => {
                    self.falls.start_watch(self.values.len());
                    false
                }
                Next::Relax => true,
                Next::Jump => schedule.after_jump(self.jump()?, nodes, jump_cost(nodes)),
            };
            if is_relaxed && let Some(now) = scale {
                self.relax(now)?;
                scale = now.finer::<A>();
            }
        }
        self.falls.watch = None;
        self.watched.drain(..).for_each(|min| self.falls.stamps[min as usize] = UNSTAMPED);
        Ok(())
    }

    fn wake_all(&mut self) {
        let is_read = |&max: &u32| !self.edges.challenges[max as usize].is_empty();
        self.woken.wake(&(0..self.wiring.max_nodes as u32).filter(is_read).collect::<Vec<_>>());
    }

    /// Tries the challenges of each woken max-node. Returns the number of falls, and the cost.
    fn round(&mut self) -> Result<(u64, u64), Halt> {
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
                    self.falls.watch.is_some() && self.falls.stamps[min] == UNSTAMPED;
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
        Ok((fallen, cost))
    }

    /// Jumps over the watched min-nodes, and returns the number that fell.
    fn jump(&mut self) -> Result<u64, Halt> {
        let Self { algebra, wiring, weights, settings, .. } = *self;
        let JumpSpace { challenges, answers, jump } = self.space.get_or_insert_with(|| JumpSpace {
            challenges: Groups::collect(
                wiring.limits.len(),
                wiring.into_min.iter().map(|&edge| (edge.min as usize, edge)),
            ),
            answers: Memo::new(wiring.max_nodes),
            jump: Jump::new(settings.control.growth("solving the net"), 0),
        });
        self.falls.watch = None;
        let stamps = &mut self.falls.stamps;
        let mut board = Board { algebra, values: &mut self.values, stamps, pulse: &mut self.pulse };
        self.watched.drain(..).for_each(|min| jump.enlist(&mut board, min as usize));
        answers.forget();
        for member in 0..jump.len() {
            let mut work = JUMP_PAIR;
            for edge in &challenges[jump.slot(member)] {
                let each = self.edges.replies(edge.max, weights).inspect(|_| work += LIST_EDGE);
                let answer = answers
                    .get_or(edge.max as usize, || board.answer(Replies { each, ceiling: None }));
                jump.consider(&board, member, &self.demands[edge.degree.index()], edge.max, answer);
            }
            jump.account()?;
            board.beat(work, member, jump.len())?;
        }
        let mut fallen = 0;
        jump.run(
            &mut board,
            |max| Replies { each: self.edges.replies(max, weights), ceiling: None },
            |_, min| {
                self.woken.wake(&self.edges.readers[min]);
                fallen += 1;
            },
        )?;
        Ok(fallen)
    }

    /// Solves the net from its marking raised to `scale`, and takes that as one more upper bound.
    fn relax(&mut self, scale: Scale) -> Result<(), Halt> {
        let algebra = self.algebra;
        let limited = self.values.clone();
        scale.raise(algebra, &mut self.values);
        self.descend(Relaxing::Never)?;
        self.values
            .iter_mut()
            .zip(limited)
            .for_each(|(value, limited)| *value = algebra.meet(value, &limited));
        self.wake_all();
        Ok(())
    }
}
