//! Cuts the text of a formula into tokens.

use std::borrow::Cow;

use winnow::Parser;
use winnow::ascii::{digit0, digit1};
use winnow::combinator::{alt, delimited, opt};
use winnow::error::EmptyError;
use winnow::token::{any, one_of, take_till, take_while};

use crate::error::{Error, Result};
use crate::text::{excerpt, unquote};
use crate::util::memory;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    /// A proposition, an action, or a name bound by `let`.
    Name(&'a str),
    /// A proposition or an action.
    Quoted(String),
    Number(&'a str),
    /// A constant that is not spelled as a number.
    Braced(Cow<'a, str>),
    /// An operator or a bracket, in its ASCII form. An arrow is `-`, a converse `^`, `>=` is `≥`,
    /// and the `(*)` of any data is `…`.
    Symbol(char),
    Let,
    In,
    End,
}

type Lexed<T> = Result<T, EmptyError>;

fn word<'a>(input: &mut &'a str) -> Lexed<Token<'a>> {
    let first = one_of(|c: char| c.is_alphabetic() || c == '_');
    let rest = take_while(0.., |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'' | '′'));
    let token = |word| match word {
        "let" => Token::Let,
        "in" => Token::In,
        _ => Token::Name(word),
    };
    (first, rest).take().map(token).parse_next(input)
}

fn decimal(input: &mut &str) -> Lexed<()> {
    let mantissa = alt(((digit1, opt((one_of(['.', ',']), digit0))).void(), ('.', digit1).void()));
    (mantissa, opt((one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1))).void().parse_next(input)
}

fn number<'a>(input: &mut &'a str) -> Lexed<Token<'a>> {
    (decimal, opt(alt((('/', decimal).void(), '%'.void()))))
        .take()
        .map(Token::Number)
        .parse_next(input)
}

fn symbol<'a>(input: &mut &'a str) -> Lexed<Token<'a>> {
    let ascii = |c: char| match c {
        '⊗' => Some('*'),
        '∧' => Some('&'),
        '∨' | '∪' => Some('|'),
        '→' => Some('-'),
        '¬' => Some('!'),
        '⟨' => Some('<'),
        '⟩' => Some('>'),
        '∘' => Some(';'),
        '⁻' => Some('^'),
        '∼' => Some('~'),
        _ => "*&|!<>[]();?=.+~@≥".contains(c).then_some(c),
    };
    alt((
        "->".value('-'),
        "^-".value('^'),
        ">=".value('≥'),
        "(*)".value('…'),
        any.verify_map(ascii),
    ))
    .map(Token::Symbol)
    .parse_next(input)
}

/// The next token, or else what was expected.
fn token<'a>(input: &mut &'a str) -> Result<Token<'a>, &'static str> {
    if input.starts_with('"') {
        let (name, rest) = unquote(input)?;
        *input = rest;
        return Ok(Token::Quoted(name));
    }
    if input.starts_with("{\"") {
        let (text, rest) = unquote(&input[1..])?;
        *input = rest.strip_prefix('}').ok_or("a `}` after the quoted constant")?;
        return Ok(Token::Braced(text.into()));
    }
    let braced =
        delimited('{', take_till(0.., '}'), '}').map(|text: &str| Token::Braced(text.into()));
    let token = alt((word, number, symbol, braced)).parse_next(input);
    token.map_err(|_| "a name, a number or an operator (put odd names in double quotes)")
}

/// The tokens with their byte offsets. The last is `End`.
pub(super) fn tokens(text: &str) -> Result<Vec<(usize, Token<'_>)>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start_matches('\u{feff}');
    loop {
        memory::ensure("the formula", memory::list_increase(&tokens, 1), None)?;
        rest = rest.trim_start();
        let offset = text.len() - rest.len();
        if rest.is_empty() {
            tokens.push((offset, Token::End));
            return Ok(tokens);
        }
        tokens.push((
            offset,
            token(&mut rest).map_err(|expected| syntax_error(text, offset, expected))?,
        ));
    }
}

/// The words that are operators where a formula follows them.
pub(super) const PREFIX_WORDS: [&str; 6] = ["EX", "AX", "EF", "AG", "AF", "EG"];

/// Whether `text` needs no quotes: it is a word, and neither a constant nor like the names that the
/// printer gives to shared parts.
pub(super) fn is_plain(text: &str) -> bool {
    let is_like_shared = text.strip_prefix('f').is_some_and(|rest| rest.parse::<usize>().is_ok());
    matches!(word.parse(text), Ok(Token::Name(_)))
        && !is_like_shared
        && !matches!(text, "true" | "false")
}

pub(super) fn is_number(text: &str) -> bool {
    number.parse(text).is_ok()
}

pub(super) fn syntax_error(text: &str, offset: usize, expected: impl Into<String>) -> Error {
    let (before, after) = text.split_at(offset);
    Error::Syntax {
        line: 1 + before.matches('\n').count(),
        column: 1 + before.chars().rev().take_while(|&c| c != '\n').count(),
        expected: expected.into(),
        found: after.lines().next().map_or("the end".into(), |rest| format!("`{}`", excerpt(rest))),
    }
}
