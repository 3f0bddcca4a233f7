//! Operator precedence parsing on an explicit stack.

use super::binding::{self, MAX_NESTING};
use super::dag::Dag;
use super::lexer::{PREFIX_WORDS, Token, syntax_error, tokens};
use super::term::{Op, Temporal, Term};
use crate::error::{Error, Result};
use crate::lattice::{ResiduatedLattice, read_degree};
use crate::util::memory;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sort {
    Formula,
    Program,
}

/// Something that waits for an operand.
enum Frame<'a, V> {
    /// An operator with its precedence, and the operand before, if it has one.
    Operator(Op<V>, u8, Option<Term<V>>),
    /// The body of a `let`, which reaches as far as it can.
    Scope(&'a str, Sort),
    /// The body of a fixpoint, which does too.
    Body(Op<V>, &'a str),
    Open(Opening<'a>),
}

#[derive(Clone, Copy)]
enum Opening<'a> {
    Root,
    Round,
    Diamond,
    Box,
    /// A formula within a program, closed by `?`.
    Test,
    /// The value of a `let`, closed by `in`.
    Binding(&'a str),
    /// The first half of an until, closed by `U`.
    Holding(Temporal),
    /// The second, closed by `]`.
    Goal,
}

const THRESHOLD: u8 = 4;
const TIMES: u8 = 5;
const PREFIX: u8 = 6;

/// The most bytes that a token costs: in the stack, in the term, and while the term is inspected.
const TOKEN_BYTES: u64 = 400;

struct Parser<'a, L: ResiduatedLattice> {
    lattice: &'a L,
    text: &'a str,
    tokens: &'a [(usize, Token<'a>)],
    at: usize,
    /// For each `(` and `!`, whether it begins a test if a program is wanted there.
    tested: Vec<bool>,
    /// Each frame with the sort of the operand that it waits for.
    stack: Vec<(Frame<'a, L::Value>, Sort)>,
    bound: foldhash::HashMap<(&'a str, Sort), Vec<Term<L::Value>>>,
    /// The variables in scope, each with whether a `let` was made under it.
    variables: Vec<(&'a str, bool)>,
    /// The offset of the first fixpoint of each variable, and of the first `!` of a program.
    places: foldhash::HashMap<&'a str, usize>,
}

pub(super) fn parse<L: ResiduatedLattice>(
    lattice: &L,
    text: &str,
    sort: Sort,
) -> Result<Term<L::Value>> {
    let tokens = tokens(text)?;
    memory::ensure("the formula", tokens.len() as u64 * TOKEN_BYTES, None)?;
    let mut parser = Parser {
        lattice,
        text,
        tokens: &tokens,
        at: 0,
        tested: find_tests(&tokens),
        stack: vec![(Frame::Open(Opening::Root), sort)],
        bound: Default::default(),
        variables: Vec::new(),
        places: Default::default(),
    };
    loop {
        if let Some(atom) = parser.begin_operand()?
            && let Some(whole) = parser.continue_after(atom)?
        {
            if !parser.places.is_empty() {
                let refuse =
                    |name: &str, expected| syntax_error(text, parser.places[name], expected);
                binding::check(&Dag::of(&whole), &refuse)?;
            }
            return Ok(whole);
        }
    }
}

/// Whether an operand of a formula can start with `token`.
fn starts_operand(token: &Token<'_>) -> bool {
    match token {
        Token::Symbol(symbol) => "(<[!~@".contains(*symbol),
        other => !matches!(other, Token::In | Token::End),
    }
}

/// Marks each `(` whose `)` has a `?` after it, and each `!` that a `?` ends before anything that only
/// a program has. The tokens are read from the right, so that this takes one pass.
fn find_tests(tokens: &[(usize, Token<'_>)]) -> Vec<bool> {
    let (mut tested, mut outer) = (vec![false; tokens.len()], Vec::new());
    let (mut is_in_test, mut next) = (false, &Token::End);
    for (at, (_, token)) in tokens.iter().enumerate().rev() {
        match token {
            Token::In | Token::Symbol(')' | ']' | '>') => {
                outer.push((std::mem::take(&mut is_in_test), *next == Token::Symbol('?')));
            }
            Token::Let | Token::Symbol('(' | '[' | '<') => {
                (is_in_test, tested[at]) = outer.pop().unwrap_or_default();
            }
            Token::Symbol('?') => is_in_test = true,
            Token::Symbol('!') => tested[at] = is_in_test,
            Token::Symbol('*') if starts_operand(next) => {}
            Token::Symbol(';' | '^' | '+' | '*' | '.' | '…') => is_in_test = false,
            _ => {}
        }
        next = token;
    }
    tested
}

impl<'a, L: ResiduatedLattice> Parser<'a, L> {
    fn peek(&self, ahead: usize) -> &'a Token<'a> {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)].1
    }

    fn sort(&self) -> Sort {
        self.stack.last().map_or(Sort::Formula, |frame| frame.1)
    }

    fn error(&self, expected: impl Into<String>) -> Error {
        syntax_error(self.text, self.tokens[self.at].0, expected)
    }

    /// Pushes `frame` for the next `tokens` tokens.
    fn push(
        &mut self,
        tokens: usize,
        frame: Frame<'a, L::Value>,
        sort: Sort,
    ) -> Option<Term<L::Value>> {
        self.at += tokens;
        self.stack.push((frame, sort));
        None
    }

    /// Reads an atom and returns it, or reads something that opens an operand.
    fn begin_operand(&mut self) -> Result<Option<Term<L::Value>>> {
        let sort = self.sort();
        if sort == Sort::Program && self.begins_test() {
            return Ok(self.push(0, Frame::Open(Opening::Test), Sort::Formula));
        }
        if sort == Sort::Formula && self.begin_word()? {
            return Ok(None);
        }
        let named = |name: &str| match sort {
            Sort::Formula => Term::new(Op::Proposition(name.into()), []),
            Sort::Program => Term::new(Op::Action(name.into()), []),
        };
        let atom = match self.peek(0) {
            Token::Symbol('(') => return Ok(self.push(1, Frame::Open(Opening::Round), sort)),
            Token::Symbol('<') => {
                return Ok(self.push(1, Frame::Open(Opening::Diamond), Sort::Program));
            }
            Token::Symbol('[') => {
                return Ok(self.push(1, Frame::Open(Opening::Box), Sort::Program));
            }
            Token::Symbol('!') if sort == Sort::Program => {
                self.places.entry("!").or_insert(self.tokens[self.at].0);
                return Ok(self.push(1, Frame::Operator(Op::Other, PREFIX, None), sort));
            }
            Token::Symbol(sign @ ('!' | '~')) => {
                let op = if *sign == '!' { Op::Not } else { Op::Complement };
                return Ok(self.push(1, Frame::Operator(op, PREFIX, None), sort));
            }
            Token::Symbol('@') => {
                self.at += 1;
                Term::new(Op::State(self.name("the name of a state")?.into()), [])
            }
            _ if sort == Sort::Program && *self.peek(1) == Token::Symbol('…') => {
                let name = self.name("an action")?;
                self.at += 1;
                Term::new(Op::Call(name.into()), [])
            }
            Token::Let => return self.begin_binding(),
            Token::Name(name) => {
                let bound = self.bound.get(&(*name, sort)).and_then(|terms| terms.last());
                match (bound, *name, sort) {
                    (Some(term), ..) => term.clone(),
                    (None, "true", Sort::Formula) => {
                        Term::new(Op::Constant(self.lattice.one()), [])
                    }
                    (None, "false", Sort::Formula) => {
                        Term::new(Op::Constant(self.lattice.zero()), [])
                    }
                    // To mCRL2 these are any action and none, but a model may have actions of these names.
                    (None, "true" | "false", Sort::Program) => {
                        return Err(
                            self.error("`.` for any action, or the name of an action in quotes")
                        );
                    }
                    (None, ..) => named(name),
                }
            }
            Token::Quoted(name) => named(name),
            Token::Symbol('.') if sort == Sort::Program => Term::new(Op::AnyAction, []),
            Token::Number(name) if sort == Sort::Program => named(name),
            Token::Number(_) | Token::Braced(_) => return self.constant(),
            _ => {
                return Err(self.error(if sort == Sort::Formula {
                    "a formula"
                } else {
                    "a program"
                }));
            }
        };
        self.at += 1;
        Ok(Some(atom))
    }

    fn name(&self, expected: &str) -> Result<&'a str> {
        match self.peek(0) {
            Token::Name(name) | Token::Number(name) => Ok(name),
            Token::Quoted(name) => Ok(name),
            _ => Err(self.error(expected)),
        }
    }

    /// Opens a fixpoint or an operator of CTL, if one starts here. Their words are names wherever a name
    /// can stand.
    fn begin_word(&mut self) -> Result<bool> {
        let Token::Name(word) = self.peek(0) else { return Ok(false) };
        let temporal = Temporal::WORDS.iter().find(|it| it.1 == *word).map(|it| it.0);
        let prefix = |op, before| Frame::Operator(op, PREFIX, before);
        let (tokens, frame) = match (*word, self.peek(1), temporal) {
            ("mu" | "μ" | "nu" | "ν", Token::Name(name), _)
                if *self.peek(2) == Token::Symbol('.') =>
            {
                (3, self.bind(word, name)?)
            }
            (_, Token::Symbol('.'), _) if word.starts_with(['μ', 'ν']) => {
                (2, self.bind(word, &word['μ'.len_utf8()..])?)
            }
            (_, Token::Symbol('['), Some(until)) if until.is_until() => {
                (2, Frame::Open(Opening::Holding(until)))
            }
            (_, next, _) if !PREFIX_WORDS.contains(word) || !starts_operand(next) => {
                return Ok(false);
            }
            (_, _, Some(temporal)) => (1, prefix(Op::Temporal(temporal), None)),
            (_, _, None) => {
                let op = if *word == "EX" { Op::Diamond } else { Op::Box };
                (1, prefix(op, Some(Term::new(Op::AnyAction, []))))
            }
        };
        self.push(tokens, frame, Sort::Formula);
        Ok(true)
    }

    fn bind(&mut self, binder: &str, name: &'a str) -> Result<Frame<'a, L::Value>> {
        Error::check_limit("nested fixpoints", self.variables.len() as u64 + 1, MAX_NESTING)?;
        if self.variables.contains(&(name, true)) {
            return Err(self.error(format!("another name than `{name}`, which a `let` may use")));
        }
        self.variables.push((name, false));
        self.places.entry(name).or_insert(self.tokens[self.at].0);
        let variable = Term::new(Op::Variable(name.into()), []);
        self.bound.entry((name, Sort::Formula)).or_default().push(variable);
        let op = if binder.starts_with(['m', 'μ']) { Op::Least } else { Op::Greatest };
        Ok(Frame::Body(op(name.into()), name))
    }

    /// Whether a formula starts here, where a program is wanted.
    fn begins_test(&self) -> bool {
        match (self.peek(0), self.peek(1)) {
            (Token::Symbol('(' | '!'), _) => self.tested[self.at],
            (Token::Symbol('<' | '[' | '~' | '@') | Token::Braced(_), _) => true,
            (Token::Number(_), Token::Symbol('*')) => starts_operand(self.peek(2)),
            (Token::Name(_) | Token::Quoted(_) | Token::Number(_), next) => {
                *next == Token::Symbol('?')
            }
            _ => false,
        }
    }

    fn degree(&self) -> Result<L::Value> {
        let text: &str = match self.peek(0) {
            Token::Number(text) => text,
            Token::Braced(text) => text,
            _ => return Err(self.error("a degree")),
        };
        read_degree(self.lattice, text).map_err(|fault| self.error(format!("a degree ({fault})")))
    }

    fn constant(&mut self) -> Result<Option<Term<L::Value>>> {
        let value = self.degree()?;
        if *self.peek(1) == Token::Symbol('*') {
            return Ok(self.push(
                2,
                Frame::Operator(Op::Scale(value), PREFIX, None),
                Sort::Formula,
            ));
        }
        self.at += 1;
        Ok(Some(Term::new(Op::Constant(value), [])))
    }

    fn begin_binding(&mut self) -> Result<Option<Term<L::Value>>> {
        let of_program =
            matches!((self.peek(1), self.peek(2)), (Token::Name("program"), Token::Name(_)));
        self.at += 1 + usize::from(of_program);
        let Token::Name(name) = self.peek(0) else { return Err(self.error("a name")) };
        self.at += 1;
        if *self.peek(0) != Token::Symbol('=') {
            return Err(self.error("`=`"));
        }
        let sort = if of_program { Sort::Program } else { Sort::Formula };
        Ok(self.push(1, Frame::Open(Opening::Binding(name)), sort))
    }

    /// Gives `operand` to each waiting operator whose precedence is at least `least`. With 0 that
    /// ends the scopes too.
    fn reduce(&mut self, mut operand: Term<L::Value>, least: u8) -> Term<L::Value> {
        let ready = |(frame, _): &mut (Frame<'a, L::Value>, Sort)| match frame {
            Frame::Operator(_, precedence, _) => *precedence >= least,
            Frame::Scope(..) | Frame::Body(..) => least == 0,
            Frame::Open(_) => false,
        };
        while let Some((frame, _)) = self.stack.pop_if(ready) {
            match frame {
                Frame::Operator(op, _, before) => {
                    operand = Term::new(op, Vec::from_iter(before.into_iter().chain([operand])))
                }
                Frame::Scope(name, sort) => drop(self.bound.entry((name, sort)).or_default().pop()),
                Frame::Body(op, name) => {
                    self.bound.entry((name, Sort::Formula)).or_default().pop();
                    self.variables.pop();
                    operand = Term::new(op, [operand]);
                }
                Frame::Open(_) => {}
            }
        }
        operand
    }

    /// Reads on after `operand` until another operand is needed, or returns the whole term.
    fn continue_after(&mut self, mut operand: Term<L::Value>) -> Result<Option<Term<L::Value>>> {
        loop {
            let (sort, token) = (self.sort(), self.peek(0));
            let binary = match (sort, token) {
                (Sort::Formula, Token::Symbol('-')) => Some((Op::Implies, 1)),
                (Sort::Formula, Token::Symbol('|')) => Some((Op::Or, 2)),
                (Sort::Formula, Token::Symbol('&')) => Some((Op::And, 3)),
                (Sort::Program, Token::Symbol('|')) => Some((Op::Choice, 2)),
                (Sort::Program, Token::Symbol(';')) => Some((Op::Sequence, 3)),
                (Sort::Formula, Token::Symbol('*')) => Some((Op::Times, TIMES)),
                (Sort::Formula, Token::Symbol('≥')) => {
                    self.at += 1;
                    let level = self.degree()?;
                    operand = Term::new(Op::AtLeast(level), [self.reduce(operand, THRESHOLD)]);
                    self.at += 1;
                    continue;
                }
                (Sort::Program, Token::Symbol(postfix @ ('*' | '^' | '+'))) => {
                    operand = self.reduce(operand, PREFIX);
                    operand = match postfix {
                        '*' => Term::new(Op::Star, [operand]),
                        '^' => Term::new(Op::Converse, [operand]),
                        _ => operand.plus(),
                    };
                    self.at += 1;
                    continue;
                }
                _ => None,
            };
            if let Some((op, precedence)) = binary {
                // Only implication groups to the right.
                let before = self.reduce(operand, precedence.max(2));
                return Ok(self.push(1, Frame::Operator(op, precedence, Some(before)), sort));
            }

            operand = self.reduce(operand, 0);
            let Some((Frame::Open(bracket), _)) = self.stack.pop() else {
                return Ok(Some(operand));
            };
            let (closer, spelled) = match bracket {
                Opening::Root => (Token::End, "the end"),
                Opening::Round => (Token::Symbol(')'), "`)`"),
                Opening::Diamond => (Token::Symbol('>'), "`>`"),
                Opening::Box => (Token::Symbol(']'), "`]`"),
                Opening::Test => (Token::Symbol('?'), "`?`"),
                Opening::Binding(_) => (Token::In, "`in`"),
                Opening::Holding(_) => (Token::Name("U"), "`U`"),
                Opening::Goal => (Token::Symbol(']'), "`]`"),
            };
            if *token != closer {
                let operators =
                    if sort == Sort::Formula { "`&`, `|`, `->`" } else { "`;`, `|`, `*`" };
                return Err(self.error(format!("{operators} or {spelled}")));
            }
            let modality = |op, program| Frame::Operator(op, PREFIX, Some(program));
            match bracket {
                Opening::Root => return Ok(Some(operand)),
                Opening::Round => {}
                Opening::Test => operand = Term::new(Op::Test, [operand]),
                Opening::Diamond => {
                    return Ok(self.push(1, modality(Op::Diamond, operand), Sort::Formula));
                }
                Opening::Box => return Ok(self.push(1, modality(Op::Box, operand), Sort::Formula)),
                Opening::Holding(until) => {
                    let waiting = Frame::Operator(Op::Temporal(until), u8::MAX, Some(operand));
                    self.push(0, waiting, Sort::Formula);
                    return Ok(self.push(1, Frame::Open(Opening::Goal), Sort::Formula));
                }
                Opening::Goal => operand = self.reduce(operand, u8::MAX),
                Opening::Binding(name) => {
                    self.variables.iter_mut().for_each(|variable| variable.1 = true);
                    self.bound.entry((name, sort)).or_default().push(operand);
                    return Ok(self.push(1, Frame::Scope(name, sort), self.sort()));
                }
            }
            self.at += 1;
        }
    }
}
