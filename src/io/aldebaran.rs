//! Aldebaran: a header `des (initial, transitions, states)`, then `(source, label, target)` lines.

use std::io::Write;

use super::numbered::{most_states, numbered_states_fit};
use crate::action::in_order;
use crate::error::{Error, InputFault, Place, Result};
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::lattice::values::number::is_digits;
use crate::message::{Advice, Remedy};
use crate::model::KripkeModel;
use crate::model::graph::{ActionId, DegreeId, Move};
use crate::text::{excerpt, is_invisible};
use crate::util::groups::Groups;
use crate::util::lines::{line_ends, lines};
use crate::util::names::Names;
use crate::util::sort::sort_by;
use crate::util::{memory, parallel};

const HEADER: &str = "`des (initial, transitions, states)`";

pub(super) fn looks_like(text: &str) -> bool {
    content(text).next().is_some_and(|(_, line)| header_fields(line).is_some())
}

/// The lines that are not comments. No transition starts with their marks.
fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text).filter(|(_, line)| !is_comment(line))
}

fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '%'])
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

    /// The transition at the start of `text` and its length, if it is written as mCRL2 and CADP write them.
    #[inline(always)]
    fn usual_transition<'a>(&self, text: &'a str) -> Option<(([StateIndex; 2], &'a str), usize)> {
        /// So many digits cannot overflow.
        const MOST_DIGITS: usize = 18;

        let bytes = text.as_bytes();
        let after = |at: usize, mark: u8| (*bytes.get(at)? == mark).then_some(at + 1);
        let after_comma = |at: usize| after(at, b',').map(|at| after(at, b' ').unwrap_or(at));
        let state = |start: usize| {
            let (mut number, mut end) = (0, start);
            while end < start + MOST_DIGITS && bytes.get(end)?.is_ascii_digit() {
                (number, end) = (10 * number + u64::from(bytes[end] - b'0'), end + 1);
            }
            (end > start && number < self.states).then_some((StateIndex::new(number as usize), end))
        };
        let (source, at) = state(after(0, b'(')?)?;
        let start = after(after_comma(at)?, b'"')?;
        let end = start + bytes[start..].iter().position(|&byte| byte == b'"' || byte < b' ')?;
        let (target, at) = state(after_comma(after(end, b'"')?)?)?;
        Some((([source, target], text.get(start..end)?), after(at, b')')?))
    }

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

/// The lines of a text of at least this many bytes are read by two threads, or more.
const THREADS_FROM_BYTES: usize = 1 << 20;

/// A run of whole lines, and room for as many transitions as it could have.
struct Piece<'a> {
    text: &'a str,
    sources: &'a mut [StateIndex],
    moves: &'a mut [Move],
}

impl Piece<'_> {
    /// Returns the number of transitions and their actions, or a fault with its line in this piece.
    fn read(&mut self, header: &Header) -> Result<(usize, Names), (usize, InputFault)> {
        let (mut actions, mut count, mut lines) = (Names::default(), 0, lines(self.text));
        loop {
            let ([source, state], label) = match lines.take_if(|rest| header.usual_transition(rest))
            {
                Some(transition) => transition,
                None => match lines.find(|(_, line)| !is_comment(line)) {
                    Some((number, line)) => {
                        header.transition(line).map_err(|fault| (number, fault))?
                    }
                    None => return Ok((count, actions)),
                },
            };
            let action = ActionId::new(actions.intern(label));
            (self.sources[count], self.moves[count]) =
                (source, Move { action, state, degree: DegreeId::new(1) });
            count += 1;
        }
    }
}

pub(super) fn read<L: ResiduatedLattice>(lattice: L, text: &str) -> Result<KripkeModel<L>> {
    let (actions, moves, start) = read_moves(text)?;
    Ok(KripkeModel::system(lattice, actions, moves, start))
}

/// Systems have millions of transitions, so these go straight to their places in the model.
fn read_moves(text: &str) -> Result<(Names, Groups<Move>, StateIndex)> {
    let (first, line) =
        content(text).next().ok_or_else(|| InputFault::Empty.at(Place::default()))?;
    let header = Header::parse(line).map_err(|fault| fault.at_line(first))?;
    let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let (mut rest, mut texts) = (&text[offset(line) + line.len()..], Vec::new());
    for left in (1..=parallel::threads(text.len() >= THREADS_FROM_BYTES)).rev() {
        let end = memchr::memchr(b'\n', &rest.as_bytes()[rest.len() / left..])
            .map_or(rest.len(), |at| rest.len() / left + at + 1);
        let piece;
        (piece, rest) = rest.split_at(end);
        texts.push(piece);
    }
    // A transition has two commas, and may have more in its label.
    let rooms = parallel::map(true, texts.clone(), |text| {
        let count = |byte| memchr::memchr_iter(byte, text.as_bytes()).count();
        (count(b',') / 2).min(1 + count(b'\n') + count(b'\r'))
    });
    let room: usize = rooms.iter().sum();
    memory::ensure(
        "the model",
        (room * (size_of::<Move>() + size_of::<StateIndex>())) as u64,
        None,
    )?;
    let (mut sources, mut moves) = (vec![StateIndex::default(); room], vec![Move::default(); room]);
    let mut free = (&mut sources[..], &mut moves[..]);
    let mut piece = |(&text, &room)| {
        Some(Piece {
            text,
            sources: free.0.split_off_mut(..room)?,
            moves: free.1.split_off_mut(..room)?,
        })
    };
    let pieces = texts.iter().zip(&rooms).filter_map(&mut piece).collect();
    let mut found = Vec::new();
    for (outcome, piece) in
        parallel::map(true, pieces, |mut piece| piece.read(&header)).into_iter().zip(texts)
    {
        found
            .push(outcome.map_err(|(line, fault)| {
                fault.at_line(line_ends(&text[..offset(piece)]) + line)
            })?);
    }

    let mut names: Vec<_> =
        found.iter().flat_map(|(_, actions)| actions.iter().map(in_order)).collect();
    sort_by(&mut names, Ord::cmp);
    let (actions, mut start, mut count) = (Names::from_iter(names), 0, 0);
    for ((filled, own), room) in found.iter().zip(rooms) {
        let renamed = Vec::from_iter(
            own.iter().filter_map(|name| actions.position(&in_order(name)).map(ActionId::new)),
        );
        for at in start..start + filled {
            (sources[count], moves[count]) =
                (sources[at], Move { action: renamed[moves[at].action.index()], ..moves[at] });
            count += 1;
        }
        start += room;
    }
    if count as u64 != header.transitions {
        let reason = format!(
            "the header claims {} transitions, but the file has {count}",
            header.transitions
        );
        return Err(InputFault::Header { reason }.at_line(first));
    }
    numbered_states_fit(header.states)?;
    sources.truncate(count);
    moves.truncate(count);
    Ok((
        actions,
        grouped(header.states as usize, sources, moves)?,
        StateIndex::new(header.initial as usize),
    ))
}

/// The `moves` of each of so many `states`, in order and each once.
fn grouped(states: usize, sources: Vec<StateIndex>, moves: Vec<Move>) -> Result<Groups<Move>> {
    let mut groups = if sources.is_sorted() {
        let mut sizes = vec![0u32; states];
        sources.into_iter().for_each(|x| sizes[x.index()] += 1);
        Groups::of_sizes(moves, sizes.into_iter().map(|size| size as usize))
    } else {
        memory::ensure("the model", size_of_val(&moves[..]) as u64, None)?;
        Groups::collect(states, sources.iter().map(|x| x.index()).zip(moves.iter().copied()))
    };
    groups.shorten(|moves| {
        moves.sort_unstable();
        let mut kept = 0;
        for at in 0..moves.len() {
            moves[kept] = moves[at];
            kept += usize::from(kept == 0 || moves[kept - 1] != moves[at]);
        }
        kept
    });
    Ok(groups)
}

/// Refuses a model that would not read back the same.
pub(super) fn write<L: ResiduatedLattice>(
    model: &KripkeModel<L>,
    out: &mut dyn Write,
) -> Result<()> {
    let (states, transitions) = (model.states(), model.transition_count());
    let misnamed = |name: &&str| {
        let is_plain = is_digits(name) && (*name == "0" || !name.starts_with('0'));
        !(is_plain && name.parse().is_ok_and(|n: usize| n < states.len()))
    };
    let obstacle = if let Some(name) = model.propositions().next() {
        Some(format!("it has no propositions, and `{}` would be lost", excerpt(name)))
    } else if let Some((_, degree)) =
        model.initial_states().find(|it| *it.1 != model.lattice().one())
    {
        Some(format!("it is crisp, and the initial degree {degree} would be lost"))
    } else if let Some(degree) = model.used_degrees().find(|it| *it != model.lattice().one()) {
        Some(format!("it is crisp, and the degree {degree} would be lost"))
    } else if model.initial_states().len() > 1 {
        Some(format!("it has one initial state, and the model has {}", model.initial.len()))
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
    let mut lines = Vec::new();
    for (source, moves) in states.names().zip(model.graph.moves.iter()) {
        for step in moves {
            for part in [
                "(",
                source,
                ",\"",
                model.action_name(step.action),
                "\",",
                states.name_of(step.state),
                ")\n",
            ] {
                lines.extend_from_slice(part.as_bytes());
            }
        }
        out.write_all(&lines)?;
        lines.clear();
    }
    Ok(())
}
