//! Puts the two models of an alignment in an order of their own, and the result back in the caller's.
//!
//! The search treats rows and columns differently. As it gets the same order whichever model the caller
//! names first, swapping them cannot change a pair.

use super::actions::{self, Matched};
use super::alignment::{ActionMatch, Alignment, Candidate, Rival};
use super::attempt::{Attempt, Ground, marks};
use super::competition::ROUNDS;
use super::lookalikes::hashed;
use super::network::{Network, Rank, merged};
use super::operator::{Bound, Question};
use super::scores::rounded;
use super::search::{Search, Verdict};
use crate::door::GivenModel;
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::kind::MoveDirection;
use crate::settings::Settings;
use crate::util::both::Both;
use crate::util::groups::Groups;
use crate::util::sort::order_by;

/// A confidence is rounded down to so many steps.
const CONFIDENCE_STEPS: f64 = 1000.0;

/// About what a runner-up takes while it is found, and in the result.
const CANDIDATE_BYTES: u64 = 96;

/// The options that only an alignment takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Wishes {
    pub top: Option<usize>,
    pub matches_actions: bool,
}

/// The question of an alignment, with the rows first.
pub(super) struct Sides<'s> {
    pub models: [&'s GivenModel; 2],
    pub networks: [Network; 2],
    pub bound: Option<Bound>,
    /// The known partner of each state of each side.
    pub known: [Vec<Option<Rank>>; 2],
    pub direction: MoveDirection,
    pub settings: &'s Settings,
    /// Whether the rows are the caller's right model.
    pub is_turned: bool,
}

impl Sides<'_> {
    fn question<'q>(&'q self, networks: &'q [Network; 2]) -> Question<'q> {
        let Self { direction, settings, .. } = *self;
        Question { networks, bound: self.bound.as_ref(), direction, settings }
    }

    /// The rows are the smaller model, by its states and links together, as those are the likelier to be
    /// found in the other. Whatever else differs decides a tie.
    fn should_turn(&self) -> bool {
        let marks = marks(self.question(&self.networks), &self.known[0]);
        let [own, other] = [0, 1].map_both(|side| {
            let (network, states) = (&self.networks[side], self.models[side].states());
            let links = network
                .links
                .pairs()
                .map(|(x, link)| hashed((x, link.place(), link.weight.to_bits())));
            let labels =
                network.labels.pairs().map(|(x, label)| hashed((x, label.0, label.1.to_bits())));
            let content = [links.fold(0, u64::wrapping_add), labels.fold(0, u64::wrapping_add)];
            let names: Vec<&str> = network.states.iter().map(|&x| states.name_of(x)).collect();
            let size =
                network.len() as u128 * (network.len() + network.links.items().len()) as u128;
            (size, network.total_mass().to_bits(), content, &marks[side], names)
        });
        other < own
    }

    fn turn(&mut self) {
        self.bound = self.bound.take().map(|bound| {
            let turned = bound.pairs().map(|(x, &(u, most))| (u.index(), (Rank::new(x), most)));
            Groups::collect(self.networks[1].len(), turned)
        });
        self.models.reverse();
        self.networks.reverse();
        self.known.reverse();
        self.is_turned = true;
    }

    /// The side of the caller's left model.
    fn left(&self) -> usize {
        self.is_turned.into()
    }

    pub fn align(mut self, Wishes { top, matches_actions }: Wishes) -> Result<Alignment> {
        if self.should_turn() {
            self.turn();
        }
        let (known, control) = (&self.known[0], &self.settings.control);
        let top = top.unwrap_or(1).min(self.networks[1 - self.left()].len());
        let listed = if top > 1 { top } else { 0 };
        let candidates = self.networks[self.left()].len() as u64 * listed as u64;
        control.reserve("the runners-up", candidates.saturating_mul(CANDIDATE_BYTES))?;

        let matched = if matches_actions { self.match_actions()? } else { Vec::new() };
        let renamed = matches_actions.then(|| actions::renamed(&self.networks, &matched));
        let ground = Ground::new(self.question(renamed.as_ref().unwrap_or(&self.networks)), known)?;
        let rounds_before = if matches_actions { ROUNDS } else { 0 };
        let verdict = Search::new(&ground, (self.left(), listed), rounds_before).run()?;
        let rival = |rival: &Attempt| Rival {
            preserved: ground.share(rival),
            changed: verdict.best.changed(rival),
        };
        Ok(Alignment {
            domains: [self.left(), 1 - self.left()]
                .map_both(|side| self.models[side].states().clone()),
            candidates: self.candidates(&ground, &verdict, top)?,
            preserved: ground.share(&verdict.best),
            has_failed: verdict.has_failed,
            rival: verdict.rival.as_ref().map(rival),
            rival_pairs: verdict.rival.as_ref().map_or_else(Vec::new, |rival| self.pairs(rival)),
            actions: self.named(&matched),
        })
    }

    /// The pairs of an `attempt` as the caller has them, with those first that say most about the others.
    fn pairs(&self, attempt @ Attempt { partners, .. }: &Attempt) -> Vec<[StateIndex; 2]> {
        let order = order_by(partners.len(), &|x, y| attempt.pull(y).total_cmp(&attempt.pull(x)));
        let pairs = order.into_iter().filter_map(|x| Some([x, partners[x]?.index()]));
        let sides = [self.left(), 1 - self.left()];
        pairs.map(|pair| sides.map_both(|side| self.networks[side].states[pair[side]])).collect()
    }

    /// Few transitions join two known pairs. So the actions that those match serve for a quick alignment,
    /// whose sure pairs match many more.
    fn match_actions(&self) -> Result<Vec<Matched>> {
        let (known, control) = (&self.known[0], &self.settings.control);
        let renamed =
            actions::renamed(&self.networks, &actions::matched(&self.networks, known, control)?);
        let ground = Ground::new(self.question(&renamed), known)?;
        actions::matched(&self.networks, &Search::new(&ground, (0, 0), 0).glance()?, control)
    }

    fn named(&self, matched: &[Matched]) -> Vec<ActionMatch> {
        let names = merged(&self.models.map_both(|model| model.actions().collect()));
        let named = |&Matched { ways, shared }: &Matched| {
            let [left, right] =
                [self.left(), 1 - self.left()].map_both(|side| names[ways[side].action()].into());
            ActionMatch { left, right, is_converse: ways[1].is_converse(), shared }
        };
        matched.iter().map(named).collect()
    }

    /// For each state of the caller's left model, its partner and up to `top − 1` runners-up.
    fn candidates(
        &self,
        ground: &Ground<'_>,
        verdict: &Verdict,
        top: usize,
    ) -> Result<Groups<Candidate>> {
        let (Verdict { best, likeliest, .. }, [_, columns]) = (verdict, ground.question.sizes());
        let partners = [best.partners.clone(), best.owners(columns)];
        let (side, mut candidates) = (self.left(), Groups::new());
        for &own in &self.networks[side].ranks {
            self.settings.control.poll()?;
            let pair = |other: Rank| if self.is_turned { (other, own) } else { (own, other) };
            let candidate = |other: Rank, confidence: f32, rank: usize| {
                let (x, u) = pair(other);
                let confidence = f64::from(confidence.min(1.0 / ground.alike(x, u) as f32));
                Candidate {
                    state: self.networks[1 - side].states[other.index()],
                    score: rounded(ground.score(
                        x,
                        u,
                        ground.gauge.preserved(x, u, &best.partners),
                    )),
                    confidence: (confidence * CONFIDENCE_STEPS).floor() / CONFIDENCE_STEPS,
                    rank,
                }
            };
            let (partner, is_known) =
                (partners[side][own.index()], self.known[side][own.index()].is_some());
            let first = partner.map(|other| {
                candidate(
                    other,
                    if is_known { 1.0 } else { best.chances[pair(other).0.index()] },
                    1,
                )
            });
            // A runner-up has no more than the partner has, nor than that leaves.
            let most =
                first.map_or(0.5, |first| first.confidence.min(1.0 - first.confidence)) as f32;
            let others = likeliest[own.index()].iter().filter(|other| Some(other.0) != partner);
            let others = others
                .zip(2..=top)
                .map(|(&(other, chance), rank)| candidate(other, chance.min(most), rank));
            candidates.push(first.into_iter().chain(others));
        }
        Ok(candidates)
    }
}
