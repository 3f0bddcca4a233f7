//! One function for each command. Those of `compare`, `eval`, `similar` and `align` have modules of their own.

use fuzzy_kripke::io::{Format, Output};
use fuzzy_kripke::{Domain, FuzzyRelation, RandomModel, RelationKind, Remedy, ResiduatedLattice};

use crate::Outcome;
use crate::args::{Command, Convert, Explain, Generate, Minimize, Writing};
use crate::compare::compare;
use crate::eval::eval;
use crate::input::names;
use crate::matching::{align, similar};
use crate::messages::{note, warn};
use crate::output::print;

impl Command {
    /// Whether the flag for `remedy` is one of this command's, or belongs to none in particular.
    pub fn takes(&self, remedy: Remedy) -> bool {
        match remedy {
            Remedy::Renumber => matches!(self, Self::Convert(_)),
            Remedy::Pairs => matches!(self, Self::Compare(_)),
            Remedy::Depth => {
                matches!(self, Self::Compare(_) | Self::Explain(_) | Self::Minimize(_))
            }
            _ => true,
        }
    }
}

pub(crate) fn run<L: ResiduatedLattice>(lattice: L, command: &Command) -> Outcome {
    match command {
        Command::Compare(args) => compare(&lattice, args),
        Command::Similar(args) => similar(&lattice, args),
        Command::Align(args) => align(&lattice, args),
        Command::Eval(args) => eval(&lattice, args),
        Command::Explain(args) => explain(&lattice, args),
        Command::Minimize(args) => minimize(&lattice, args),
        Command::Generate(args) => generate(lattice, args),
        Command::Convert(args) => convert(&lattice, args),
    }
}

fn explain<L: ResiduatedLattice>(lattice: &L, args: &Explain) -> Outcome {
    let (left, right) = args.reading.for_words(args.language, &args.words).two(
        lattice,
        &args.left,
        Some(&args.right),
    )?;
    let right = right.as_ref().unwrap_or(&left);
    args.solving.check_hidden([&left, right]);
    if args.language {
        let found = args.words.compare([&left, right], &args.solving, args.depth)?;
        print(&|out| Ok(writeln!(out, "{}", found.formula())?))?;
        note(found.to_string().trim_end());
        return Ok(());
    }
    let pair = args.x.as_ref().zip(args.u.as_ref());
    if let (Some((x, u)), Some(depth), true) = (pair, args.depth, args.characteristic) {
        right.states().id(u)?;
        let formula = args
            .solving
            .run(None, |solver| solver.characteristic_formula(&left, right, x, depth))?;
        return print(&|out| Ok(writeln!(out, "{formula}")?));
    }
    let why = args.solving.run(args.depth, |solver| match pair {
        Some((x, u)) => solver.explain(&left, right, x, u),
        None => solver.explain_models(&left, right),
    })?;
    print(&|out| Ok(writeln!(out, "{}", why.formula())?))?;
    note(why.to_string().trim_end());
    args.solving.suggest_hiding([&left, right], &why.degree());
    Ok(())
}

fn minimize<L: ResiduatedLattice>(lattice: &L, args: &Minimize) -> Outcome {
    args.writing.check_beside("--map", args.map.as_deref())?;
    let model = args.reading.for_words(args.language, &args.words).one(lattice, &args.model)?;
    args.solving.check_hidden([&model; 2]);
    let initial_as = args.reading.initial_from.as_deref();
    // Other tools know a hidden step in Aldebaran only by its name.
    let as_written = |model| match args.writing.needs_numbers() {
        true => args.solving.solver(None).conceal(&model).map(|model| model.renumbered()),
        false => Ok(model),
    };
    if args.language {
        let solver = args.words.apply(args.solving.solver(None));
        let reduced =
            args.solving.budgets.run(solver, |solver| solver.minimize_language(&model))?;
        if reduced.label_count() == 0 && !args.words.traces {
            warn("no path leads from an initial state to a proposition, so every word is worth 0");
        }
        return args.writing.model(&as_written(reduced)?, initial_as);
    }
    let mut kept = args.keep.clone();
    kept.extend(args.keep_from.as_deref().map(names).transpose()?.into_iter().flatten());
    let reduced = args.solving.run(args.depth, |solver| {
        let solver = if args.crisp {
            solver.clone().relation(RelationKind::Bisimulation).crisp()
        } else {
            solver.clone()
        };
        if kept.is_empty() { solver.minimize(&model) } else { solver.minimize_for(&model, &kept) }
    })?;
    let written = as_written(reduced.model().clone())?;
    if let Some(path) = &args.map {
        // No map is left behind if its model is refused.
        args.writing.render(&written, initial_as, &mut std::io::sink())?;
        let reduced = if args.writing.needs_numbers() { reduced.renumbered() } else { reduced };
        let pairs = reduced.mapping().map(|(state, image)| (state, image, lattice.one()));
        let mapped = Domain::new(reduced.mapping().map(|pair| pair.0));
        let images = Domain::new(reduced.mapping().map(|pair| pair.1));
        let images = if kept.is_empty() { reduced.model().states() } else { &images };
        let map = FuzzyRelation::new(lattice.clone(), &mapped, images, pairs)?;
        Writing::file(path).relation(&map)?;
    }
    args.writing.model(&written, initial_as)
}

fn convert<L: ResiduatedLattice>(lattice: &L, args: &Convert) -> Outcome {
    let mut model = args.reading.one(lattice, &args.model)?;
    if let Some(name) = &args.root {
        model = model.rooted(name)?;
    }
    if args.renumber {
        model = model.renumbered();
    }
    args.writing.model(&model, args.reading.initial_from.as_deref())
}

fn generate<L: ResiduatedLattice>(lattice: L, args: &Generate) -> Outcome {
    let mut recipe = RandomModel::new()
        .states(args.states)
        .degrees(args.degrees)
        .propositions(args.propositions)
        .actions(args.actions)
        .acyclic(args.acyclic)
        .noise(args.noise)
        .seed(args.seed);
    recipe = args.transitions.into_iter().fold(recipe, RandomModel::transitions);
    recipe = args.labels.into_iter().fold(recipe, RandomModel::labels);
    let mut model = recipe.generate(lattice.clone())?;
    if matches!(args.writing.form(), Some(Output::File(Format::Aldebaran | Format::Ba))) {
        model = model.to_builder().initial("s0", lattice.one()).build()?;
    }
    args.writing.model(&if args.writing.needs_numbers() { model.renumbered() } else { model }, None)
}
