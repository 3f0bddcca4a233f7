//! BA: initial states, then `action,source->target` lines, then accepting states.

use std::io::Write;

use super::brackets::split_outside;
use super::source::{Sink, Source};
use super::{DEFAULT_ACTION, Doubt, Format};
use crate::error::{Error, InputFault, Result};
use crate::lattice::ResiduatedLattice;
use crate::message::{Advice, Remedy};
use crate::model::KripkeModel;
use crate::model::record::Record;
use crate::text::{excerpt, is_invisible};
use crate::util::lines::lines;
use crate::util::memory;
use crate::util::names::Names;

/// The proposition of the accepting states.
const FINAL: &str = "final";

/// With no accepting line, all states accept. So an automaton in which none does is written with this one,
/// which nothing reaches. It has a loop, as RABIT knows only states that have a transition.
const UNREACHED: &str = "fuzzy_kripke_unreached";

const ARROW: &str = "->";

/// A file is recognised by this many lines.
const SAMPLE: usize = 100;

#[derive(PartialEq, Eq)]
enum Line<'a> {
    Comment,
    State(&'a str),
    Transition { action: &'a str, source: &'a str, target: &'a str },
}

impl<'a> Line<'a> {
    fn parse(line: &'a str) -> Result<Self, InputFault> {
        if line.starts_with("# ") {
            return Ok(Self::Comment);
        }
        // An action may be a lone bracket, which hides nothing.
        let is_balanced = |(open, close)| line.matches(open).count() == line.matches(close).count();
        let brackets_pair = || [('[', ']'), ('(', ')'), ('{', '}')].into_iter().all(is_balanced);
        let parts = |split: fn(&'a str, &str) -> Option<(&'a str, &'a str)>| {
            let (action, ends) = split(line, ",")?;
            let (source, target) = split(ends, ARROW)?;
            Some([action, source, target].map(str::trim))
        };
        let malformed = || InputFault::malformed("`action,source->target`", line);
        let [action, source, target] = match parts(split_outside) {
            Some(parts) => parts,
            None if !line.contains(ARROW) => return Ok(Self::State(line)),
            None if !brackets_pair() => {
                parts(|text, mark| text.split_once(mark)).ok_or_else(malformed)?
            }
            None if split_outside(line, ARROW).is_none() => return Ok(Self::State(line)),
            None => return Err(malformed()),
        };
        if [action, source, target].contains(&"") || split_outside(target, ARROW).is_some() {
            return Err(malformed());
        }
        Ok(Self::Transition { action, source, target })
    }
}

/// RABIT skips a line that starts with this.
const COMMENT: char = '%';

/// Whether the lines that start with `%` could all be data: each stands where the line of a state or an
/// action with such a name would. With `may_be_lone`, an initial state of one word needs no transition.
fn may_be_data(text: &str, may_be_lone: bool) -> bool {
    if !lines(text).any(|(_, line)| line.starts_with(COMMENT)) {
        return false;
    }
    let (mut mentioned, mut initial, mut has_ended) = (Names::default(), Names::default(), false);
    for (_, line) in lines(text) {
        let is_known = |state| [&mentioned, &initial].iter().any(|it| it.position(state).is_some());
        match Line::parse(line) {
            Ok(Line::Comment) => {}
            Ok(Line::State(state)) if mentioned.is_empty() => drop(initial.intern(state)),
            Ok(Line::State(state)) if !line.starts_with(COMMENT) || is_known(state) => {
                has_ended = true
            }
            Ok(Line::Transition { source, target, .. }) if !has_ended => {
                mentioned.intern(source);
                mentioned.intern(target);
            }
            Ok(Line::State(_) | Line::Transition { .. }) | Err(_) => return false,
        }
    }
    let is_lone = |state: &str| may_be_lone && !state.contains(char::is_whitespace);
    let mut marked = initial.iter().filter(|state| state.starts_with(COMMENT));
    marked.all(|state| mentioned.position(state).is_some() || is_lone(state))
}

/// Whether the first lines have transitions, and no sign of a table or the paper's format.
pub(super) fn looks_like(text: &str) -> bool {
    let is_one_name = |name: &str| {
        !name.contains(['"', '\t'])
            && [",", " "].iter().all(|mark| split_outside(name, mark).is_none())
    };
    let mut has_transition = false;
    for (_, line) in lines(text).take(SAMPLE) {
        match Line::parse(line) {
            Ok(Line::Comment) => {}
            Ok(Line::State(state)) if is_one_name(state) => {}
            Ok(Line::Transition { action, source, target })
                if [action, source, target].into_iter().all(is_one_name) =>
            {
                has_transition = true;
            }
            _ if line.starts_with(COMMENT) => {}
            Ok(Line::State(_) | Line::Transition { .. }) | Err(_) => return false,
        }
    }
    has_transition
}

/// The text without its last two lines, if those only add the [`UNREACHED`] state.
fn without_unreached(text: &str) -> Option<&str> {
    let rest = text.trim_end().strip_suffix(UNREACHED)?.trim_end();
    let (before, last) = rest.rsplit_once(['\n', '\r'])?;
    let is_loop = matches!(
        Line::parse(last),
        Ok(Line::Transition { source: UNREACHED, target: UNREACHED, .. })
    );
    (is_loop && !before.contains(UNREACHED)).then_some(before)
}

pub(super) fn read(source: Source<'_>, sink: &mut Sink<'_>) -> Result<()> {
    let shortened = without_unreached(source.text);
    let source = Source { text: shortened.unwrap_or(source.text), ..source };
    let mut initial = Vec::new();
    let mut accepting = Vec::new();
    let mut mentioned = Names::default();
    let is_told = source.told == Some(Format::Ba);
    let has_marked_data = may_be_data(source.text, is_told);
    for (number, line) in lines(source.text) {
        let lists = memory::list_increase(&initial, 1) + memory::list_increase(&accepting, 1);
        memory::ensure("reading the file", lists + mentioned.increase(2), None)?;
        let is_marked = line.starts_with(COMMENT);
        if is_marked && has_marked_data && !is_told {
            let reason = format!(
                "RABIT skips `{}`, but it fits here as data; if it is a comment, start it with `# `",
                excerpt(line)
            );
            let advice = Advice::of("", Remedy::ReadBa, " reads it as data");
            return Err(InputFault::ambiguous(reason).advising(advice).at_line(number));
        }
        let parsed =
            if is_marked && !has_marked_data { Ok(Line::Comment) } else { Line::parse(line) };
        match parsed.map_err(|fault| fault.at_line(number))? {
            Line::Comment => {}
            Line::State(state) if mentioned.is_empty() => {
                sink(Record::State(state), number)?;
                initial.push((state, number));
            }
            Line::State(state) => {
                sink(Record::State(state), number)?;
                accepting.push((state, number));
            }
            Line::Transition { action, source, target } => {
                if let Some(&(state, number)) = accepting.first() {
                    let expected = "`action,source->target`, as more transitions follow";
                    return Err(InputFault::malformed(expected, state).at_line(number));
                }
                if initial.is_empty() {
                    initial.push((source, number));
                }
                mentioned.intern(source);
                mentioned.intern(target);
                sink(Record::Transition { source, action, target, degree: None }, number)?;
            }
        }
    }
    if mentioned.is_empty() && initial.len() > 1 && shortened.is_none() {
        // As for RABIT, only the first is initial.
        accepting = initial.split_off(1);
    }
    for &(state, number) in &initial {
        sink(Record::Initial { state, degree: None }, number)?;
    }
    let mut accept = |state: &str, number| {
        sink(Record::Label { state, proposition: FINAL, degree: None }, number)
    };
    if accepting.is_empty() && shortened.is_none() {
        mentioned.iter().try_for_each(|state| accept(state, 0))?;
        accepting = initial;
    }
    accepting.into_iter().try_for_each(|(state, number)| accept(state, number))
}

/// Whether `text`, as a line of a file, would be read as `meant`.
fn reads_as(text: &str, meant: &Line<'_>) -> bool {
    let is_whole = !text.is_empty() && text.trim() == text && !text.contains(is_invisible);
    is_whole && !text.starts_with(COMMENT) && Line::parse(text).is_ok_and(|line| line == *meant)
}

/// Why the model would not read back the same.
fn obstacle<L: ResiduatedLattice>(model: &KripkeModel<L>) -> Option<String> {
    if let Some(name) = model.propositions().find(|&name| name != FINAL) {
        return Some(format!(
            "its only proposition is `{FINAL}`, and `{}` would be lost",
            excerpt(name)
        ));
    }
    if let Some(degree) = model.used_degrees().find(|degree| *degree != model.lattice().one()) {
        return Some(format!("it is crisp, and the degree {degree} would be lost"));
    }
    let mut names = model.states().names().chain(model.actions());
    if names.any(|name| name.contains(UNREACHED)) {
        return Some(format!("the name `{UNREACHED}` is kept for automata that accept nothing"));
    }
    if model.transition_count() == 0 && model.label_count() > 0 && model.initial.len() != 1 {
        return Some("without transitions it has exactly one initial state".into());
    }
    let initial: foldhash::HashSet<&str> = model.initial_states().map(|entry| entry.0).collect();
    if let Some(name) = model.isolated_states().find(|name| !initial.contains(name)) {
        return Some(format!("the isolated state `{}` would be lost", excerpt(name)));
    }
    let mut listed = initial.into_iter().chain(model.labels().map(|label| label.0));
    if let Some(name) = listed.find(|&name| !reads_as(name, &Line::State(name))) {
        return Some(format!("it has no quotes, and the name `{}` needs them", excerpt(name)));
    }
    model.transitions().find_map(|(source, action, target, _)| {
        let text = format!("{action},{source}{ARROW}{target}");
        let is_safe = reads_as(&text, &Line::Transition { action, source, target });
        (!is_safe)
            .then(|| format!("it has no quotes, and a name in `{}` needs them", excerpt(&text)))
    })
}

/// What RABIT would make of the file, where that is not the model.
pub(super) fn caveats<L: ResiduatedLattice>(model: &KripkeModel<L>) -> Vec<Doubt> {
    let is_misread = |name: &&str| name.contains([',', '-', '>']);
    let misread = |name: &str, sort: &str, cure| {
        let reason = format!(
            "RABIT misreads the {sort} `{}`, as it parts names at `,`, `-` and `>`",
            excerpt(name)
        );
        Doubt::Writing { reason, advice: Advice::of("", cure, " cures that") }
    };
    let initial = (model.initial.len() > 1).then(|| Doubt::Writing {
        reason: "RABIT reads no transition from a file with several initial states".into(),
        advice: Advice::of("", Remedy::Root, " puts one before them"),
    });
    let state = model
        .states()
        .names()
        .find(is_misread)
        .map(|name| misread(name, "state", Remedy::Renumber));
    let action =
        model.actions().find(is_misread).map(|name| misread(name, "action", Remedy::Rename));
    [initial, state, action].into_iter().flatten().collect()
}

pub(super) fn write<L: ResiduatedLattice>(
    model: &KripkeModel<L>,
    out: &mut dyn Write,
) -> Result<()> {
    if let Some(reason) = obstacle(model) {
        return Err(Error::unwritable("BA", reason));
    } else if model.initial.is_empty() {
        return Err(Error::needs_initial("BA"));
    }
    for (state, _) in model.initial_states() {
        writeln!(out, "{state}")?;
    }
    for (source, action, target, _) in model.transitions() {
        writeln!(out, "{action},{source}{ARROW}{target}")?;
    }
    if model.label_count() == 0 {
        let action = model.actions().next().unwrap_or(DEFAULT_ACTION);
        writeln!(out, "{action},{UNREACHED}{ARROW}{UNREACHED}\n{UNREACHED}")?;
    }
    for (state, ..) in model.labels() {
        writeln!(out, "{state}")?;
    }
    Ok(())
}
