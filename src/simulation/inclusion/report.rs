//! The degree of an inclusion, with the word that shows it.

use std::fmt;

use super::automata::Automata;
use super::search::Word;
use crate::door::{Door, GivenModel, Scale};
use crate::error::Result;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::lattice::structure::rounding::{ACCURACY, Allowance, Towards};
use crate::logic::dag::Dag;
use crate::logic::{Formula, Op};
use crate::settings::Settings;
use crate::text::word;
use crate::util::both::Both;
use crate::view::Programs;
use crate::view::hidden::given_name;

/// A report shows this many actions from each end of a long word.
const SHOWN: usize = 20;

/// The fields of an [`Inclusion`], in grades.
pub(crate) struct Verdict {
    degree: Grade,
    formula: Dag<Grade>,
    values: [Grade; 2],
    told: Told,
}

/// The part of a result that has no degree.
#[derive(Clone, Debug)]
struct Told {
    word: Option<Vec<String>>,
    proposition: Option<String>,
    is_attained: bool,
}

impl Verdict {
    pub(super) fn new(
        scale: &Scale,
        given: [&GivenModel; 2],
        automata: &Automata,
        degree: Grade,
        found: &Word,
        settings: &Settings,
    ) -> Result<Self> {
        let ([named, _], lattice, view) = (automata.models(), scale.lattice(), &settings.view);
        let (mut formula, one) = (Dag::new(), given[0].lattice().one());
        let Some(proposition) = found.proposition else {
            formula.add(Op::Constant(one.clone()), &[]);
            let told = Told { word: None, proposition: None, is_attained: true };
            return Ok(Self { degree: one.clone(), formula, values: [one.clone(), one], told });
        };
        let mut values = automata.worths(&found.actions, proposition, &settings.control)?;
        let shown = lattice.residuum(&values[0], &values[1]);
        let is_attained = lattice.claim().is_linear()
            || lattice.leq(
                &shown,
                &lattice.claim().nudge(&degree, Towards::Top, Allowance::Error(ACCURACY)),
            );
        if automata.is_swapped {
            values.reverse();
        }
        let actions: Vec<String> = found
            .actions
            .iter()
            .map(|&action| given_name(named.action_name(action)).into())
            .collect();
        let proposition = (!settings.words.are_traces).then(|| named.proposition_name(proposition));

        let programs = Programs::new(view, given);
        let silence = view.is_weak().then(|| programs.silence(&mut formula));
        let mut rest = formula
            .add(proposition.map_or(Op::Constant(one), |name| Op::Proposition(name.into())), &[]);
        if let Some(silence) = silence.filter(|_| proposition.is_some() || actions.is_empty()) {
            rest = formula.add(Op::Diamond, &[silence, rest]);
        }
        for action in actions.iter().rev() {
            let action = programs.visible(action, &mut formula);
            let program =
                silence.map_or(action, |silence| formula.add(Op::Sequence, &[silence, action]));
            rest = formula.add(Op::Diamond, &[program, rest]);
        }
        let told =
            Told { word: Some(actions), proposition: proposition.map(String::from), is_attained };
        Ok(Self {
            degree: scale.report(degree),
            formula,
            values: values.map_both(|value| scale.lower(value)),
            told,
        })
    }
}

/// The degree to which one automaton accepts all that another does, and a shortest word that shows it.
/// [`Solver::compare_languages`](crate::Solver::compare_languages) gives it.
///
/// `Display` gives a commentary.
#[derive(Clone, Debug)]
pub struct Inclusion<L: ResiduatedLattice> {
    degree: L::Value,
    formula: Formula<L>,
    values: [L::Value; 2],
    told: Told,
}

impl<L: ResiduatedLattice> Inclusion<L> {
    pub(crate) fn unpacked(door: &Door<L>, verdict: Verdict) -> Self {
        let Verdict { degree, formula, values: [left, right], told } = verdict;
        let values = [door.unpack(&left), door.unpack(&right)];
        Self {
            degree: door.unpack(&degree),
            formula: Formula::unpacked(door, &formula),
            values,
            told,
        }
    }

    /// The degree.
    pub fn degree(&self) -> L::Value {
        self.degree.clone()
    }

    /// The visible actions of a shortest word that attains the degree. There is none at degree 1.
    pub fn word(&self) -> Option<&[String]> {
        self.told.word.as_deref()
    }

    /// The proposition towards which the word is read. There is none for [traces](crate::Solver::traces).
    pub fn proposition(&self) -> Option<&str> {
        self.told.proposition.as_deref()
    }

    /// The word as a formula, such as `<a><b>final`, with its hidden steps. At degree 1 it is `1`.
    pub fn formula(&self) -> &Formula<L> {
        &self.formula
    }

    /// What the word is worth in the left model, from its initial states.
    pub fn left_value(&self) -> L::Value {
        self.values[0].clone()
    }

    /// What it is worth in the right model.
    pub fn right_value(&self) -> L::Value {
        self.values[1].clone()
    }

    /// Whether the word attains the degree. Off a chain the degree may be the meet of what several words
    /// lose, and the word is then one of those.
    pub fn is_attained(&self) -> bool {
        self.told.is_attained
    }
}

impl Told {
    fn write(
        &self,
        [degree, left, right]: [&dyn fmt::Display; 3],
        f: &mut fmt::Formatter<'_>,
    ) -> fmt::Result {
        writeln!(f, "The degree of the languages is {degree}.")?;
        let Some(actions) = &self.word else { return Ok(()) };
        f.write_str(if actions.is_empty() { "The empty word" } else { "The word" })?;
        for (at, action) in actions.iter().enumerate() {
            if at < SHOWN || at + SHOWN >= actions.len() {
                write!(f, " {}", word(action))?;
            } else if at == SHOWN {
                f.write_str(" …")?;
            }
        }
        if let Some(proposition) = &self.proposition {
            write!(f, ", towards {},", word(proposition))?;
        }
        writeln!(f, " is worth {left} on the left and {right} on the right.")?;
        if self.is_attained {
            Ok(())
        } else {
            writeln!(f, "No single word was found that gives the degree.")
        }
    }
}

impl<L: ResiduatedLattice> fmt::Display for Inclusion<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.told.write([&self.degree, &self.values[0], &self.values[1]], f)
    }
}
