//! The gates of a block as fewer and larger equations.

use super::Fixpoints;
use crate::logic::circuit::Gate;
use crate::logic::frame::{Modality, Stride};
use crate::util::sort::sort_by_word;

/// The most gates that are folded into one rule.
const MOST_FOLDED: usize = 8;

#[derive(Clone, Copy)]
pub(super) enum Form<'a> {
    /// Of one or two rules at the same state.
    Merge,
    /// By this outer gate.
    Weigh(usize),
    Step(&'a Stride),
}

/// A gate, with those below it that only it reads: `νX. p ∧ (⟨a⟩X ∨ q)` is one step between two bounds.
pub(super) struct Rule<'a> {
    pub gate: usize,
    /// Its kind, if the gate is a fixpoint.
    pub fixes: Option<Modality>,
    pub modality: Modality,
    pub form: Form<'a>,
    /// The outer gates with which its value is then merged, from the last to the first.
    pub bounds: Vec<(Modality, usize)>,
    /// The rules that it reads, and those that read it.
    pub inner: Vec<usize>,
    pub readers: Vec<usize>,
}

/// The rules of a block, in the order of their gates.
pub(super) fn of<'a>(fixpoints: &Fixpoints<'a>) -> Vec<Rule<'a>> {
    let Fixpoints { frame, gates, block, keeps_causes, .. } = *fixpoints;
    let position = |gate: &usize| block.binary_search(gate).ok();
    let inner = |at: usize| gates[block[at]].inputs().iter().filter_map(position);
    let outer =
        |at: usize| gates[block[at]].inputs().iter().copied().find(|it| position(it).is_none());
    let mut reads = vec![0; block.len()];
    (0..block.len()).flat_map(inner).for_each(|input| reads[input] += 1);
    // A bound is applied to single offers, which takes a distributive order. Causes are kept for each gate.
    let most = if frame.lattice.claim().is_linear() && !keeps_causes { MOST_FOLDED } else { 1 };

    let (mut rules, mut is_started, mut pending) = (Vec::new(), vec![false; block.len()], vec![0]);
    while let Some(top) = pending.pop() {
        if std::mem::replace(&mut is_started[top], true) {
            continue;
        }
        let (mut at, mut bounds, mut folded) = (top, Vec::new(), 1);
        let (modality, form) = loop {
            let modality = match (&gates[block[at]], outer(at)) {
                (&Gate::Merge(modality, _), None) => break (modality, Form::Merge),
                (&Gate::Weigh(modality, _), Some(weight)) => break (modality, Form::Weigh(weight)),
                (Gate::Step(modality, stride, _), _) => break (*modality, Form::Step(stride)),
                (&Gate::Merge(modality, _) | &Gate::Fix(modality, _), bound) => {
                    bounds.extend(bound.map(|bound| (modality, bound)));
                    modality
                }
                _ => unreachable!("a variable stands only where its fixpoint is monotone"),
            };
            let is_own =
                |&next: &usize| reads[next] == 1 && !matches!(gates[block[next]], Gate::Fix(..));
            let Some(next) = inner(at).find(is_own).filter(|_| folded < most) else {
                break (modality, Form::Merge);
            };
            (at, folded) = (next, folded + 1);
        };
        pending.extend(inner(at));
        let fixes = if let Gate::Fix(kind, _) = gates[block[top]] { Some(kind) } else { None };
        let inner = inner(at).map(|input| block[input]).collect();
        rules.push(Rule {
            gate: block[top],
            fixes,
            modality,
            form,
            bounds,
            inner,
            readers: Vec::new(),
        });
    }

    sort_by_word(&mut rules, |rule| rule.gate as u64);
    for rule in 0..rules.len() {
        for nth in 0..rules[rule].inner.len() {
            let input = rules.partition_point(|it| it.gate < rules[rule].inner[nth]);
            rules[rule].inner[nth] = input;
            rules[input].readers.push(rule);
        }
    }
    rules
}
