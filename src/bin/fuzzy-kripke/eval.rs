//! The degrees of a formula, or the evidence for one of them.

use fuzzy_kripke::io::{Format, Output};
use fuzzy_kripke::{Domain, Error, Formula, FuzzySet, KripkeModel, ResiduatedLattice, Solver};

use crate::Outcome;
use crate::args::Eval;
use crate::input::standard_input;
use crate::messages::{flag, is_disruptive, note, warn};

pub(crate) fn eval<L: ResiduatedLattice>(lattice: &L, args: &Eval) -> Outcome {
    let formula = read(lattice, &args.formula)?;
    let level = args.at_least.as_deref().map(|text| lattice.parse_degree(text)).transpose();
    let level = level.map_err(|fault| format!("in `--at-least`, {fault}"))?;
    let is_plain = args.writing.form().is_none_or(|form| form == Output::File(Format::Tsv));
    if args.why.is_none() && !is_plain {
        return Err(
            "degrees are written as tsv; the other formats are for the model of `--why`".into()
        );
    }
    let model = args.reading.one(lattice, &args.model)?;
    for name in formula.unknown_propositions(&model) {
        warn(format_args!("the model has no proposition `{name}`, so its degree is 0"));
    }
    for name in formula.unknown_actions(&model) {
        warn(format_args!("the model has no action `{name}`, so its degree is 0"));
    }
    if let Some(state) = &args.why {
        return why(&formula, &model, state, args);
    }
    args.at.iter().try_for_each(|state| model.states().id(state).map(drop))?;
    let values = args.budgets.run(Solver::new(), |solver| solver.evaluate(&formula, &model))?;
    let chosen: Vec<(&str, L::Value)> = match (&level, args.top) {
        (None, None) if args.at.is_empty() => {
            return args.writing.emit(&|out| Ok(write!(out, "{values}")?));
        }
        (None, None) => with_degrees(&values, args.at.iter().map(String::as_str))?,
        (Some(level), None) => with_degrees(&values, values.cut(level.clone())?)?,
        (_, Some(count)) => {
            let mut best = values.top(count.get().saturating_add(1));
            best.retain(|entry| level.as_ref().is_none_or(|level| lattice.leq(level, &entry.1)));
            if best.len() > count.get()
                && best.pop().map(|next| next.1).as_ref() == best.last().map(|last| &last.1)
            {
                warn(
                    "`--top` cuts through a tie, and prints the first in the file; `--at-least` prints all",
                );
            }
            best
        }
    };
    // A set of only these states prints them in this order, and spells their names as a whole one would.
    let states = Domain::new(chosen.iter().map(|entry| entry.0));
    let chosen = FuzzySet::new(lattice.clone(), &states, chosen)?;
    args.writing.emit(&|out| Ok(write!(out, "{chosen}")?))
}

fn with_degrees<'a, L: ResiduatedLattice>(
    values: &FuzzySet<L>,
    states: impl IntoIterator<Item = &'a str>,
) -> fuzzy_kripke::Result<Vec<(&'a str, L::Value)>> {
    states.into_iter().map(|state| Ok((state, values.get(state)?))).collect()
}

fn why<L: ResiduatedLattice>(
    formula: &Formula<L>,
    model: &KripkeModel<L>,
    state: &str,
    args: &Eval,
) -> Outcome {
    let evidence =
        args.budgets.run(Solver::new(), |solver| solver.evidence(formula, model, state))?;
    let mut part = evidence.model().clone();
    // A drawing shows where to start, and the formats of systems must say it.
    if matches!(
        args.writing.form(),
        Some(Output::Dot | Output::File(Format::Aldebaran | Format::Ba))
    ) {
        part = part.to_builder().initial(state, model.lattice().one()).build()?;
    }
    args.writing
        .model(&if args.writing.needs_numbers() { part.renumbered() } else { part }, None)?;
    note(evidence.to_string().trim_end());
    Ok(())
}

/// Reads the formula from the argument or from standard input. An error points at its place.
fn read<L: ResiduatedLattice>(lattice: &L, argument: &str) -> Outcome<Formula<L>> {
    let text =
        if argument == "-" { String::from_utf8(standard_input()?)? } else { argument.into() };
    let worded = |error| match error {
        Error::Syntax { line, column, .. } => {
            let skipped = column.saturating_sub(40);
            let shown =
                text.lines().nth(line - 1).unwrap_or_default().chars().skip(skipped).take(80);
            let shown: String = shown.map(|c| if is_disruptive(c) { ' ' } else { c }).collect();
            format!("in the formula, {error}\n  {shown}\n  {:>1$}", "^", column - skipped)
        }
        other => other.message().worded(flag),
    };
    Ok(Formula::parse(lattice, &text).map_err(worded)?)
}
