//! Prints a term with the fewest brackets, and with a `let` for each part that it repeats.

use std::fmt::{self, Display};

use super::dag::{Dag, NodeId};
use super::lexer::{is_name, is_number};
use super::term::Op;
use crate::text::{is_invisible, quote};

/// A repeated part of at most this many nodes reads better in place.
const INLINE: usize = 3;

const ATOM: u8 = 6;

enum Fragment {
    Text(&'static str),
    /// A node, in brackets if it binds less tightly than this.
    Node(NodeId, u8),
    /// A node itself, and not its `let` name.
    Body(NodeId),
}

pub(super) fn print<V: Display>(dag: &Dag<V>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let numbers = number_shared(dag);
    for (id, node) in dag.iter() {
        if let Some(number) = numbers[id.index()] {
            let keyword = if node.op.is_program() { "let program" } else { "let" };
            write!(f, "{keyword} f{number} = ")?;
            body(dag, &numbers, id, f)?;
            f.write_str(" in ")?;
        }
    }
    body(dag, &numbers, dag.root(), f)
}

/// The number of each node that gets a `let`.
fn number_shared<V>(dag: &Dag<V>) -> Vec<Option<usize>> {
    let mut uses = vec![0usize; dag.len()];
    dag.iter().flat_map(|(_, node)| node.args()).for_each(|arg| uses[arg.index()] += 1);
    let (mut sizes, mut count): (Vec<usize>, _) = (Vec::new(), 0);
    let numbers = dag.iter().map(|(id, node)| {
        let size =
            (1 + node.args().iter().map(|arg| sizes[arg.index()]).sum::<usize>()).min(INLINE + 1);
        sizes.push(size);
        (uses[id.index()] > 1 && size > INLINE).then(|| {
            count += 1;
            count
        })
    });
    numbers.collect()
}

fn precedence<V>(op: &Op<V>) -> u8 {
    match op {
        Op::Implies => 1,
        Op::Or | Op::Choice => 2,
        Op::And | Op::Sequence => 3,
        Op::Scale(_) => 4,
        Op::Not | Op::Diamond | Op::Box | Op::Star | Op::Converse | Op::Test => 5,
        Op::Constant(_) | Op::Proposition(_) | Op::Action(_) | Op::AnyAction => ATOM,
    }
}

fn body<V: Display>(
    dag: &Dag<V>,
    numbers: &[Option<usize>],
    root: NodeId,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    use Fragment::{Body, Node, Text};
    let mut pending = vec![Body(root)];
    while let Some(piece) = pending.pop() {
        let node = match piece {
            Text(text) => {
                f.write_str(text)?;
                continue;
            }
            Node(id, least) => {
                match numbers[id.index()] {
                    Some(number) => write!(f, "f{number}")?,
                    None if precedence(&dag[id].op) < least => {
                        pending.extend([Text(")"), Body(id), Text("(")])
                    }
                    None => pending.push(Body(id)),
                }
                continue;
            }
            Body(id) => &dag[id],
        };
        let (args, own) = (node.args(), precedence(&node.op));
        let infix = |symbol| vec![Node(args[0], own), Text(symbol), Node(args[1], own + 1)];
        let modality =
            |open, close| vec![Text(open), Node(args[0], 0), Text(close), Node(args[1], own)];
        let pieces = match &node.op {
            Op::Constant(value) => constant(value, f).map(|()| vec![])?,
            Op::Proposition(text) | Op::Action(text) => name(text, f).map(|()| vec![])?,
            Op::Scale(value) => {
                constant(value, f).map(|()| vec![Text(" * "), Node(args[0], own)])?
            }
            Op::AnyAction => vec![Text(".")],
            Op::Not => vec![Text("!"), Node(args[0], own)],
            Op::And => infix(" & "),
            Op::Or => infix(" | "),
            Op::Implies => vec![Node(args[0], own + 1), Text(" -> "), Node(args[1], own)],
            Op::Diamond => modality("<", ">"),
            Op::Box => modality("[", "]"),
            Op::Sequence => infix(";"),
            Op::Choice => infix("|"),
            Op::Star => vec![Node(args[0], own), Text("*")],
            Op::Converse => vec![Node(args[0], own), Text("^-")],
            Op::Test => vec![Node(args[0], ATOM), Text("?")],
        };
        pending.extend(pieces.into_iter().rev());
    }
    Ok(())
}

fn constant(value: &impl Display, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let text = value.to_string();
    if is_number(&text) {
        f.write_str(&text)
    } else if text.contains(|c| matches!(c, '}' | '"') || is_invisible(c)) {
        write!(f, "{{{}}}", quote(&text))
    } else {
        write!(f, "{{{text}}}")
    }
}

/// A name that could be mistaken for a constant, or for one of our `let` names, is quoted.
fn name(text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let like_ours = text.strip_prefix('f').is_some_and(|rest| rest.parse::<usize>().is_ok());
    if is_name(text) && !like_ours && !matches!(text, "true" | "false") {
        f.write_str(text)
    } else {
        f.write_str(&quote(text))
    }
}
