//! Prints a term with the fewest brackets, and with a `let` for each part that it repeats.

use std::fmt::{self, Display};

use super::binding::open_nodes;
use super::dag::{Dag, NodeId};
use super::lexer::{PREFIX_WORDS, is_number, is_plain};
use super::term::Op;
use crate::text::{is_invisible, quote};

/// A repeated part of at most this many nodes reads better in place.
const INLINE: usize = 3;

const PREFIX: u8 = 7;
const ATOM: u8 = 8;

enum Fragment {
    Text(&'static str),
    /// A node, in brackets if it binds less tightly than this.
    Node(NodeId, u8),
    /// A node itself, and not its `let` name.
    Body(NodeId),
    /// The level of a threshold.
    Level(NodeId),
}

struct Printer<'a, V> {
    dag: &'a Dag<V>,
    numbers: Vec<Option<usize>>,
    /// For each node, whether its text may end in a constant, which a `*` after it would take as a factor.
    ends_in_constant: Vec<bool>,
    /// The words that are no propositions in this term, unless they are quoted.
    taken: foldhash::HashSet<&'a str>,
}

pub(super) fn print<V: Display>(dag: &Dag<V>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let (mut ends_in_constant, mut taken) = (Vec::new(), foldhash::HashSet::default());
    for (_, node) in dag.iter() {
        let last = node.args().last().is_some_and(|arg| ends_in_constant[arg.index()]);
        ends_in_constant.push(last || matches!(node.op, Op::Constant(_)));
        match &node.op {
            Op::Least(name) | Op::Greatest(name) => taken.extend([&**name]),
            Op::Temporal(temporal) if temporal.is_until() => taken.extend(PREFIX_WORDS),
            _ => {}
        }
    }
    let printer = Printer { dag, numbers: number_shared(dag), ends_in_constant, taken };
    for (id, node) in dag.iter() {
        if let Some(number) = printer.numbers[id.index()] {
            let keyword = if node.op.is_program() { "let program" } else { "let" };
            write!(f, "{keyword} f{number} = ")?;
            body(&printer, id, f)?;
            f.write_str(" in ")?;
        }
    }
    body(&printer, dag.root(), f)
}

/// The number of each node that gets a `let`. A part with a free variable stays under its fixpoint.
fn number_shared<V>(dag: &Dag<V>) -> Vec<Option<usize>> {
    let is_open = open_nodes(dag);
    let mut uses = vec![0usize; dag.len()];
    dag.iter().flat_map(|(_, node)| node.args()).for_each(|arg| uses[arg.index()] += 1);
    let (mut sizes, mut count): (Vec<usize>, _) = (Vec::new(), 0);
    let numbers = dag.iter().map(|(id, node)| {
        let size =
            (1 + node.args().iter().map(|arg| sizes[arg.index()]).sum::<usize>()).min(INLINE + 1);
        sizes.push(size);
        (uses[id.index()] > 1 && size > INLINE && !is_open[id.index()]).then(|| {
            count += 1;
            count
        })
    });
    numbers.collect()
}

fn precedence<V>(op: &Op<V>) -> u8 {
    match op {
        Op::Least(_) | Op::Greatest(_) => 0,
        Op::Implies | Op::Other => 1,
        Op::Or | Op::Choice => 2,
        Op::And | Op::Sequence => 3,
        Op::AtLeast(_) => 4,
        Op::Times => 5,
        Op::Scale(_) => 6,
        Op::Not | Op::Complement | Op::Diamond | Op::Box | Op::Temporal(_) => PREFIX,
        Op::Star | Op::Converse | Op::Test => PREFIX,
        Op::Constant(_) | Op::Proposition(_) | Op::State(_) | Op::Variable(_) => ATOM,
        Op::Action(_) | Op::AnyAction | Op::Call(_) => ATOM,
    }
}

fn body<V: Display>(
    Printer { dag, numbers, ends_in_constant, taken }: &Printer<'_, V>,
    root: NodeId,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    use Fragment::{Body, Level, Node, Text};
    let mut pending = vec![Body(root)];
    while let Some(piece) = pending.pop() {
        let id = match piece {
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
            Level(id) => {
                dag[id].op.constant().into_iter().try_for_each(|level| constant(level, f))?;
                continue;
            }
            Body(id) => id,
        };
        let node = &dag[id];
        let (args, own) = (node.args(), precedence(&node.op));
        let infix = |symbol| vec![Node(args[0], own), Text(symbol), Node(args[1], own + 1)];
        let modality =
            |open, close| vec![Text(open), Node(args[0], 0), Text(close), Node(args[1], own)];
        let pieces = match &node.op {
            Op::Constant(value) => constant(value, f).map(|()| vec![])?,
            Op::Proposition(text) if taken.contains(&**text) => {
                f.write_str(&quote(text)).map(|()| vec![])?
            }
            Op::Proposition(text) | Op::Action(text) | Op::Variable(text) => {
                name(text, f).map(|()| vec![])?
            }
            Op::Call(text) => name(text, f).map(|()| vec![Text("(*)")])?,
            Op::State(text) => f.write_str("@").and_then(|()| name(text, f)).map(|()| vec![])?,
            Op::Least(text) => write!(f, "mu {text}. ").map(|()| vec![Node(args[0], 0)])?,
            Op::Greatest(text) => write!(f, "nu {text}. ").map(|()| vec![Node(args[0], 0)])?,
            Op::Temporal(until) if until.is_until() => {
                let [holding, goal] = [Node(args[0], 0), Node(args[1], 0)];
                vec![Text(until.word()), Text("["), holding, Text(" U "), goal, Text("]")]
            }
            Op::Temporal(temporal) => vec![Text(temporal.word()), Text(" "), Node(args[0], own)],
            Op::Other => vec![Text("!"), Node(args[0], ATOM)],
            Op::Complement => vec![Text("~"), Node(args[0], own)],
            Op::AtLeast(_) => vec![Node(args[0], own), Text(" >= "), Level(id)],
            Op::Times if ends_in_constant[args[0].index()] => {
                vec![Node(args[0], ATOM), Text(" * "), Node(args[1], own + 1)]
            }
            Op::Times => infix(" * "),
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

fn name(text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if is_plain(text) { f.write_str(text) } else { f.write_str(&quote(text)) }
}
