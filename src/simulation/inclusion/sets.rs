//! The fuzzy sets of right states that words lead to, each kept once and with only its greatest states.

use super::automata::{after, start, worth};
use crate::control::Control;
use crate::door::Model;
use crate::error::Result;
use crate::fuzzy::{FuzzyRelation, StateIndex};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::model::graph::{ActionId, PropositionId};
use crate::util::sort::sort_by_word;
use crate::util::{IndexSet, index_type};
use crate::view::closure::{Gathering, Reached};

index_type!(pub(super) SetId);

const WORD: usize = u64::BITS as usize;

/// The bits of a [`Covering`] take at most this much; a larger model goes without.
const MOST_COVERING_BYTES: usize = 128 << 20;

/// So many members of a set, evenly spread, are tried before its list is read.
const SAMPLES: usize = 4;

/// A smaller set is read about as quickly as its worth is looked up.
const REMEMBERED_FROM: usize = 16;

/// In floating point, a product under this has lost digits, or soon would.
const LEAST_PRODUCT: f64 = 1e-150;

/// What a set and a remembered step take beside their members, with their places in the tables.
const SET_BYTES: usize = 180;
const STEP_BYTES: usize = 80;

/// For each right state, a bit for each state that it simulates crisply, and so accepts all words of.
pub(super) struct Covering {
    bits: Vec<u64>,
    width: usize,
}

impl Covering {
    /// `None` if the bits would not fit.
    pub fn new(simulation: &FuzzyRelation<Grades>, control: &Control) -> Result<Option<Self>> {
        let (count, one) = (simulation.left().len(), simulation.lattice().one());
        let width = count.div_ceil(WORD);
        let bytes = count.saturating_mul(width * size_of::<u64>());
        if bytes > MOST_COVERING_BYTES || control.reserve("a simulation", bytes as u64).is_err() {
            return Ok(None);
        }
        let mut bits = vec![0; count * width];
        for u in simulation.left().indices() {
            control.poll()?;
            for v in simulation.entries().states_where(u, &|degree| *degree == one) {
                insert(&mut bits[v.index() * width..], u);
            }
        }
        Ok(Some(Self { bits, width }))
    }

    #[inline]
    fn below(&self, state: StateIndex) -> &[u64] {
        &self.bits[state.index() * self.width..][..self.width]
    }
}

#[inline]
pub(super) fn has(bits: &[u64], state: StateIndex) -> bool {
    bits[state.index() / WORD] >> (state.index() % WORD) & 1 == 1
}

#[inline]
fn insert(bits: &mut [u64], state: StateIndex) {
    bits[state.index() / WORD] |= 1 << (state.index() % WORD);
}

/// A bit for each right state to which `simulation` relates the left `state` at all.
pub(super) fn related(simulation: &FuzzyRelation<Grades>, state: StateIndex) -> Vec<u64> {
    let (mut bits, zero) =
        (vec![0; simulation.right().len().div_ceil(WORD)], simulation.lattice().zero());
    let states = simulation.entries().states_where(state, &|degree| *degree != zero);
    states.into_iter().for_each(|u| insert(&mut bits, u));
    bits
}

/// A set, times a factor.
#[derive(Clone)]
pub(super) struct Scaled {
    pub factor: Grade,
    pub set: SetId,
}

/// What is worked out once for each set.
struct Facts {
    is_crisp: bool,
    /// Some members, if it is crisp and has any. A set that lacks a member of it mostly lacks one of these.
    samples: Option<[StateIndex; SAMPLES]>,
    /// With a covering, a bit for each state that some member simulates.
    covered: Vec<u64>,
}

pub(super) struct Sets<'a> {
    model: &'a Model,
    covering: Option<&'a Covering>,
    gathering: Gathering<'a>,
    /// Whether `⊗` cancels. The best degree of a set is then taken out as its factor, so that sets that
    /// differ only by a factor are one, and long words do not underflow.
    pub cancels: bool,
    /// Where `⊗` is the minimum, the least loss so far. No word can lose more by a degree that is at least
    /// this, so all those count as 1, and many sets become one.
    pub enough: Option<Grade>,
    /// The members of each set, sorted by state.
    members: IndexSet<Reached>,
    facts: Vec<Facts>,
    steps: foldhash::HashMap<(SetId, Option<ActionId>), Scaled>,
    /// What the large sets are worth towards a proposition. At a hub, many left states meet one set.
    worths: foldhash::HashMap<(SetId, Option<PropositionId>), Grade>,
    /// Whether some degree has become too small for floating point.
    pub has_underflow: bool,
    /// The members and moves that have been read since this was last taken.
    pub work: usize,
    pub bytes: usize,
}

impl<'a> Sets<'a> {
    pub fn new(model: &'a Model, covering: Option<&'a Covering>, control: &'a Control) -> Self {
        let traits = model.lattice().claim().traits();
        Self {
            model,
            covering,
            gathering: Gathering::new(model, control),
            cancels: traits.no_zero_divisors && traits.divisible && !traits.idempotent,
            enough: None,
            members: IndexSet::default(),
            facts: Vec::new(),
            steps: Default::default(),
            worths: Default::default(),
            has_underflow: false,
            work: 0,
            bytes: 0,
        }
    }

    pub fn lattice(&self) -> &'a Grades {
        self.model.lattice()
    }

    pub fn members(&self, set: SetId) -> &[(StateIndex, Grade)] {
        &self.members[set.index()]
    }

    /// Where the empty word leads.
    pub fn start(&mut self) -> Result<Scaled> {
        let reached = start(self.model, &mut self.gathering)?;
        Ok(self.intern(reached))
    }

    /// Where `action` leads from `set`.
    pub fn after(&mut self, set: SetId, action: Option<ActionId>) -> Result<Scaled> {
        if let Some(known) = self.steps.get(&(set, action)) {
            return Ok(known.clone());
        }
        let reached = after(self.model, &mut self.gathering, &self.members[set.index()], action)?;
        let next = self.intern(reached);
        self.steps.insert((set, action), next.clone());
        self.bytes += STEP_BYTES;
        Ok(next)
    }

    /// What `set` is worth towards a `proposition`.
    pub fn worth(&mut self, set: SetId, proposition: Option<PropositionId>) -> Grade {
        let members = &self.members[set.index()];
        let mut find = || {
            self.work += members.len();
            worth(self.model, members, proposition)
        };
        if members.len() < REMEMBERED_FROM {
            return find();
        }
        let remember = || {
            self.bytes += STEP_BYTES;
            find()
        };
        self.worths.entry((set, proposition)).or_insert_with(remember).clone()
    }

    /// Notes if a `degree` that is a product of nonzero ones has become too small to be trusted.
    pub fn watch(&mut self, degree: &Grade) {
        let lattice = self.model.lattice();
        self.has_underflow |= self.cancels
            && lattice.claim().rounds()
            && lattice.to_f64(degree).is_some_and(|number| number < LEAST_PRODUCT);
    }

    pub fn round_up(&self, degree: &mut Grade) {
        if self.enough.as_ref().is_some_and(|enough| self.lattice().leq(enough, degree)) {
            *degree = self.lattice().one();
        }
    }

    fn intern(&mut self, mut reached: Reached) -> Scaled {
        let (lattice, one) = (self.model.lattice(), self.model.lattice().one());
        self.work += std::mem::take(&mut self.gathering.work) + reached.len();
        sort_by_word(&mut reached, |member| member.0.index() as u64);
        reached.iter_mut().for_each(|member| self.round_up(&mut member.1));
        let mut factor = one.clone();
        if self.cancels && !reached.is_empty() {
            factor =
                reached.iter().fold(lattice.zero(), |best, member| lattice.join(&best, &member.1));
            for (_, degree) in &mut reached {
                self.watch(degree);
                *degree = lattice.residuum(&factor, degree);
            }
        }
        let covered = self
            .covering
            .map_or_else(Vec::new, |covering| self.keep_greatest(covering, &mut reached));
        let (is_crisp, bytes) =
            (reached.iter().all(|member| member.1 == one), size_of_val(&reached[..]));
        let sample = |nth: usize| reached[nth * (reached.len() - 1) / (SAMPLES - 1)].0;
        let samples = (is_crisp && !reached.is_empty()).then(|| std::array::from_fn(sample));
        reached.shrink_to_fit();
        let (at, is_new) = self.members.insert_full(reached);
        if is_new {
            self.bytes += SET_BYTES + bytes + size_of_val(&covered[..]);
            self.facts.push(Facts { is_crisp, samples, covered });
        }
        Scaled { factor, set: SetId::new(at) }
    }

    /// Drops each member that one of no less a degree simulates, and returns the states that are simulated.
    fn keep_greatest(&mut self, covering: &Covering, reached: &mut Reached) -> Vec<u64> {
        let lattice = self.model.lattice();
        let (mut covered, mut kept) = (vec![0; covering.width], Reached::new());
        let mut taken = covered.clone();
        let gives_way = |(u, own): &(StateIndex, Grade), (v, theirs): &(StateIndex, Grade)| {
            has(covering.below(*v), *u) && lattice.leq(own, theirs)
        };
        for member in reached.drain(..) {
            if !(has(&covered, member.0) && kept.iter().any(|other| gives_way(&member, other))) {
                let below = covering.below(member.0);
                self.work += covering.width / 8;
                let (covered, mut both) = (&mut covered[..below.len()], 0);
                for (at, taken) in taken[..below.len()].iter().enumerate() {
                    both |= below[at] & taken;
                    covered[at] |= below[at];
                }
                if both != 0 {
                    self.work += kept.len() / 4;
                    kept.retain(|other| !gives_way(other, &member));
                }
                insert(&mut taken, member.0);
                kept.push(member);
            }
        }
        *reached = kept;
        covered
    }

    /// Whether a glance shows that `small` has a member of degree 1 that nothing in `large` simulates.
    #[inline]
    pub fn plainly_exceeds(&self, small: SetId, large: SetId) -> bool {
        let covered = &self.facts[large.index()].covered;
        let samples = self.facts[small.index()].samples.as_ref().filter(|_| !covered.is_empty());
        samples.is_some_and(|samples| !samples.iter().fold(true, |all, &u| all & has(covered, u)))
    }

    /// A nonzero degree `t` such that `large` accepts each word at least `t ⊗` as much as `small` does.
    pub fn inclusion(&mut self, small: SetId, large: SetId) -> Option<Grade> {
        let lattice = self.model.lattice();
        let (mut degree, zero) = (lattice.one(), lattice.zero());
        if small == large {
            return Some(degree);
        }
        let (theirs, Facts { is_crisp, covered, .. }) =
            (&self.members[large.index()], &self.facts[large.index()]);
        let own = &self.members[small.index()];
        if self.covering.is_some() && self.facts[small.index()].is_crisp {
            // A member of degree 1 that nothing simulates settles it, and most pairs of sets have one.
            let read = own.iter().take_while(|member| has(covered, member.0)).count();
            self.work += read / 4;
            if read < own.len() || *is_crisp {
                return (read == own.len()).then_some(degree);
            }
        }
        for (u, own) in own {
            self.work += 1;
            let answer = match self.covering {
                None => theirs
                    .binary_search_by_key(u, |member| member.0)
                    .map_or(zero.clone(), |at| theirs[at].1.clone()),
                Some(_) if !has(covered, *u) => zero.clone(),
                Some(_) if *is_crisp => continue,
                Some(covering) => {
                    self.work += theirs.len() / 4;
                    let above = theirs.iter().filter(|member| has(covering.below(member.0), *u));
                    above.fold(zero.clone(), |best, member| lattice.join(&best, &member.1))
                }
            };
            if !lattice.leq(own, &answer) {
                degree = lattice.meet(&degree, &lattice.residuum(own, &answer));
                if degree == zero {
                    return None;
                }
            }
        }
        Some(degree)
    }
}
