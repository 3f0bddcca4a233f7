//! The paper's format has no mark, and many tables parse as it. These are the checks against that.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::foreign;
use super::source::{Sink, Source};
use crate::error::{Error, InputFault, Place, Result};
use crate::lattice::ResiduatedLattice;
use crate::lattice::values::number::is_digits;
use crate::message::{Advice, Message, Remedy};
use crate::model::collector::Collector;
use crate::model::record::Record;
use crate::model::text;
use crate::text::{excerpt, unquote};
use crate::util::lines::{lines, split};

/// The shape of a file is judged by this many lines.
const SAMPLE: usize = 100;

fn other_order() -> Advice {
    Advice::of(
        "if the lines are `source action target degree`, read them as a table, with ",
        Remedy::Columns,
        " as `source,action,target,degree`",
    )
}

/// What says that a text is in the paper's format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    Caller,
    Extension,
    /// Nothing does, and it fits no other format.
    None,
    /// It fits no other format, but its extension says that it may be something else.
    OtherExtension,
}

impl Evidence {
    fn is_declared(self) -> bool {
        match self {
            Self::Caller | Self::Extension => true,
            Self::None | Self::OtherExtension => false,
        }
    }
}

fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text).filter(|(_, line)| !line.starts_with('#'))
}

/// The kinds of entry that a text in the paper's format has.
#[derive(Default)]
struct Kinds {
    labels: bool,
    transitions: bool,
}

impl Kinds {
    /// `None` if the text does not parse.
    fn of(source: Source<'_>) -> Option<Self> {
        let mut kinds = Self::default();
        let parsed = text::read(source.text, |record, line| {
            let (Record::Label { degree, .. } | Record::Transition { degree, .. }) = record else {
                return Ok(());
            };
            kinds.labels |= matches!(record, Record::Label { .. });
            kinds.transitions |= matches!(record, Record::Transition { .. });
            match degree.filter(|degree| !source.is_weight(degree)) {
                Some(word) => Err(InputFault::malformed("a degree", word).at_line(line)),
                None => Ok(()),
            }
        });
        parsed.ok().map(|()| kinds)
    }
}

pub(super) fn parses(source: Source<'_>) -> bool {
    Kinds::of(source).is_some()
}

/// Whether a text parses and has a transition. `a, 0 -> 1` does too, but is a line of BA.
pub(super) fn has_transitions(source: Source<'_>) -> bool {
    Kinds::of(source).is_some_and(|kinds| kinds.transitions) && !source.text.contains(" -> ")
}

/// Whether a text with something like a header is in the paper's format all the same: states may be
/// called `source` and `target`, and a comment may describe one of two kinds of line.
pub(super) fn outweighs(source: Source<'_>, header_line: usize) -> bool {
    let header = lines(source.text).find(|&(number, _)| number == header_line);
    let in_comment = header.is_some_and(|(_, line)| line.starts_with('#'));
    Kinds::of(source).is_some_and(|kinds| !in_comment || kinds.labels && kinds.transitions)
}

/// Refuses a comment such as `#tag b r 0.5` whose first word is a state, and so may be an entry.
fn check_comments<L: ResiduatedLattice>(model: &Collector<L>, source: Source<'_>) -> Result<()> {
    if !model.states().iter().any(|name| name.starts_with('#')) {
        return Ok(());
    }
    let mut fields = Vec::new();
    for (number, line) in lines(source.text).filter(|(_, line)| line.starts_with('#')) {
        if split(line, &mut fields).is_ok()
            && let [name, _, degree] | [name, _, _, degree] = &fields[..]
            && name != "#"
            && model.states().position(name).is_some()
            && source.is_weight(degree)
        {
            return Err(comment_or_entry(line).at_line(number));
        }
    }
    Ok(())
}

pub(super) fn comment_or_entry(line: &str) -> InputFault {
    InputFault::ambiguous(format!(
        "`{}` may be a comment or an entry; delete it, or put its first name in quotes",
        excerpt(line)
    ))
}

fn as_paper(condition: &'static str) -> Advice {
    Advice::of(condition, Remedy::ReadPaper, "")
}

/// Says how to read a table, if `error` came from one that was taken for the paper's format.
fn explain_refusal(error: Error, text: &str, evidence: Evidence) -> Error {
    let mut fields = Vec::new();
    let mut widths = content(text).take(SAMPLE).map(|(_, line)| match line.matches('\t').count() {
        0 => split(line, &mut fields).map_or(0, |()| fields.len()),
        tabs => tabs + 1,
    });
    let width = widths.next().unwrap_or(0);
    let is_table = !evidence.is_declared() && width > 1 && widths.all(|other| other == width);
    match error {
        Error::Input {
            place,
            cause: cause @ (InputFault::Malformed { .. } | InputFault::Degree(_)),
        } if is_table && (width != 4 || matches!(cause, InputFault::Malformed { .. })) => {
            let example = match width {
                2 => "`source,target`",
                3 => "`source,action,target` or `source,target,degree`",
                _ => "`source,action,target,degree`, with `_` for each one to skip",
            };
            let before = "if this is a table, name its columns with ";
            let advice = Advice::of(before, Remedy::Columns, format!(", such as {example}"));
            InputFault::ambiguous(cause.message().fact).advising(advice).at(place)
        }
        other => other,
    }
}

/// Judges what was `collected` as the paper's format. If nothing declared that format, a refusal
/// says what else the text is, or may be.
pub(super) fn check<L: ResiduatedLattice>(
    collected: Result<()>,
    model: &Collector<L>,
    source: Source<'_>,
    evidence: Evidence,
) -> Result<()> {
    const ALL_NUMBERS: &str = "the lines are all numbers";

    let as_matrix = || Advice::of("if they are a matrix, read it with ", Remedy::ReadMatrix, "");
    let collected = collected.map_err(|error| explain_refusal(error, source.text, evidence));
    let outcome = collected.and_then(|()| check_entries(model, source, evidence));
    match outcome {
        _ if evidence.is_declared() => outcome,
        Err(Error::Input { place, cause }) => {
            foreign::refuse_lines(source)?;
            let cause = match may_be_matrix(source) {
                true => {
                    let Message { fact, advice } = cause.message();
                    InputFault::ambiguous(format!("{fact}; {ALL_NUMBERS}"))
                        .advising(as_matrix().and(advice))
                }
                false => cause,
            };
            Err(cause.at(place))
        }
        Err(_) => outcome,
        Ok(()) if !may_be_matrix(source) => foreign::refuse_if_acceptor(source.text),
        Ok(()) => {
            let advice = as_matrix().and(as_paper("if they are transitions, use "));
            Err(InputFault::ambiguous(ALL_NUMBERS).advising(advice).at(Place::default()))
        }
    }
}

/// Whether the text is a grid of numbers that is square, wide, or has more than whole numbers where
/// an entry has its states.
fn may_be_matrix(source: Source<'_>) -> bool {
    const WIDEST_ENTRY: usize = 4;

    let (mut width, mut has_fractions) = (0, false);
    for (_, line) in content(source.text).take(SAMPLE) {
        let is_spaced = line.contains([' ', '\t', ';']);
        let cells = line.split(|c: char| c.is_whitespace() || c == ';' || c == ',' && !is_spaced);
        let cells: Vec<&str> =
            cells.map(|cell| cell.trim_end_matches(',')).filter(|cell| !cell.is_empty()).collect();
        if cells.len() < 2
            || width > 0 && cells.len() != width
            || cells.iter().any(|cell| source.is_word(cell))
        {
            return false;
        }
        width = cells.len();
        has_fractions |= !cells[..2].iter().all(|cell| is_digits(cell));
    }
    width > WIDEST_ENTRY
        || has_fractions
        || width > 0 && content(source.text).take(width + 1).count() == width
}

/// Refuses what was read if its content says that it may be something else.
fn check_entries<L: ResiduatedLattice>(
    model: &Collector<L>,
    source: Source<'_>,
    evidence: Evidence,
) -> Result<()> {
    check_comments(model, source)?;
    if evidence == Evidence::Caller || text::is_marked_as_ours(source.text) {
        return Ok(());
    }
    model.refuse_edge_list(source.text)?;
    if !evidence.is_declared() {
        check_spaces_in_cells(source)?;
    }
    let outcome = match model.counts() {
        (0, 1..) => check_order(model, source, evidence),
        _ if evidence.is_declared() => Ok(()),
        (0, 0) => check_lone_states(source),
        (_, 0) => Err(text::edge_list_fault("the file is not named `.in`")),
        _ => Ok(()),
    };
    outcome.map_err(|fault| fault.at(Place::default()))
}

/// In a table of tabs, `New York⇥Boston⇥0.5` has three cells, but here it has four fields.
fn check_spaces_in_cells(source: Source<'_>) -> Result<()> {
    let mut sample = content(source.text).take(SAMPLE).map(|(_, line)| line.matches('\t').count());
    let is_table = sample.next().is_some_and(|tabs| tabs > 0 && sample.all(|other| other == tabs));
    let has_space = |cell: &str| !cell.starts_with('"') && cell.contains(' ');
    let is_cut = |line: &str| line.split('\t').map(str::trim).any(has_space);
    let Some((number, _)) =
        content(source.text).take_while(|_| is_table).find(|(_, line)| is_cut(line))
    else {
        return Ok(());
    };
    let advice = Advice::of("if they are within names, read a table, with ", Remedy::Columns, "")
        .and(as_paper("otherwise use "));
    Err(InputFault::ambiguous("the lines have tabs, and spaces too")
        .advising(advice)
        .at_line(number))
}

/// Lines of one word each are edges if all have some mark within.
fn check_lone_states(source: Source<'_>) -> Result<(), InputFault> {
    let is_mark = |c: char| !c.is_alphanumeric() && c != '_';
    let is_parted = |(_, line): (usize, &str)| {
        !line.starts_with('"') && line.trim_matches(is_mark).contains(is_mark)
    };
    if content(source.text).take(SAMPLE).map(is_parted).reduce(|all, next| all && next)
        != Some(true)
    {
        return Ok(());
    }
    let reason = "every line is one word, and so a state with no label and no transition";
    let advice = Advice::of("if the lines are edges, ", Remedy::Separator, " parts them")
        .and(Advice::of("", Remedy::Columns, " names the parts"))
        .and(as_paper("if they are states, use "));
    Err(InputFault::ambiguous(reason).advising(advice))
}

/// Knowledge graphs have four fields too, but with the action second. Targets tend to be sources as
/// well and to be many, and actions neither.
fn check_order<L: ResiduatedLattice>(
    model: &Collector<L>,
    source: Source<'_>,
    evidence: Evidence,
) -> Result<(), InputFault> {
    // What this crate writes has spaces.
    let has_tabs = content(source.text).next().is_some_and(|(_, line)| line.contains('\t'));
    if evidence == Evidence::Extension && !has_tabs {
        return Ok(());
    }
    let [second, third] = model.targets_and_actions();
    let doubt = match third.sources.cmp(&second.sources) {
        Ordering::Greater => "more third fields than second ones are sources too",
        _ if evidence == Evidence::OtherExtension => {
            "the order of a table's columns is never guessed"
        }
        _ if evidence == Evidence::Extension => return Ok(()),
        Ordering::Equal if third.names > second.names => {
            "the third field has more names than the second"
        }
        Ordering::Equal if has_tabs => "nothing shows their order",
        Ordering::Equal | Ordering::Less => return Ok(()),
    };
    let advice = other_order().and(as_paper("if they are `source target action degree`, use "));
    Err(InputFault::ambiguous(format!("every line has four fields, and {doubt}")).advising(advice))
}

/// The fields of a `left right degree` line. With two tabs, as `compare` prints it, names may have
/// spaces.
fn pair<'a>(line: &'a str, fields: &mut Vec<Cow<'a, str>>) -> Result<(), InputFault> {
    if split(line, fields).is_err() || fields.len() != 3 {
        let name = |field| match unquote(field) {
            Ok((name, "")) => Cow::from(name),
            _ => Cow::from(field),
        };
        *fields = line.split('\t').map(str::trim).map(name).collect();
    }
    if fields.len() == 3 { Ok(()) } else { Err(InputFault::malformed("`left right degree`", line)) }
}

pub(super) fn starts_with_pair(source: Source<'_>) -> bool {
    let mut fields = Vec::new();
    let first = content(source.text).next();
    first.is_some_and(|(_, line)| pair(line, &mut fields).is_ok() && (source.is_degree)(&fields[2]))
}

/// Hands each line of a relation to `sink`, as a label.
pub(super) fn read_pairs(source: Source<'_>, sink: &mut Sink<'_>) -> Result<()> {
    let mut fields = Vec::new();
    for (number, line) in content(source.text) {
        pair(line, &mut fields).map_err(|fault| fault.at_line(number))?;
        let degree = Some(&*fields[2]);
        sink(Record::Label { state: &fields[0], proposition: &fields[1], degree }, number)?;
    }
    Ok(())
}
