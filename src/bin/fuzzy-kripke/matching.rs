//! The commands `similar` and `align`.

use std::collections::HashSet;

use fuzzy_kripke::io::{Format, Output};
use fuzzy_kripke::{
    Alignment, Degree, Dispute, FuzzyRelation, Godel, KripkeModel, Matcher, ResiduatedLattice,
    Solver,
};

use crate::Outcome;
use crate::args::{Align, Matching, Reading, Similar, Writing};
use crate::messages::{note, warn};

/// Warns if no move can be answered. `cures` names the flags that help.
fn check_actions<L: ResiduatedLattice>([left, right]: [&KripkeModel<L>; 2], cures: &str) {
    let theirs: HashSet<&str> = right.actions().collect();
    if left.actions().len() > 0 && !left.actions().any(|action| theirs.contains(action)) {
        warn(format_args!(
            "the models have no action in common, so no move is answered; see {cures}"
        ));
    }
}

impl Matching {
    fn run<L: ResiduatedLattice, T: Send>(
        &self,
        models @ [left, right]: [&KripkeModel<L>; 2],
        reading: &Reading,
        depth: Option<usize>,
        job: impl FnOnce(Matcher<'_, L>) -> fuzzy_kripke::Result<T> + Send,
    ) -> Outcome<T> {
        let bound = self
            .within
            .as_ref()
            .map(|path| reading.relation(left.lattice().clone(), models, path))
            .transpose()?;
        let solver =
            depth.into_iter().fold(Solver::new().direction(self.direction.into()), Solver::depth);
        self.budgets.run(solver, |solver| {
            job(bound.iter().fold(solver.matcher(left, right), Matcher::within))
        })
    }
}

pub(crate) fn similar<L: ResiduatedLattice>(lattice: &L, args: &Similar) -> Outcome {
    args.writing.check_relation()?;
    let (left, right) =
        args.reading.scaled_apart().two(lattice, &args.left, args.right.as_deref())?;
    let models = [&left, right.as_ref().unwrap_or(&left)];
    let rows: Vec<&String> = args.from.iter().chain(args.pair.iter().step_by(2)).collect();
    args.pair.iter().skip(1).step_by(2).try_for_each(|u| models[1].states().id(u).map(drop))?;
    check_actions(models, "`--rename`");
    let scores = args.matching.run(models, &args.reading, args.depth, |matcher| {
        let matcher = if args.one_way { matcher.one_way() } else { matcher };
        if rows.is_empty() { matcher.scores() } else { matcher.scores_of(&rows) }
    })?;
    if !args.pair.is_empty() {
        let scored = args
            .pair
            .chunks(2)
            .map(|pair| Ok((&*pair[0], &*pair[1], scores.as_relation().get(&pair[0], &pair[1])?)));
        return args.writing.pairs(&Godel, &scored.collect::<Outcome<Vec<_>>>()?);
    }
    let scores = match args.at_least.map(Degree::to_f64) {
        Some(level) => scores.at_least(level)?,
        None => scores,
    };
    args.writing.ranking(
        scores.as_relation(),
        args.top,
        args.summary,
        "weights or propositions may part them",
    )
}

pub(crate) fn align<L: ResiduatedLattice>(lattice: &L, args: &Align) -> Outcome {
    args.writing.check_relation()?;
    args.writing.check_beside("--rival", args.rival.as_deref())?;
    let (left, right) = args.reading.scaled_apart().two(lattice, &args.left, Some(&args.right))?;
    let models = [&left, right.as_ref().unwrap_or(&left)];
    let states = models.map(KripkeModel::states);
    let known =
        args.known.as_ref().map(|path| args.reading.known_pairs(states, path)).transpose()?;
    if !args.match_actions {
        check_actions(models, "`--match-actions` and `--rename`");
    }
    let alignment = args.matching.run(models, &args.reading, None, |matcher| {
        let matcher = args.top.into_iter().fold(matcher, |matcher, top| matcher.top(top.get()));
        let matcher = if args.match_actions { matcher.match_actions() } else { matcher };
        matcher.align_with(known.iter().flatten().map(|(x, u)| (x, u)))
    })?;
    write(&alignment, &args.writing)?;
    if let Some(path) = &args.rival {
        let pairs = alignment.rival_pairs().map(|(x, u)| (x, u, 1.0));
        Writing::file(path).relation(&FuzzyRelation::new(Godel, states[0], states[1], pairs)?)?;
    }
    if args.match_actions {
        report_actions(&alignment, models.map(|model| model.actions().len()));
    }
    report(&alignment);
    Ok(())
}

fn report_actions(alignment: &Alignment, [left, right]: [usize; 2]) {
    for action in alignment.actions() {
        let way = if action.is_converse { "the converse of " } else { "" };
        note(format_args!(
            "the action `{}` is {way}`{}`, by {} of its transitions",
            action.left, action.right, action.shared
        ));
    }
    let count = alignment.actions().len();
    note(format_args!("{count} of {left} left and {right} right actions are matched"));
}

/// So many known pairs settle the mirror image of a brain.
const DISPUTES: usize = 5;

fn report(alignment: &Alignment) {
    let count = alignment.iter().count();
    note(format_args!("{count} pairs preserve {:.3} of the weight", alignment.preserved()));
    if alignment.fits_badly() {
        warn(
            "the models fit badly, no better than unrelated ones might; `--known` pairs or propositions can help",
        );
    }
    if let Some(rival) = alignment.rival() {
        note(format_args!(
            "another alignment, such as a mirror image, preserves {:.3} and changes {} of the pairs, which are therefore not sure; `--rival FILE` writes it",
            rival.preserved, rival.changed
        ));
        note(
            "to settle it, confirm one candidate for some of these states, and give those pairs as `--known`:",
        );
        for Dispute { left, candidates: [own, other], .. } in alignment.disputes().take(DISPUTES) {
            note(format_args!("  `{left}` is `{own}` or `{other}`"));
        }
    }
}

fn write(alignment: &Alignment, writing: &Writing) -> Outcome {
    match writing.form() {
        None => writing.emit(&|out| Ok(write!(out, "{alignment}")?)),
        Some(Output::File(format @ (Format::Csv | Format::Tsv | Format::Json))) => {
            writing.emit(&|out| alignment.write(format, out))
        }
        Some(_) => {
            warn(
                "this format holds only the partners and their scores; csv, tsv and json also hold confidences and runners-up",
            );
            writing.relation(alignment.scores().as_relation())
        }
    }
}
