//! Aldebaran: a header `des (initial, transitions, states)`, then `(source, label, target)` lines.

use std::io::Write;

use super::numbered::{most_states, numbered_states_fit};
use crate::action::in_order;
use crate::error::{Error, InputFault, Result};
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::lattice::values::number::is_digits;
use crate::message::{Advice, Remedy};
use crate::model::KripkeModel;
use crate::model::collector::Collector;
use crate::util::lines::lines;
use crate::util::quote::{excerpt, is_invisible};

const HEADER: &str = "`des (initial, transitions, states)`";

pub(super) fn looks_like(text: &str) -> bool {
    content(text).next().is_some_and(|(_, line)| header_fields(line).is_some())
}

/// The lines that are not comments. No transition starts with their marks.
fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text).filter(|(_, line)| !line.starts_with(['#', '%']))
}

fn header_fields(line: &str) -> Option<[&str; 3]> {
    three_fields(line.strip_prefix("des")?.trim_start())
}

/// The middle field may hold commas and brackets.
#[inline]
fn three_fields(line: &str) -> Option<[&str; 3]> {
    let inner = line.strip_prefix('(')?.strip_suffix(')')?;
    let first = inner.bytes().position(|byte| byte == b',')?;
    let last = inner.bytes().rposition(|byte| byte == b',')?;
    Some([
        inner[..first].trim_ascii(),
        inner.get(first + 1..last)?.trim_ascii(),
        inner[last + 1..].trim_ascii(),
    ])
}

#[inline]
fn number(text: &str) -> Result<u64, InputFault> {
    text.parse().map_err(|_| {
        let mut parts = text.split_whitespace();
        if parts.next().is_some_and(is_digits)
            && parts.next().is_some_and(|part| part.contains(['/', '.']))
        {
            InputFault::Probabilistic
        } else {
            InputFault::malformed("a whole number below 2^64", text)
        }
    })
}

/// The claims of a header. Nothing is allocated on their word until the body bears them out.
struct Header {
    initial: u64,
    transitions: u64,
    states: u64,
}

impl Header {
    fn parse(line: &str) -> Result<Self, InputFault> {
        let fields = header_fields(line).ok_or_else(|| InputFault::malformed(HEADER, line))?;
        let this = Self {
            initial: number(fields[0])?,
            transitions: number(fields[1])?,
            states: number(fields[2])?,
        };
        let most = most_states(this.transitions);
        if this.states > most {
            let Self { states, transitions, .. } = this;
            let reason = format!(
                "the header claims {states} states; with {transitions} transitions the limit is {most}"
            );
            return Err(InputFault::Header { reason });
        }
        if this.states == 0 {
            return Err(InputFault::Empty);
        }
        this.state(fields[0]).map(|_| this)
    }

    #[inline]
    fn state(&self, text: &str) -> Result<StateIndex, InputFault> {
        match number(text)? {
            state if state < self.states => Ok(StateIndex::new(state as usize)),
            state => Err(InputFault::Header {
                reason: format!(
                    "there is no state {state}: the header claims only {}",
                    self.states
                ),
            }),
        }
    }

    #[inline]
    fn transition<'a>(&self, line: &'a str) -> Result<([StateIndex; 2], &'a str), InputFault> {
        let malformed = || InputFault::malformed("`(source, label, target)`", line);
        let [source, label, target] = three_fields(line).ok_or_else(malformed)?;
        let label = match label.strip_prefix('"') {
            Some(rest) => rest.strip_suffix('"').ok_or_else(malformed)?,
            None if label.is_empty() => return Err(malformed()),
            None => label,
        };
        Ok(([self.state(source)?, self.state(target)?], label))
    }
}

pub(super) fn read<L: ResiduatedLattice>(text: &str, model: &mut Collector<L>) -> Result<()> {
    let mut lines = content(text);
    let Some((first, line)) = lines.next() else { return Ok(()) };
    let at = |line: usize| move |fault: InputFault| fault.at_line(line);
    let header = Header::parse(line).map_err(at(first))?;
    let one = model.degree(model.lattice.one());
    let mut count = 0;
    for (number, line) in lines {
        let (ends, label) = header.transition(line).map_err(at(number))?;
        model.make_room()?;
        model.transition(ends, label, one, number);
        count += 1;
    }
    model.rename_actions(&in_order);
    if count != header.transitions {
        let reason = format!(
            "the header claims {} transitions, but the file has {count}",
            header.transitions
        );
        return Err(at(first)(InputFault::Header { reason }));
    }
    numbered_states_fit(header.states)?;
    model.number_states(header.states as usize);
    model.initial(StateIndex::new(header.initial as usize), one, first);
    Ok(())
}

/// Refuses a model that would not read back the same.
pub(super) fn write<L: ResiduatedLattice>(
    model: &KripkeModel<L>,
    out: &mut dyn Write,
) -> Result<()> {
    let (states, transitions) = (model.states(), model.transition_count());
    let misnamed = |name: &&str| {
        !name.parse().is_ok_and(|n: usize| n < states.len() && n.to_string() == *name)
    };
    let obstacle = if let Some(name) = model.propositions().next() {
        Some(format!("it has no propositions, and `{}` would be lost", excerpt(name)))
    } else if let Some((.., degree)) =
        model.transitions().find(|step| *step.3 != model.lattice().one())
    {
        Some(format!("it is crisp, and the degree {degree} would be lost"))
    } else if model.initial_states().len() > 1 {
        Some(format!("it has one initial state, and the model has {}", model.initial.len()))
    } else if let Some((_, degree)) =
        model.initial_states().find(|initial| *initial.1 != model.lattice().one())
    {
        Some(format!("it is crisp, and the initial degree {degree} would be lost"))
    } else if let Some(name) = states.names().find(misnamed) {
        let name = excerpt(name);
        let reason = format!("its states are 0, 1, 2, …, and the name `{name}` would be lost");
        let advice = Advice::of("number them with ", Remedy::Renumber, "");
        return Err(Error::Unwritable { format: "Aldebaran", reason, advice });
    } else if let Some(name) = model.actions().find(|name| name.contains(is_invisible)) {
        Some(format!("the action `{}` has a control character", excerpt(name)))
    } else if let Some(name) = model.actions().find(|&name| in_order(name) != name) {
        let reason =
            format!("`{}` would read back as `{}`", excerpt(name), excerpt(&in_order(name)));
        let advice = Advice::of("order its parts with ", Remedy::Rename, "");
        return Err(Error::Unwritable { format: "Aldebaran", reason, advice });
    } else {
        (states.len() as u64 > most_states(transitions as u64))
            .then(|| "it has too many isolated states".into())
    };
    if let Some(reason) = obstacle {
        return Err(Error::unwritable("Aldebaran", reason));
    }
    let (initial, _) =
        model.initial_states().next().ok_or_else(|| Error::needs_initial("Aldebaran"))?;
    writeln!(out, "des ({initial},{transitions},{})", states.len())?;
    model.transitions().try_for_each(|(source, action, target, _)| {
        writeln!(out, "({source},\"{action}\",{target})")
    })?;
    Ok(())
}
