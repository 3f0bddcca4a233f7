//! The builder that holds the options, and hands each question to the module that answers it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use crate::action::goes_through;
use crate::control::Progress;
use crate::door::{Door, Unscaled};
use crate::error::{Error, Result};
use crate::fuzzy::{FuzzyRelation, FuzzySet, StateIndex, StateKey};
use crate::kind::{MoveDirection, RelationKind};
use crate::lattice::ResiduatedLattice;
use crate::logic::{Evidence, Formula};
use crate::matching::Matcher;
use crate::message::Message;
use crate::model::{KripkeModel, Operands};
use crate::net::{Marking, MinimaxNet};
use crate::pair::Pair;
use crate::question::Question;
use crate::settings::Settings;
use crate::simulation::explain::{self, Explanation};
use crate::simulation::flatness::Flatness;
use crate::simulation::inclusion::{self, Inclusion};
use crate::simulation::initial::Start;
use crate::simulation::minimize::{self, Minimized};
use crate::simulation::{check, compare};
use crate::util::memory;

/// Chooses the relation, the direction, the depth, the tolerance and the budgets, and then compares,
/// explains, checks, minimises or evaluates.
///
/// A run that is cut short returns an error, never a partial answer. Large runs use the threads of
/// the rayon pool that they are called in, or else of a pool of the crate's own, which heeds
/// `RAYON_NUM_THREADS`. Their results do not depend on how many threads there are.
///
/// ```
/// use fuzzy_kripke::{KripkeModel, Product, RelationKind, Solver};
///
/// let strong: KripkeModel<Product> = "x x r 1".parse()?;
/// let weak: KripkeModel<Product> = "u u r 0.5".parse()?;
/// let solver = Solver::new().relation(RelationKind::Simulation);
/// assert_eq!(solver.compare(&strong, &weak)?.get("x", "u")?, 0.0);
/// assert_eq!(solver.depth(2).compare(&strong, &weak)?.get("x", "u")?, 0.25);
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
///
/// # Errors
///
/// Each call that computes can fail with:
///
/// - [`Error::DifferentLattices`], if its operands are over different ones;
/// - [`Error::Invalid`], for a tolerance outside `[0, 1)` or an option that the call does not take;
/// - [`Error::TooLarge`] or [`Error::Limit`], if the work does not fit;
/// - [`Error::Deadline`] or [`Error::Cancelled`], if it is cut short;
/// - [`Error::NotConverged`] or [`Error::Lattice`], over a lattice that declares too little or what
///   is not so, or that breaks a law on the degrees of the question;
/// - [`Error::Input`], for two systems of which one calls its internal steps `i` and the other `tau`.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver {
    settings: Settings,
    /// `None` leaves it to the question.
    direction: Option<MoveDirection>,
}

impl Solver {
    /// Directed simulation, forwards and at any depth, with tolerance 1e-12 and no budgets.
    pub fn new() -> Self {
        Self::default()
    }

    /// Which relation to compute.
    pub fn relation(mut self, kind: RelationKind) -> Self {
        self.settings.kind = kind;
        self
    }

    /// Which way transitions are followed. Markings take no direction. Without this, it is
    /// forwards, except that a [`matcher`](Self::matcher) goes both ways.
    ///
    /// Explanations then have converses, and are read on the models as they are given.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel, MoveDirection, Solver};
    ///
    /// let m: KripkeModel<Godel> = "a x pays 0.9\nb y pays 0.4".parse()?;
    /// assert_eq!(Solver::new().compare(&m, &m)?.get("x", "y")?, 1.0);
    /// let why = Solver::new().direction(MoveDirection::Both).explain(&m, &m, "x", "y")?;
    /// assert_eq!((why.formula().to_string(), why.degree().to_f64()), ("<pays^->1".into(), 0.4));
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    pub fn direction(mut self, direction: MoveDirection) -> Self {
        self.direction = Some(direction);
        self.settings.view.direction = direction;
        self
    }

    /// Hides the action `name` with any data, as `send` hides `send(1)` and `send !1`, and hides `tau`. Of
    /// a multi-action such as `send(1)|alarm`, the other parts stay. It may be called again for more.
    ///
    /// With `τ` for the union of the hidden actions, the moves of a model are then `τ*` and each
    /// `τ*;a;τ*`, which gives the weak relations. A depth counts those moves. Explanations have those
    /// programs, and are read on the models as they are given. Markings and scores do not take this.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel, Solver};
    ///
    /// let asked: KripkeModel<Godel> = "x y pay 1".parse()?;
    /// let built: KripkeModel<Godel> = "u v check 0.9\nv w pay 1".parse()?;
    /// assert_eq!(Solver::new().compare(&asked, &built)?.get("x", "u")?, 0.0);
    /// assert_eq!(Solver::new().hide("check").compare(&asked, &built)?.get("x", "u")?, 0.9);
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    pub fn hide(mut self, name: impl Into<String>) -> Self {
        self.settings.view.hidden.push(name.into());
        self
    }

    /// The names given to [`hide`](Self::hide) that hide none of `actions`, as a misspelt one does.
    pub fn unused_hidden<'a>(&self, actions: impl IntoIterator<Item = &'a str>) -> Vec<&str> {
        let mut names: Vec<&str> = self.settings.view.hidden.iter().map(String::as_str).collect();
        actions.into_iter().for_each(|action| names.retain(|name| !goes_through(action, name)));
        names
    }

    /// The model as other tools must have it to see what this solver does: each hidden action is `tau`,
    /// unless it is `i`, and no action has a hidden part.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] if there is no memory for it.
    pub fn conceal<L: ResiduatedLattice>(&self, model: &KripkeModel<L>) -> Result<KripkeModel<L>> {
        let names: Vec<_> =
            model.actions().map(|action| self.settings.view.concealed(action)).collect();
        model.with_actions(&Vec::from_iter(names.iter().map(AsRef::as_ref)))
    }

    /// Advises to hide what looks like an internal step or the empty word, such as `i` or `ε`, if that may be
    /// why two models have only this `degree`.
    pub fn hint<L: ResiduatedLattice>(
        &self,
        left: &KripkeModel<L>,
        right: &KripkeModel<L>,
        degree: &L::Value,
    ) -> Option<Message> {
        let lattice = left.lattice();
        let may_be_internal = *degree == lattice.zero() && left.is_system() && right.is_system();
        let hint = self.settings.view.hint([&left.actions, &right.actions], may_be_internal);
        hint.filter(|_| *degree != lattice.one())
    }

    /// Has [`compare_languages`](Self::compare_languages) and [`minimize_language`](Self::minimize_language)
    /// take every state to accept fully, whatever its propositions. No other call takes this.
    pub fn traces(mut self) -> Self {
        self.settings.words.are_traces = true;
        self
    }

    /// Has [`compare_languages`](Self::compare_languages) give the meet of the inclusions both ways. No
    /// other call takes this.
    pub fn equal(mut self) -> Self {
        self.settings.words.are_equal = true;
        self
    }

    /// Allows the relation no degree but 0 and 1. That can be less than the pairs at 1 of the fuzzy
    /// relation. Explanations and markings do not take this.
    pub fn crisp(mut self) -> Self {
        self.settings.crisp = true;
        self
    }

    /// Looks only `depth` moves ahead, giving the approximant of that number. Depth 0 compares
    /// propositions only. Checking, markings and [`minimize_language`](Self::minimize_language) take no
    /// depth.
    pub fn depth(mut self, depth: usize) -> Self {
        self.settings.depth = Some(depth);
        self
    }

    /// A lattice that rounds treats a loss under `tolerance` as none. It must lie in `[0, 1)`.
    ///
    /// The loss is relative for [`Product`](crate::Product), and absolute for
    /// [`Lukasiewicz`](crate::Lukasiewicz), [`Costs`](crate::Costs) and a lattice that is only
    /// [`rounded`](crate::Structure::rounded). With a generator, it is one in the generator's
    /// values. Exact lattices ignore it. By default costs forgive only rounding, whatever their unit.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.settings.tolerance = tolerance;
        self
    }

    /// Refuses work whose tables and lists would need more than `bytes`. Whatever the budget, work
    /// that needs more than the system has free is refused.
    ///
    /// Only the table must fit. Shortcuts take what is left, so a tight budget can cost time. A cycle
    /// that loses too slowly to end without its jump is refused after some seconds of trying.
    pub fn memory_budget(mut self, bytes: u64) -> Self {
        self.settings.control.memory = Some(bytes);
        self
    }

    /// Stops with [`Error::Deadline`] soon after `deadline`.
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.settings.control.deadline = Some(deadline);
        self
    }

    /// Stops with [`Error::Cancelled`] soon after `flag` is set.
    pub fn cancel_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.settings.control.cancel = Some(flag);
        self
    }

    /// Calls `report` after about every millisecond of work, possibly from another thread.
    pub fn on_progress(mut self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.settings.control.progress = Some(Arc::new(report));
        self
    }

    /// Over a lattice whose [`Structure`](crate::Structure) is `general` or `rounded`, stops with
    /// [`Error::NotConverged`] when one degree falls more than `falls` times; by default 10,000.
    /// Alternating fixpoints get so many rounds and one for each state, and then [`Error::Undecided`].
    pub fn iteration_limit(mut self, falls: u32) -> Self {
        self.settings.iteration_limit = falls;
        self
    }

    /// The greatest relation between two models, or its approximant.
    ///
    /// Propositions and actions match by name, and a missing one has degree 0.
    ///
    /// # Errors
    ///
    /// [Those of every call](Solver#errors).
    pub fn compare<L: ResiduatedLattice>(
        &self,
        left: &KripkeModel<L>,
        right: &KripkeModel<L>,
    ) -> Result<FuzzyRelation<L>> {
        self.ask_of(Question::Compare, [left, right], |door, models| {
            Ok(door.unpack_relation(&compare::greatest(models, None, &self.settings, None)?))
        })
    }

    /// The greatest relation that lies within `bound`, or its approximant.
    ///
    /// States match by name. A pair that `bound` lacks has degree 0, so it need not list them all.
    ///
    /// ```
    /// use fuzzy_kripke::{FuzzyRelation, Godel, KripkeModel, Solver};
    ///
    /// let m: KripkeModel<Godel> = "x y r 1".parse()?;
    /// let m2: KripkeModel<Godel> = "u v r 1".parse()?;
    /// let alike = [("x", "u", 0.9), ("y", "v", 0.6)];
    /// let bound = FuzzyRelation::new(Godel, m.states(), m2.states(), alike)?;
    /// assert_eq!(Solver::new().compare_within(&m, &m2, &bound)?.get("x", "u")?, 0.6);
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`compare`](Self::compare), and [`Error::UnknownState`] if `bound` has a state that its
    /// model lacks.
    pub fn compare_within<L: ResiduatedLattice>(
        &self,
        left: &KripkeModel<L>,
        right: &KripkeModel<L>,
        bound: &FuzzyRelation<L>,
    ) -> Result<FuzzyRelation<L>> {
        self.ask_of(Question::Compare, [left, right], |door, models| {
            let bound = door.pack_relation(bound)?;
            Ok(door.unpack_relation(&compare::greatest(
                models,
                Some(&bound),
                &self.settings,
                None,
            )?))
        })
    }

    /// The matches of some left `states`, as a relation whose left side is those states. Only the
    /// rows that they reach are computed, so a [`depth`](Self::depth) makes it cheap.
    ///
    /// ```
    /// use fuzzy_kripke::{KripkeModel, Lukasiewicz, Solver};
    ///
    /// let m: KripkeModel<Lukasiewicz> = "a fast 0.9\nb fast 0.5\nc fast 0.8".parse()?;
    /// let z = Solver::new().compare_rows(&m, &m, ["a"])?;
    /// assert_eq!(z.top(2).map(|(_, u, _)| u).collect::<Vec<_>>(), ["a", "c"]);
    /// assert_eq!(z.at_least(0.9)?.to_string(), "a\ta\t1\na\tc\t0.9\n");
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [Those of every call](Solver#errors), and [`Error::UnknownState`].
    pub fn compare_rows<L: ResiduatedLattice>(
        &self,
        left: &KripkeModel<L>,
        right: &KripkeModel<L>,
        states: impl IntoIterator<Item = impl StateKey>,
    ) -> Result<FuzzyRelation<L>> {
        let asked: Vec<StateIndex> =
            states.into_iter().map(|x| left.states().index_of(x)).collect::<Result<_>>()?;
        self.ask_of(Question::Compare, [left, right], |door, models| {
            Ok(door.unpack_relation(&compare::rows(models, &asked, &self.settings)?))
        })
    }

    /// The one degree of two models, from their initial states `I` and `I′`.
    ///
    /// It is that of two new states whose only moves lead to `I` and to `I′`; see
    /// [`KripkeModel::rooted`]. For simulation that is `⋀ₓ (I(x) ⇒ ⋁ᵤ I′(u) ⊗ Z(x, u))`. A depth
    /// counts from the initial states. Only reachable pairs are computed where that is cheaper.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel, Solver};
    ///
    /// let asked = KripkeModel::builder(Godel).initial("x", 1).label("x", "p", 0.9).build()?;
    /// let given = KripkeModel::builder(Godel).initial("u", 1).label("u", "p", 0.7).build()?;
    /// assert_eq!(Solver::new().compare_models(&asked, &given)?, 0.7);
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [Those of every call](Solver#errors), and [`Error::NoInitialState`].
    pub fn compare_models<L: ResiduatedLattice>(
        &self,
        left: &KripkeModel<L>,
        right: &KripkeModel<L>,
    ) -> Result<L::Value> {
        self.ask_of(Question::Compare, [left, right], |door, models| {
            Ok(door.unpack(&compare::of_models(models, &self.settings)?))
        })
    }

    /// To what degree does `right` accept all that `left` does? With a shortest word that shows it.
    ///
    /// A finite word `w` is worth `L(w, p) = ⋁ₓ I(x) ⊗ (⟨w⟩p)(x)` towards the proposition `p`, and the
    /// degree is the meet of `L(w, p) ⇒ L′(w, p)` over all `w` and `p`. A simulation between the two
    /// models is only a lower bound for it. A [`depth`](Self::depth) bounds the length of the words, and
    /// [hidden](Self::hide) steps may come anywhere in them. See also [`traces`](Self::traces) and
    /// [`equal`](Self::equal). An automaton whose list of initial states is empty accepts nothing.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel, Solver};
    ///
    /// let start = |text: &str| text.parse::<KripkeModel<Godel>>()?.with_initial_from("start");
    /// let late = start("s start 1\ns x a 1\nx end b 1\nx end c 1\nend final 1")?;
    /// let early = start("s start 1\ns x a 1\ns y a 0.7\nx end b 1\ny end c 1\nend final 1")?;
    /// let found = Solver::new().compare_languages(&late, &early)?;
    /// assert_eq!((found.degree().to_f64(), found.formula().to_string()), (0.7, "<a><c>final".into()));
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [Those of every call](Solver#errors), [`Error::NoInitialState`], and [`Error::Input`] if neither model
    /// has a proposition by which to accept a word. Over product and costs the
    /// question is undecidable in general, and [`Error::Undecided`] has the bounds at which a search
    /// without a depth was given up.
    pub fn compare_languages<L: ResiduatedLattice>(
        &self,
        left: &KripkeModel<L>,
        right: &KripkeModel<L>,
    ) -> Result<Inclusion<L>> {
        self.ask_of(Question::CompareLanguages, [left, right], |door, models| {
            Ok(Inclusion::unpacked(door, inclusion::compare(models, &self.settings)?))
        })
    }

    /// The degrees of a few pairs, found by exploring only the pairs that they depend on. If those
    /// turn out to be many and the whole table fits in memory, the table is used instead.
    ///
    /// # Errors
    ///
    /// [Those of every call](Solver#errors), and [`Error::UnknownState`].
    pub fn compare_pairs<L: ResiduatedLattice>(
        &self,
        left: &KripkeModel<L>,
        right: &KripkeModel<L>,
        pairs: impl IntoIterator<Item = (impl StateKey, impl StateKey)>,
    ) -> Result<Vec<L::Value>> {
        let pairs = pairs.into_iter().map(|(x, u)| {
            Ok(Pair { left: left.states().index_of(x)?, right: right.states().index_of(u)? })
        });
        let pairs = pairs.collect::<Result<Vec<_>>>()?;
        self.ask_of(Question::Compare, [left, right], |door, models| {
            let z = compare::greatest(models, None, &self.settings, Some(&pairs))?;
            Ok(pairs.iter().map(|pair| door.unpack(&z.at(pair.left, pair.right))).collect())
        })
    }

    /// Succeeds if `relation` meets the conditions.
    ///
    /// # Errors
    ///
    /// [`Error::Violated`] has the first pair and condition that fail. [`Error::DifferentDomains`]
    /// says that the relation is not on the models' states, and [`Error::Invalid`] that it is not
    /// [`crisp`](Self::crisp) where it must be. There are also [those of every call](Solver#errors).
    pub fn check<L: ResiduatedLattice>(
        &self,
        left: &KripkeModel<L>,
        right: &KripkeModel<L>,
        relation: &FuzzyRelation<L>,
    ) -> Result<()> {
        if self.settings.crisp
            && let Some((x, u, degree)) =
                relation.iter().find(|pair| pair.2 != relation.lattice().one())
        {
            return Err(Error::invalid(
                "crisp relation",
                format!("`{x}`, `{u}` has degree {degree}"),
            ));
        }
        self.ask_of(Question::Check, [left, right], |door, models| {
            check::check(models, &door.pack_relation(relation)?, &self.settings)
        })
    }

    /// Why the left state `x` and the right state `u` are not related to a higher degree.
    ///
    /// With a depth, the approximant is explained.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel, Solver};
    ///
    /// let m: KripkeModel<Godel> = "x y r 0.9\ny p 1".parse()?;
    /// let m2: KripkeModel<Godel> = "u v r 1\nv p 0.4".parse()?;
    /// let why = Solver::new().explain(&m, &m2, "x", "u")?;
    /// assert_eq!(why.formula().to_string(), "<r>p");
    /// assert_eq!(why.degree(), 0.4);
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [Those of every call](Solver#errors), and [`Error::UnknownState`].
    pub fn explain<L: ResiduatedLattice>(
        &self,
        left: &KripkeModel<L>,
        right: &KripkeModel<L>,
        x: impl StateKey,
        u: impl StateKey,
    ) -> Result<Explanation<L>> {
        let pair = Pair { left: left.states().index_of(x)?, right: right.states().index_of(u)? };
        self.ask_of(Question::Explain, [left, right], |door, models| {
            Ok(Explanation::unpacked(
                door,
                explain::explain(models, &Start::At(pair), &self.settings)?,
            ))
        })
    }

    /// Why two models have no higher [degree](Self::compare_models).
    ///
    /// If each has one initial state, of degree 1, that pair is explained. Otherwise the explanation
    /// is of the models [`rooted`](KripkeModel::rooted) at `start`, a name that gets primes while a
    /// model has it, and its first move is the choice of an initial state.
    ///
    /// # Errors
    ///
    /// [Those of every call](Solver#errors), and [`Error::NoInitialState`].
    pub fn explain_models<L: ResiduatedLattice>(
        &self,
        left: &KripkeModel<L>,
        right: &KripkeModel<L>,
    ) -> Result<Explanation<L>> {
        self.ask_of(Question::Explain, [left, right], |door, models| {
            let finding = explain::explain(models, &Start::of_models(models)?, &self.settings)?;
            Ok(Explanation::unpacked(door, finding))
        })
    }

    /// A formula that is 1 at the left state `x`, and at each right state is that pair's approximant
    /// of the given `depth`. Of `right`, only the names of its propositions and actions are used.
    ///
    /// # Errors
    ///
    /// [Those of every call](Solver#errors), and [`Error::UnknownState`].
    pub fn characteristic_formula<L: ResiduatedLattice>(
        &self,
        left: &KripkeModel<L>,
        right: &KripkeModel<L>,
        x: impl StateKey,
        depth: usize,
    ) -> Result<Formula<L>> {
        let x = left.states().index_of(x)?;
        let mut solver = self.clone();
        solver.settings.depth.take_if(|own| *own == depth);
        solver.ask_of(Question::Characterise, [left, right], |door, models| {
            Ok(Formula::unpacked(
                door,
                &explain::characteristic_formula(models, x, depth, &self.settings)?,
            ))
        })
    }

    /// Merges the states that are related to degree 1 both ways, and drops redundant transitions.
    ///
    /// Every formula that the relation preserves keeps its value at every state: the positive ones
    /// for directed simulation, and the existential ones for simulation. For bisimulation that is
    /// every formula without `@`, `~` and thresholds over the Gödel structure. Over other lattices it is the
    /// positive ones with implications into a constant; [`crisp_quotient`](crate::crisp_quotient) keeps all
    /// without `@`. Backwards the formulas have converses of actions in place of actions, and in both
    /// directions they may have either.
    ///
    /// No model with fewer states keeps those values. The transitions need not be the fewest. A
    /// [`crisp`](Self::crisp) solver merges by the crisp relation, which can leave more states.
    ///
    /// With a [`depth`](Self::depth), only the formulas of that modal depth keep their values. With
    /// [hidden](Self::hide) actions those over the weak moves do, and the result has no more transitions
    /// than the model. The two cannot be combined.
    ///
    /// # Errors
    ///
    /// [Those of every call](Solver#errors).
    pub fn minimize<L: ResiduatedLattice>(&self, model: &KripkeModel<L>) -> Result<Minimized<L>> {
        self.ask_of(Question::Minimize, [model; 2], |door, models| {
            Ok(Minimized::unpacked(door, minimize::minimize(models.left(), &self.settings)?))
        })
    }

    /// As [`minimize`](Self::minimize), but formulas keep their values only at the `kept` states, and only
    /// those have an image or stay initial.
    ///
    /// With a [`depth`](Self::depth) it needs no large table, and looks only at the states within that
    /// distance. With or without one, the result need not have the fewest states.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel, Solver};
    ///
    /// let m: KripkeModel<Godel> = "ann bob knows 1\nbob cy knows 0.8\ncy dan knows 0.5".parse()?;
    /// let small = Solver::new().depth(1).minimize_for(&m, ["ann"])?;
    /// assert_eq!(small.model().to_string(), "ann ann knows 1\n");
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [Those of every call](Solver#errors), and [`Error::UnknownState`].
    pub fn minimize_for<L: ResiduatedLattice>(
        &self,
        model: &KripkeModel<L>,
        kept: impl IntoIterator<Item = impl StateKey>,
    ) -> Result<Minimized<L>> {
        let kept: Vec<StateIndex> =
            kept.into_iter().map(|x| model.states().index_of(x)).collect::<Result<_>>()?;
        self.ask_of(Question::Minimize, [model; 2], |door, models| {
            Ok(Minimized::unpacked(
                door,
                minimize::kept::minimize_for(models.left(), &kept, &self.settings)?,
            ))
        })
    }

    /// A smaller automaton in which each word `w` has the same worth `⋁ₓ I(x) ⊗ (⟨w⟩p)(x)` towards
    /// each proposition `p`, where `I` is the initial states.
    ///
    /// It drops the states that lie on no path from an initial state to a label, and then minimises
    /// by simulation forwards and backwards in turn until nothing shrinks. It takes [`hide`](Self::hide)
    /// and [`traces`](Self::traces). The result need not be the smallest, and its states need not
    /// keep the values of any formula.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel, Solver};
    ///
    /// let text = "s start 1\ns x a 1\ns y a 1\nx end b 0.8\ny end c 0.6\nend final 1";
    /// let automaton = text.parse::<KripkeModel<Godel>>()?.with_initial_from("start")?;
    /// assert_eq!(Solver::new().minimize_language(&automaton)?.states().len(), 3);
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`compare_languages`](Self::compare_languages).
    pub fn minimize_language<L: ResiduatedLattice>(
        &self,
        model: &KripkeModel<L>,
    ) -> Result<KripkeModel<L>> {
        self.ask_of(Question::MinimizeLanguage, [model; 2], |door, models| {
            Ok(door.unpack_model(&minimize::language::reduce(models.left(), &self.settings)?))
        })
    }

    /// The greatest correct marking of `net`, which is stable.
    ///
    /// # Errors
    ///
    /// [Those of every call](Solver#errors).
    pub fn greatest_marking<L: ResiduatedLattice>(
        &self,
        net: &MinimaxNet<L>,
    ) -> Result<Marking<L>> {
        memory::guarded(|| net.greatest_marking(Question::Mark.admit(&self.settings)?))
    }

    /// The least stable marking of `net`.
    ///
    /// # Errors
    ///
    /// [Those of every call](Solver#errors).
    pub fn least_marking<L: ResiduatedLattice>(&self, net: &MinimaxNet<L>) -> Result<Marking<L>> {
        memory::guarded(|| net.least_marking(Question::Mark.admit(&self.settings)?))
    }

    /// The degree of `formula` at every state, within this solver's budgets.
    ///
    /// # Errors
    ///
    /// [Those of every call](Solver#errors), and those of [`Formula::evaluate`].
    pub fn evaluate<L: ResiduatedLattice>(
        &self,
        formula: &Formula<L>,
        model: &KripkeModel<L>,
    ) -> Result<FuzzySet<L>> {
        self.evaluate_with(formula, model, &[])
    }

    /// The same with propositions that are `given` for this call alone. Each takes the place of the model's
    /// own of that name. States match by name, so one formula's result can feed the next.
    ///
    /// ```
    /// use fuzzy_kripke::{FuzzySet, KripkeModel, Product, Solver};
    ///
    /// let trips: KripkeModel<Product> = "ann rome visits 0.9\nann oslo visits 0.4".parse()?;
    /// let rainy = FuzzySet::new(Product, trips.states(), [("rome", 0.75)])?;
    /// let dry = "<visits^->@ann * ~rainy".parse()?;
    /// let found = Solver::new().evaluate_with(&dry, &trips, &[("rainy", &rainy)])?;
    /// assert_eq!(found.top(1)[0].0, "oslo");
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate), and [`Error::UnknownState`] if a set has a degree for a state that the
    /// model lacks.
    pub fn evaluate_with<L: ResiduatedLattice>(
        &self,
        formula: &Formula<L>,
        model: &KripkeModel<L>,
        given: &[(&str, &FuzzySet<L>)],
    ) -> Result<FuzzySet<L>> {
        formula.values(model, given, Question::Evaluate.admit(&self.settings)?)
    }

    /// The part of `model` that decides the degree of `formula` at `state`, with its steps.
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    pub fn evidence<L: ResiduatedLattice>(
        &self,
        formula: &Formula<L>,
        model: &KripkeModel<L>,
        state: impl StateKey,
    ) -> Result<Evidence<L>> {
        self.evidence_with(formula, model, state, &[])
    }

    /// The same with [`given`](Self::evaluate_with) propositions, which become labels of the part.
    ///
    /// # Errors
    ///
    /// As [`evaluate_with`](Self::evaluate_with).
    pub fn evidence_with<L: ResiduatedLattice>(
        &self,
        formula: &Formula<L>,
        model: &KripkeModel<L>,
        state: impl StateKey,
        given: &[(&str, &FuzzySet<L>)],
    ) -> Result<Evidence<L>> {
        let state = model.states().index_of(state)?;
        formula.evidence(model, given, state, Question::Evaluate.admit(&self.settings)?)
    }

    /// Scores how alike the states of two models are, or aligns them. That suits noisy data, where a
    /// degree, which takes the worst move, is mostly 0.
    pub fn matcher<'a, L: ResiduatedLattice>(
        &self,
        left: &'a KripkeModel<L>,
        right: &'a KripkeModel<L>,
    ) -> Matcher<'a, L> {
        Matcher::new([left, right], self.direction, self.settings.clone())
    }

    /// Whether `relation`, which this solver found for the model `left` and another, is of a kind that
    /// says little. One of under 50 pairs never is.
    ///
    /// ```
    /// use fuzzy_kripke::{Flatness, Godel, KripkeModel, Solver};
    ///
    /// let ring: String = (0..9).map(|x| format!("{x} {} r 1\n", (x + 1) % 9)).collect();
    /// let (m, solver) = (ring.parse::<KripkeModel<Godel>>()?, Solver::new());
    /// assert_eq!(solver.flatness(&m, &solver.compare(&m, &m)?), Some(Flatness::NearlyAllOne));
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    pub fn flatness<L: ResiduatedLattice>(
        &self,
        left: &KripkeModel<L>,
        relation: &FuzzyRelation<L>,
    ) -> Option<Flatness> {
        Flatness::of(left, relation, self.settings.view.direction)
    }

    /// Has `answer` answer a `question` about two models, behind their door.
    fn ask_of<L: ResiduatedLattice, T>(
        &self,
        question: Question,
        [left, right]: [&KripkeModel<L>; 2],
        answer: impl FnOnce(&Door<L>, &Operands<Unscaled>) -> Result<T>,
    ) -> Result<T> {
        question.admit(&self.settings)?;
        memory::guarded(|| {
            let (door, models) = Door::with_models(left, right)?;
            self.settings.view.check_spellings(models.both())?;
            answer(&door, &models)
        })
    }
}
