//! The `compare` command: what is computed, and which part of it is printed.

use fuzzy_kripke::{Domain, FuzzyRelation, KripkeModel, ResiduatedLattice, Solver};

use crate::Outcome;
use crate::args::Compare;
use crate::messages::advise;

pub(crate) fn compare<L: ResiduatedLattice>(lattice: &L, args: &Compare) -> Outcome {
    args.writing.check_relation()?;
    let degree = |flag: &str, text: &Option<String>| {
        let wrong = |text| format!("`{flag}` takes a degree of the lattice, and `{text}` is none");
        text.as_deref().map(|text| lattice.parse_degree(text).map_err(|_| wrong(text))).transpose()
    };
    let (level, classes) =
        (degree("--at-least", &args.at_least)?, degree("--classes", &args.classes)?);
    let (left, right) = args.reading.for_words(args.language, &args.words).two(
        lattice,
        &args.left,
        args.right.as_deref(),
    )?;
    let models @ [left, right] = [&left, right.as_ref().unwrap_or(&left)];
    args.solving.check_hidden(models);
    if args.language {
        let degree = args.words.compare(models, &args.solving, args.depth)?.degree();
        return args.writing.emit(&|out| Ok(writeln!(out, "{degree}")?));
    }
    if args.initial {
        let degree = args.solve(|solver| solver.compare_models(left, right))?;
        args.solving.suggest_hiding(models, &degree);
        return args.writing.emit(&|out| Ok(writeln!(out, "{degree}")?));
    }
    let bound = args
        .within
        .as_ref()
        .map(|path| args.reading.relation(lattice.clone(), models, path))
        .transpose()?;
    if !args.pair.is_empty() {
        return args.single_pairs(models, bound.as_ref());
    }
    let z = args.relation(models, bound.as_ref())?;
    if let Some(level) = classes {
        let classes = z.classes(level)?;
        let one = &lattice.one();
        let pairs =
            classes.iter().flat_map(|class| class.iter().map(move |&x| (x, class[0], one.clone())));
        let firsts = Domain::new(classes.iter().map(|class| class[0]));
        return args.writing.relation(&FuzzyRelation::new(
            lattice.clone(),
            left.states(),
            &firsts,
            pairs,
        )?);
    }
    if let [Some((x, _)), Some((u, _))] = models.map(|model| model.initial_states().next())
        && let Ok(degree) = z.get(x, u)
    {
        args.solving.suggest_hiding(models, &degree);
    }
    // A bound may leave out the states with moves.
    let solver = Solver::new().direction(args.solving.direction.into());
    if let Some(flatness) = bound.is_none().then(|| solver.flatness(left, &z)).flatten() {
        advise(&flatness.message());
    }
    let z = match level {
        Some(level) => z.at_least(level)?,
        None => z,
    };
    args.writing.ranking(
        &z,
        args.top,
        args.summary,
        "`similar`, `--direction both` or more propositions may part them",
    )
}

impl Compare {
    fn solve<T: Send>(
        &self,
        job: impl FnOnce(&Solver) -> fuzzy_kripke::Result<T> + Send,
    ) -> Outcome<T> {
        self.solving.run(self.depth, |solver| {
            job(&if self.crisp { solver.clone().crisp() } else { solver.clone() })
        })
    }

    fn single_pairs<L: ResiduatedLattice>(
        &self,
        [left, right]: [&KripkeModel<L>; 2],
        bound: Option<&FuzzyRelation<L>>,
    ) -> Outcome {
        let pairs = || self.pair.chunks(2).map(|pair| (&*pair[0], &*pair[1]));
        let degrees = self.solve(|solver| match bound {
            Some(bound) => {
                let z = solver.compare_within(left, right, bound)?;
                pairs().map(|(x, u)| z.get(x, u)).collect()
            }
            None => solver.compare_pairs(left, right, pairs()),
        })?;
        let least =
            degrees.iter().fold(left.lattice().one(), |least, it| left.lattice().meet(&least, it));
        self.solving.suggest_hiding([left, right], &least);
        let pairs: Vec<_> = pairs().zip(degrees).map(|((x, u), degree)| (x, u, degree)).collect();
        self.writing.pairs(left.lattice(), &pairs)
    }

    fn relation<L: ResiduatedLattice>(
        &self,
        [left, right]: [&KripkeModel<L>; 2],
        bound: Option<&FuzzyRelation<L>>,
    ) -> Outcome<FuzzyRelation<L>> {
        self.solve(|solver| {
            let z = match (bound, &self.from[..]) {
                (None, []) => solver.compare(left, right)?,
                (None, from) => solver.compare_rows(left, right, from)?,
                (Some(bound), []) => solver.compare_within(left, right, bound)?,
                (Some(bound), from) => solver.compare_within(left, right, bound)?.rows(from)?,
            };
            if self.verify {
                solver.check(left, right, &z)?;
            }
            Ok(z)
        })
    }
}
