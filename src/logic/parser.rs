//! Operator precedence parsing on an explicit stack.

use super::lexer::{Token, syntax_error, tokens};
use super::term::{Op, Term};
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
}

const PREFIX: u8 = 4;

/// The most bytes that a token costs: in the stack, in the term, and while the term is inspected.
const TOKEN_BYTES: u64 = 400;

struct Parser<'a, L: ResiduatedLattice> {
    lattice: &'a L,
    text: &'a str,
    tokens: &'a [(usize, Token<'a>)],
    at: usize,
    /// For each `(`, whether a `?` follows its `)`.
    tested: Vec<bool>,
    /// Each frame with the sort of the operand that it waits for.
    stack: Vec<(Frame<'a, L::Value>, Sort)>,
    bound: foldhash::HashMap<(&'a str, Sort), Vec<Term<L::Value>>>,
}

pub(super) fn parse<L: ResiduatedLattice>(
    lattice: &L,
    text: &str,
    sort: Sort,
) -> Result<Term<L::Value>> {
    let tokens = tokens(text)?;
    memory::ensure("the formula", tokens.len() as u64 * TOKEN_BYTES, None)?;
    let (mut tested, mut open) = (vec![false; tokens.len()], Vec::new());
    for (at, (_, token)) in tokens.iter().enumerate() {
        match token {
            Token::Symbol('(') => open.push(at),
            Token::Symbol(')') => {
                if let Some(start) = open.pop() {
                    tested[start] = tokens[at + 1].1 == Token::Symbol('?');
                }
            }
            _ => {}
        }
    }
    let stack = vec![(Frame::Open(Opening::Root), sort)];
    let mut parser =
        Parser { lattice, text, tokens: &tokens, at: 0, tested, stack, bound: Default::default() };
    loop {
        if let Some(atom) = parser.begin_operand()?
            && let Some(whole) = parser.continue_after(atom)?
        {
            return Ok(whole);
        }
    }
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
            Token::Symbol('!') => {
                return Ok(self.push(1, Frame::Operator(Op::Not, PREFIX, None), sort));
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
            Token::Number(text) => return self.constant(text),
            Token::Braced(text) => return self.constant(text),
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

    /// Whether a formula starts here, where a program is wanted.
    fn begins_test(&self) -> bool {
        let starts_operand = |token: &Token<'_>| {
            !matches!(
                token,
                Token::In | Token::End | Token::Symbol('>' | ']' | ')' | ';' | '|' | '*' | '^')
            )
        };
        match (self.peek(0), self.peek(1)) {
            (Token::Symbol('('), _) => self.tested[self.at],
            (Token::Symbol('!' | '<' | '[') | Token::Braced(_), _) => true,
            (Token::Number(_), Token::Symbol('*')) => starts_operand(self.peek(2)),
            (Token::Name(_) | Token::Quoted(_) | Token::Number(_), next) => {
                *next == Token::Symbol('?')
            }
            _ => false,
        }
    }

    fn constant(&mut self, text: &str) -> Result<Option<Term<L::Value>>> {
        let value = read_degree(self.lattice, text)
            .map_err(|fault| self.error(format!("a degree ({fault})")))?;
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
            Frame::Scope(..) => least == 0,
            Frame::Open(_) => false,
        };
        while let Some((frame, _)) = self.stack.pop_if(ready) {
            match frame {
                Frame::Operator(op, _, before) => {
                    operand = Term::new(op, Vec::from_iter(before.into_iter().chain([operand])))
                }
                Frame::Scope(name, sort) => drop(self.bound.entry((name, sort)).or_default().pop()),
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
                (Sort::Formula, Token::Symbol('*')) => {
                    return Err(self.error("a constant before `*`, as in `0.5 * p`"));
                }
                (Sort::Program, Token::Symbol(postfix @ ('*' | '^'))) => {
                    let op = if *postfix == '*' { Op::Star } else { Op::Converse };
                    operand = Term::new(op, [operand]);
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
                Opening::Binding(name) => {
                    self.bound.entry((name, sort)).or_default().push(operand);
                    return Ok(self.push(1, Frame::Scope(name, sort), self.sort()));
                }
            }
            self.at += 1;
        }
    }
}
