//! The table that NetworkX's `write_edgelist` writes: two nodes, and a Python dictionary.

use std::borrow::Cow;

use super::attributes::{Edge, Edges};
use super::brackets::split_outside;
use super::source::{Sink, Source};
use crate::error::{InputFault, Result};
use crate::util::lines::lines;
use crate::util::names::Names;

/// What may part the nodes and the dictionary. The first that does counts.
const SEPARATORS: [&str; 8] = [", ", "; ", " | ", " ", "\t", ",", ";", "|"];

struct ListedEdge<'a> {
    ends: [&'a str; 2],
    /// Each key, with its value as Python writes it.
    items: Vec<(Cow<'a, str>, &'a str)>,
}

impl<'a> ListedEdge<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let (head, dictionary) = line.split_at(line.find('{')?);
        let (source, target) = SEPARATORS.into_iter().find_map(|separator| {
            let (source, target) = split_outside(head.strip_suffix(separator)?, separator)?;
            let is_whole = !source.is_empty()
                && !target.is_empty()
                && split_outside(target, separator).is_none();
            is_whole.then_some((source, target))
        })?;
        let mut rest = dictionary.strip_prefix('{')?.strip_suffix('}')?.trim();
        let mut items = Vec::new();
        while !rest.is_empty() {
            let (key, after) = literal(rest, ':')?;
            let (value, after) = literal(after, ',')?;
            items.push((text(key)?, Some(value).filter(|value| !value.is_empty())?));
            rest = after;
        }
        Some(Self { ends: [source, target], items })
    }
}

/// `text` before and after the first `mark` that is outside all quotes and brackets, or else its end.
fn literal(text: &str, mark: char) -> Option<(&str, &str)> {
    let (mut chars, mut depth, mut quote) = (text.char_indices(), 0_usize, None);
    while let Some((at, c)) = chars.next() {
        match (quote, c) {
            (Some(_), '\\') => {
                chars.next()?;
            }
            (Some(open), _) => quote = Some(open).filter(|&open| open != c),
            (None, '\'' | '"') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.checked_sub(1)?,
            (None, _) if c == mark && depth == 0 => {
                return Some((text[..at].trim(), text[at + 1..].trim()));
            }
            (None, _) => {}
        }
    }
    (depth == 0 && quote.is_none()).then_some((text, ""))
}

/// What a string or a number says. A list or an object says nothing.
fn text(literal: &str) -> Option<Cow<'_, str>> {
    // numpy writes `np.float64(0.5)`.
    let wrapped =
        literal.strip_prefix("np.").and_then(|rest| rest.strip_suffix(')')?.split_once('('));
    let literal = wrapped.map_or(literal, |(_, inner)| inner);
    let Some(quote) = literal.chars().next().filter(|first| ['\'', '"'].contains(first)) else {
        return (!literal.contains(['(', '[', '{', '<'])).then_some(literal.into());
    };
    let mut rest = literal[1..].strip_suffix(quote)?;
    let mut text = Cow::from("");
    while let Some((plain, escape)) = rest.split_once('\\') {
        let code = |digits: usize| {
            let code = u32::from_str_radix(escape.get(1..=digits)?, 16).ok()?;
            Some((char::from_u32(code)?, 1 + digits))
        };
        let (c, length) = match escape.chars().next()? {
            c @ ('\\' | '\'' | '"') => (c, 1),
            'n' => ('\n', 1),
            'r' => ('\r', 1),
            't' => ('\t', 1),
            'x' => code(2)?,
            'u' => code(4)?,
            'U' => code(8)?,
            _ => return None,
        };
        text += plain;
        text.to_mut().push(c);
        rest = &escape[length..];
    }
    Some(text + rest)
}

/// In the paper's format a degree may be a set, such as `{}`.
pub(super) fn looks_like(source: Source<'_>) -> bool {
    let first = lines(source.text).find(|(_, line)| !line.starts_with('#'));
    first.is_some_and(|(_, line)| {
        ListedEdge::parse(line).is_some()
            && line.find('{').is_some_and(|at| !(source.is_degree)(&line[at..]))
    })
}

fn edges(text: &str) -> impl Iterator<Item = Result<(usize, ListedEdge<'_>)>> {
    lines(text).filter(|(_, line)| !line.starts_with('#')).map(|(number, line)| {
        let malformed = || {
            InputFault::malformed("two nodes and a dictionary, as in `a b {'weight': 0.5}`", line)
        };
        Ok((number, ListedEdge::parse(line).ok_or_else(|| malformed().at_line(number))?))
    })
}

pub(super) fn read(source: Source<'_>, sink: &mut Sink<'_>) -> Result<()> {
    let (mut keys, mut samples) = (Names::default(), Vec::new());
    for edge in edges(source.text) {
        for (key, literal) in edge?.1.items {
            let at = keys.intern(&key);
            samples.resize(keys.len(), None);
            samples[at] =
                samples[at].take().or_else(|| text(literal).filter(|it| !source.is_missing(it)));
        }
    }
    let names: Vec<&str> = keys.iter().collect();
    let mut sender =
        Edges::new(source, &names, &|at| samples[at].as_deref().map(String::from), None)?;
    for edge in edges(source.text) {
        let (line, ListedEdge { ends, items }) = edge?;
        let literal = |at: usize| items.iter().rfind(|item| item.0 == names[at]).map(|item| item.1);
        let value = |at: Option<usize>| {
            let malformed =
                |literal| InputFault::malformed("a number or a string", literal).at_line(line);
            let text = |it| {
                if it == "None" { Ok("".into()) } else { text(it).ok_or_else(|| malformed(it)) }
            };
            at.and_then(literal).map(text).transpose()
        };
        let [action, degree, way] = sender.chosen;
        let values = [value(action)?, value(degree)?, value(way)?];
        let unused =
            &Vec::from_iter(sender.unused.iter().map(|&at| literal(at).unwrap_or_default()));
        let chosen = values.each_ref().map(Option::as_deref);
        sender.send(&Edge { ends, is_directed: true, chosen, unused, line }, sink)?;
    }
    Ok(())
}
