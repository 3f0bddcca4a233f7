//! Two models as plain numbers, with their states in the order of their names.

use crate::door::{GivenModel, Unscaled};
use crate::error::{Error, Result};
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::util::both::Both;
use crate::util::groups::Groups;
use crate::util::index_type;
use crate::util::sort::{sort_by, sort_by_word};

index_type! {
    /// The position of a state among those of its model, sorted by name.
    pub(super) Rank
}

index_type! {
    /// Twice the position of an action among those of both models, plus 1 for its converse.
    pub(super) Way
}

impl Way {
    pub fn is_converse(self) -> bool {
        self.index() % 2 == 1
    }

    /// The position of its action among those of both models.
    pub fn action(self) -> usize {
        self.index() / 2
    }

    pub fn turned(self) -> Self {
        Self::new(self.index() ^ 1)
    }
}

/// The greatest degree becomes this weight. Shares stay as they are, and the weakest degrees and the
/// sums of the strongest both fit an `f32`.
pub(super) const HEAVIEST: f64 = (1u64 << 62) as f64;

/// A lesser share of the greatest degree counts as this one,
const LEAST_SHARE: f64 = 1e-38;

/// which makes no difference to a state that has a degree of this share.
const LEAST_STRONGEST: f64 = 1e-28;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Link {
    pub way: Way,
    pub other: Rank,
    pub weight: f32,
}

impl Link {
    /// What the links of a state are sorted by.
    pub fn place(&self) -> u64 {
        (self.way.index() as u64) << 32 | self.other.index() as u64
    }
}

pub(super) struct Network {
    /// The state of each rank, and the rank of each state.
    pub states: Vec<StateIndex>,
    pub ranks: Vec<Rank>,
    /// Each state's transitions and the converses of those into it, sorted by way and other end.
    pub links: Groups<Link>,
    /// Each state's propositions in order, by their position among those of both models.
    pub labels: Groups<(usize, f32)>,
}

/// The number of `degree`, which must have one in `[0, 1]`.
pub(super) fn number(lattice: &Unscaled, degree: &Grade) -> Result<f64> {
    let number = lattice.to_f64(degree).filter(|number| (0.0..=1.0).contains(number));
    number.ok_or_else(|| Error::NotNumeric {
        degree: lattice.spell(degree),
        lattice: format!("{lattice:?}"),
    })
}

/// The `names` of both models, sorted and each once.
pub(super) fn merged<'n>(names: &[Vec<&'n str>; 2]) -> Vec<&'n str> {
    let mut all = names.concat();
    sort_by(&mut all, Ord::cmp);
    all.dedup();
    all
}

/// For each model, the position of each of its sorted `names` among those of both.
fn positions(names: [Vec<&str>; 2]) -> [Vec<usize>; 2] {
    let all = merged(&names);
    names.map_both(|own| own.iter().map(|name| all.partition_point(|other| other < name)).collect())
}

/// Turns degrees of one sort into weights.
struct Weighing {
    greatest: f64,
}

impl Weighing {
    fn weight(&self, degree: f64) -> f32 {
        ((degree / self.greatest).max(LEAST_SHARE) * HEAVIEST) as f32
    }

    fn check(&self, state: &str, weights: impl Iterator<Item = f32>) -> Result<()> {
        if weights.reduce(f32::max).is_some_and(|most| f64::from(most) < LEAST_STRONGEST * HEAVIEST)
        {
            let reason = format!(
                "those of `{state}` are under {LEAST_STRONGEST:e} of the greatest, too little to score"
            );
            return Err(Error::invalid("degrees", reason));
        }
        Ok(())
    }
}

impl Network {
    pub fn pair(models: [&GivenModel; 2]) -> Result<[Self; 2]> {
        number(models[0].lattice(), &models[0].lattice().one())?;
        let numbers = |model: &GivenModel| -> Result<Vec<f64>> {
            model.ensure_room_for_copy()?;
            model.degrees.iter().map(|degree| number(model.lattice(), degree)).collect()
        };
        let numbers = [numbers(models[0])?, numbers(models[1])?];
        let actions = positions(models.map_both(|model| model.actions().collect()));
        let propositions = positions(models.map_both(|model| model.propositions().collect()));

        let [mut of_moves, mut of_labels] =
            [(); 2].map_both(|()| Weighing { greatest: f64::MIN_POSITIVE });
        for (model, numbers) in models.iter().zip(&numbers) {
            let moves = model.graph.moves.items().iter().map(|step| numbers[step.degree.index()]);
            of_moves.greatest = moves.fold(of_moves.greatest, f64::max);
            let labels =
                model.graph.labels.items().iter().map(|label| numbers[label.degree.index()]);
            of_labels.greatest = labels.fold(of_labels.greatest, f64::max);
        }
        let network = |side: usize| {
            let (domain, graph, numbers) =
                (models[side].states(), &models[side].graph, &numbers[side]);
            let mut states: Vec<StateIndex> = domain.indices().collect();
            sort_by(&mut states, |&a, &b| domain.name_of(a).cmp(domain.name_of(b)));
            let mut ranks = vec![Rank::default(); states.len()];
            states
                .iter()
                .enumerate()
                .for_each(|(rank, state)| ranks[state.index()] = Rank::new(rank));

            let ends = graph.moves.pairs().flat_map(|(source, step)| {
                let (source, target) = (ranks[source], ranks[step.state.index()]);
                let way = Way::new(2 * actions[side][step.action.index()]);
                let weight = of_moves.weight(numbers[step.degree.index()]);
                [
                    (source.index(), Link { way, other: target, weight }),
                    (target.index(), Link { way: way.turned(), other: source, weight }),
                ]
            });
            let (mut links, mut labels) = (Groups::new(), Groups::new());
            for (&state, own) in states.iter().zip(Groups::collect(states.len(), ends).iter()) {
                let mut own = own.to_vec();
                sort_by_word(&mut own, Link::place);
                of_moves.check(domain.name_of(state), own.iter().map(|link| link.weight))?;
                links.push(own);
                let own = graph.labels[state.index()].iter().map(|label| {
                    (
                        propositions[side][label.proposition.index()],
                        of_labels.weight(numbers[label.degree.index()]),
                    )
                });
                of_labels.check(domain.name_of(state), own.clone().map(|label| label.1))?;
                labels.push(own);
            }
            Ok::<_, Error>(Self { states, ranks, links, labels })
        };
        Ok([network(0)?, network(1)?])
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    /// The network with the links that `replace` lists for each link of each state. Of two by the same way
    /// to the same state, the heavier stays.
    pub fn with_links(&self, replace: impl Fn(Rank, Link, &mut Vec<Link>)) -> Self {
        let (mut links, mut own) = (Groups::new(), Vec::new());
        for (state, old) in self.links.iter().enumerate() {
            old.iter().for_each(|&link| replace(Rank::new(state), link, &mut own));
            sort_by_word(&mut own, Link::place);
            own.dedup_by(|later, kept| {
                let is_repeated = later.place() == kept.place();
                if is_repeated {
                    kept.weight = kept.weight.max(later.weight);
                }
                is_repeated
            });
            links.push(own.drain(..));
        }
        Self {
            states: self.states.clone(),
            ranks: self.ranks.clone(),
            links,
            labels: self.labels.clone(),
        }
    }

    /// Multiplies each label by the `factor` of its state and its proposition.
    pub fn weaken_labels(&mut self, factor: impl Fn(Rank, usize) -> f32) {
        let mut labels = Groups::new();
        for (state, own) in self.labels.iter().enumerate() {
            labels.push(
                own.iter().map(|&(name, weight)| (name, weight * factor(Rank::new(state), name))),
            );
        }
        self.labels = labels;
    }

    /// The links of `state` by one way.
    #[inline]
    pub fn links_by(&self, state: Rank, way: Way) -> impl Iterator<Item = &Link> + Clone {
        let mut links = &self.links[state.index()];
        if links.first().is_some_and(|first| first.way < way) {
            links = &links[links.partition_point(|link| link.way < way)..];
        }
        links.iter().take_while(move |link| link.way == way)
    }

    /// The weight of all links of `state`.
    pub fn mass(&self, state: Rank) -> f32 {
        self.links[state.index()].iter().map(|link| link.weight).sum()
    }

    /// The weight of the links of all states.
    pub fn total_mass(&self) -> f64 {
        (0..self.len()).map(|x| f64::from(self.mass(Rank::new(x)))).sum()
    }

    /// Whether all links weigh as much as any can, and so do all labels.
    pub fn is_crisp(&self) -> bool {
        let weights = self.links.items().iter().map(|link| link.weight);
        weights
            .chain(self.labels.items().iter().map(|label| label.1))
            .all(|weight| weight == HEAVIEST as f32)
    }
}
