//! Checks what the grammar leaves open, above all that each variable is bound where its fixpoint exists.

use super::dag::{Dag, NodeId};
use super::lexer::{PREFIX_WORDS, is_plain};
use super::term::Op;
use crate::error::{Error, Result};

/// The most fixpoints that may lie within one another.
pub(super) const MAX_NESTING: u64 = 64;

/// The most constructors in one program, or with a variable under them, when shared parts are written out.
const MAX_WRITTEN: u64 = 10_000_000;

/// For each node, whether it has a free variable.
pub(super) fn open_nodes<V>(dag: &Dag<V>) -> Vec<bool> {
    Vec::from_iter(free_variables(dag).iter().map(|free| !free.is_empty()))
}

/// A part with more free variables than may be bound keeps only so many and one more.
fn free_variables<V>(dag: &Dag<V>) -> Vec<Vec<&str>> {
    let mut all: Vec<Vec<&str>> = Vec::with_capacity(dag.len());
    for (_, node) in dag.iter() {
        let mut free = Vec::new();
        for name in node.args().iter().flat_map(|arg| &all[arg.index()]) {
            if !free.contains(name) && free.len() <= MAX_NESTING as usize {
                free.push(*name);
            }
        }
        match &node.op {
            Op::Variable(name) => free.push(name),
            Op::Least(name) | Op::Greatest(name) => free.retain(|other| *other != &**name),
            _ => {}
        }
        all.push(free);
    }
    all
}

/// `refuse` words the error, given the variable or the sign at fault and what was expected of it.
pub(super) fn check<V>(dag: &Dag<V>, refuse: &dyn Fn(&str, String) -> Error) -> Result<()> {
    let free = free_variables(dag);
    let (mut sizes, mut depths) = (vec![0; dag.len()], vec![0; dag.len()]);
    let is_union = dag.unions();
    for (id, node) in dag.iter() {
        let (at, args) = (id.index(), node.args());
        let variable = |arg: &NodeId| free[arg.index()].first();
        let misplaced = match &node.op {
            Op::Not | Op::Complement => variable(&args[0]).zip(Some("under no negation")),
            Op::Implies => variable(&args[0]).zip(Some("only to the right of `->`")),
            Op::AtLeast(_) => variable(&args[0]).zip(Some("under no threshold")),
            Op::Test => variable(&args[0]).zip(Some("in no test")),
            Op::Times => variable(&args[0])
                .and(variable(&args[1]))
                .zip(Some("beside `*` only if the other side has no variable")),
            _ => None,
        };
        if let Some((name, place)) = misplaced {
            return Err(refuse(name, format!("the variable `{name}` to stand {place}")));
        }
        depths[at] = args.iter().map(|arg| depths[arg.index()]).max().unwrap_or(0);
        match &node.op {
            Op::Least(name) | Op::Greatest(name) => {
                if !is_plain(name) || PREFIX_WORDS.contains(&&**name) {
                    return Err(refuse(name, format!("another name than `{name}` for a variable")));
                }
                depths[at] += 1;
                Error::check_limit("nested fixpoints", depths[at], MAX_NESTING)?;
            }
            Op::Other if !is_union[args[0].index()] => {
                return Err(refuse("!", "only a union of actions after a `!` in a program".into()));
            }
            _ => {}
        }
        if node.op.is_program() || !free[at].is_empty() {
            sizes[at] = 1 + args.iter().map(|arg| sizes[arg.index()]).sum::<u64>();
            Error::check_limit("constructors in one program or fixpoint", sizes[at], MAX_WRITTEN)?;
        }
    }
    match free[dag.root().index()].first() {
        Some(name) => Err(refuse(name, format!("a fixpoint that binds the variable `{name}`"))),
        None => Ok(()),
    }
}
