//! Concrete plays against a counter-strategy.
//!
//! A safety guarantee without `next` binds a state only as it is left. The counter-strategy is never
//! stuck, so an answer that breaks one has already lost, and is refused here at once.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;
use synth_bdd::{Bdd, Time, Var};
use synth_controller::Machine;
use synth_spec::{ElementId, ElementKind, ExprId, Kind, Overflow, Player, Role, VarId};

use super::parts::Parts;
use super::promises::{self, Promise};
use super::search::{minimize, union};
use super::{CounterStrategy, Ending, Explainer, Play, relevance};
use crate::game::{Game, fixed_point};

/// A play in progress, in which it is the system's turn.
pub struct Duel<'d> {
    pub(super) parts: &'d Parts<'d>,
    pub(super) strategy: &'d CounterStrategy,
    /// For the first step and for later ones, what each element asks of the answer.
    rules: [Vec<(ElementId, Bdd)>; 2],
    /// Where the system can at least keep its safety guarantees.
    safe: Bdd,
    machine: Machine<'d>,
    steps: Vec<Vec<i64>>,
    visits: FxHashMap<Vec<i64>, Vec<usize>>,
    goals: Vec<Goal>,
    /// For each justice assumption, the last step that met it.
    assumptions_met: Vec<Option<usize>>,
    /// The loop that the last step closed.
    closed: Option<Ending>,
    /// For the first step and for later ones, what keeps a task from being held back without need.
    preferences: Vec<[Bdd; 2]>,
}

/// A justice guarantee, as the play has gone so far.
struct Goal {
    element: ElementId,
    /// Where it holds, and then the states from which one, two, … safe steps could meet it, if the
    /// environment helped.
    rings: Vec<Bdd>,
    /// Its conjuncts.
    parts: Vec<Bdd>,
    /// For where no safe way leads to it: the same for any steps, to the goal and then to each conjunct.
    bold_rings: OnceCell<Vec<Vec<Bdd>>>,
    /// For each promise, the states from which the goal needs what is promised, and the outputs that ask
    /// for that.
    requests: Vec<(Bdd, Bdd)>,
    /// The last step that met it.
    met: Option<usize>,
}

/// The system's constraints of one kind in the strategy's game, each with its element and its conjuncts.
fn guarantees<'d>(
    parts: &'d Parts,
    strategy: &'d CounterStrategy,
    kind: Kind,
) -> Vec<(ElementId, &'d [Bdd])> {
    let CounterStrategy { guarantees, changes, .. } = strategy;
    let is_replaced = |id| changes.iter().any(|change| change.removes.contains(&id));
    let old = parts.arena.constraints(Player::System, kind);
    let old = old.filter(|(c, _)| parts.binds(guarantees, c) && !is_replaced(c.element));
    let new = changes.iter().flat_map(|change| {
        let rules = change.rules.iter();
        let rules = rules.filter(move |it| {
            (it.player, it.kind) == (Player::System, kind) && it.binds(guarantees)
        });
        rules.filter_map(|rule| Some((rule.element?, std::slice::from_ref(&rule.function))))
    });
    old.map(|(c, conjuncts)| (c.element, conjuncts)).chain(new).collect()
}

/// `goal`, and then the states from which one, two, … steps `within` could meet it.
fn rings(game: &Game, goal: &Bdd, within: &Bdd) -> Vec<Bdd> {
    let mut rings = vec![goal.clone()];
    fixed_point(goal & within, |near| {
        let further = near | game.joint_pre(near, within);
        rings.push(further.clone());
        further
    });
    rings
}

impl Explainer<'_> {
    /// Starts a play against `strategy`.
    pub fn duel<'d>(&'d self, strategy: &'d CounterStrategy) -> Duel<'d> {
        Duel::new(&self.parts, strategy)
    }
}

impl<'d> Duel<'d> {
    pub(super) fn new(parts: &'d Parts<'d>, strategy: &'d CounterStrategy) -> Self {
        let game = &strategy.game;
        let (mut first, mut later) = (Vec::new(), Vec::new());
        for kind in [Kind::Initial, Kind::Safety] {
            for (element, conjuncts) in guarantees(parts, strategy, kind) {
                for conjunct in conjuncts {
                    let of_state = !conjunct.support().iter().any(|var| var.is_next());
                    let rule = if of_state { conjunct.primed() } else { conjunct.clone() };
                    first.extend(of_state.then(|| (element, rule.clone())));
                    later.extend((kind == Kind::Safety).then_some((element, rule)));
                }
            }
        }
        let safe = fixed_point(game.states.clone(), |z| game.sys_pre(z, z));
        let promises = promises::all(parts);
        let goal = |(element, conjuncts): (ElementId, &[Bdd])| {
            let goal = parts.manager().all(conjuncts.to_vec());
            let rings = rings(game, &goal, &safe);
            let request = |promise: &Promise| {
                let within = &safe & !&promise.given;
                let unaided =
                    fixed_point(&goal & &within, |near| near | game.joint_pre(near, &within));
                (!(&goal | game.joint_pre(&unaided, &safe)), promise.asked.clone())
            };
            let (requests, parts) = (promises.iter().map(request).collect(), conjuncts.to_vec());
            Goal { element, rings, parts, bold_rings: OnceCell::new(), requests, met: None }
        };
        let goals = guarantees(parts, strategy, Kind::Justice).into_iter().map(goal).collect();
        let preferences = parts.spec().preferences.iter().filter(|_| parts.spec().has_tasks());
        let preferences = preferences.map(|it| {
            [parts.encoding().function(it.first).primed(), parts.encoding().function(it.later)]
        });
        Self {
            preferences: preferences.collect(),
            parts,
            strategy,
            rules: [first, later],
            goals,
            assumptions_met: vec![None; game.j_e.len()],
            safe,
            machine: Machine::new(&strategy.machine),
            steps: Vec::new(),
            visits: FxHashMap::default(),
            closed: None,
        }
    }

    /// The named variables that the guarantees depend on, and the outputs that those depend on.
    pub fn variables(&self) -> Vec<VarId> {
        relevance::shown_variables(self.parts, &self.strategy.guarantees)
    }

    /// The tasks that bind the system. Sequences are not among them.
    pub fn tasks(&self) -> Vec<ElementId> {
        let all = self.strategy.guarantees.iter().copied();
        all.filter(|&id| self.parts.spec().task(id).is_some()).collect()
    }

    /// The states so far, each with a value for every variable.
    pub fn steps(&self) -> &[Vec<i64>] {
        &self.steps
    }

    /// A state with the inputs that the environment has just chosen.
    pub fn inputs(&self) -> Vec<i64> {
        let mut values = self.choice(&self.machine);
        values.truncate(self.parts.spec().variables.len());
        values
    }

    /// The dead end that the system is in, or the loop that its last answer closed.
    pub fn ending(&self) -> Option<Ending> {
        let (last, inputs) = (self.steps.last().map(Vec::as_slice), self.inputs());
        let dead_end = self.answers(last, &inputs, &[]).err();
        dead_end.map(|broken| Ending::DeadEnd { inputs, broken }).or_else(|| self.closed.clone())
    }

    /// Answers with the `fixed` values, and with the best defence for all other variables. If no such
    /// answer is allowed, nothing happens, and the error is a minimal set of what it would break.
    pub fn answer(&mut self, fixed: &[(VarId, i64)]) -> Result<(), Vec<ElementId>> {
        self.answer_where(fixed, &[])
    }

    /// As [`Duel::answer`], with a state in which each of `conditions` is met. That is so if whether any of
    /// its expressions holds is as its flag says.
    pub fn answer_where(
        &mut self,
        fixed: &[(VarId, i64)],
        conditions: &[(Vec<ExprId>, bool)],
    ) -> Result<(), Vec<ElementId>> {
        let (last, inputs) = (self.steps.last().map(Vec::as_slice), self.inputs());
        let manager = self.parts.manager();
        let wanted = manager.all(conditions.iter().map(|(exprs, holds)| {
            let any = manager.any(self.parts.encoding().functions(exprs));
            if *holds { any } else { !any }
        }));
        let answers = self.answers_among(last, &inputs, fixed, wanted.primed())?;
        let known = self.known(last, &inputs);
        let preferences = self.preferences.iter();
        let preferences =
            preferences.map(|it| it[usize::from(last.is_some())].restrict(&known).unprimed());
        let state = self.pick(&self.best(answers, &Vec::from_iter(preferences)), last);
        self.machine = self.after(&self.machine, &state).0;
        self.record(state);
        Ok(())
    }

    /// Plays the best defence to its end.
    pub fn play_out(mut self) -> Play {
        let ending = loop {
            if let Some(ending) = self.closed.take() {
                // The last step is the loop's first over again.
                self.steps.pop();
                break ending;
            }
            if let Err(broken) = self.answer(&[]) {
                break Ending::DeadEnd { inputs: self.attempt(&broken), broken };
            }
        };
        let mut about = self.strategy.guarantees.clone();
        if let Ending::DeadEnd { broken, .. } = &ending {
            about = union(&about, broken);
        }
        let (spec, tasks) = (self.parts.spec(), self.tasks());
        let statements = tasks.iter().filter_map(|&id| spec.task(id)).flat_map(|it| &it.statements);
        let places =
            statements.flat_map(|it| [it.at, it.held]).flat_map(|it| spec.exprs.variables(it));
        Play {
            variables: relevance::shown_variables(self.parts, &about),
            overflow: self.overflow(&ending),
            places: union(&Vec::from_iter(places), &[]),
            tasks,
            steps: self.steps,
            ending,
        }
    }

    /// The next inputs. If a counter is among what is `broken`, they come with an answer that keeps all the
    /// rest, since its clauses may read that answer.
    fn attempt(&self, broken: &[ElementId]) -> Vec<i64> {
        let (parts, last, inputs) =
            (self.parts, self.steps.last().map(Vec::as_slice), self.inputs());
        let is_definition =
            |&&id: &&ElementId| parts.spec().element(id).kind == ElementKind::Definition;
        let Some(counter) = broken.iter().find(is_definition) else { return inputs };
        let known = self.known(last, &inputs);
        let others = self.rules[usize::from(last.is_some())]
            .iter()
            .filter(|(id, _)| id != counter && (broken.contains(id) || !self.is_written_out(*id)));
        let domains = parts.encoding().domains(Player::System, Time::Next);
        let answers =
            parts.manager().all(others.map(|(_, rule)| rule.restrict(&known)).chain(domains));
        if answers.is_false() { inputs } else { self.pick(&(answers & known), last) }
    }

    /// The assignment that is out of range in the step after the last, if that is why a task cannot go on.
    fn overflow(&self, ending: &Ending) -> Option<Overflow> {
        let (spec, last) = (self.parts.spec(), self.steps.last().map(Vec::as_slice));
        let (inputs, tasks) = match ending {
            Ending::DeadEnd { inputs, broken } => (inputs, broken),
            Ending::Loop { start, starved } => (&self.steps[*start], starved),
        };
        let tasks = Option::<Vec<_>>::from_iter(tasks.iter().map(|&id| spec.task(id)))?;
        let known = self.known(last, inputs);
        let happens = |it: &&Overflow| match last {
            None => self.parts.encoding().function(it.happens.first).primed().intersects(&known),
            Some(_) => self.parts.encoding().function(it.happens.later).intersects(&known),
        };
        tasks.into_iter().flat_map(|it| &it.overflows).find(happens).cloned()
    }

    /// The last state, and the next inputs.
    fn known(&self, last: Option<&[i64]>, inputs: &[i64]) -> Bdd {
        let parts = self.parts;
        let inputs = parts.values(self.owned(Player::Environment), inputs, Time::Next);
        last.iter().fold(inputs, |inputs, last| {
            inputs & parts.values(parts.spec().variable_ids(), last, Time::Current)
        })
    }

    /// The strategy's next inputs, and its memory after them. It reads no answer before it moves, so any
    /// answer draws them out.
    pub(super) fn choice(&self, machine: &Machine<'d>) -> Vec<i64> {
        let variables = &self.parts.spec().variables;
        let lowest: Vec<i64> =
            variables.iter().map(|variable| variable.domain.bounds().0).collect();
        self.after(machine, &lowest).1
    }

    /// The machine once the system has answered as in `state`, and the values of all its variables.
    pub(super) fn after(&self, machine: &Machine<'d>, state: &[i64]) -> (Machine<'d>, Vec<i64>) {
        let answer: Vec<i64> = self.owned(Player::System).map(|id| state[id.index()]).collect();
        let mut machine = machine.clone();
        let values =
            machine.step(&answer).expect("a counter-strategy refuses no value of a domain");
        (machine, values)
    }

    fn owned(&self, player: Player) -> impl Iterator<Item = VarId> + 'd {
        let spec = self.parts.spec();
        spec.variable_ids().filter(move |&id| spec.variable(id).player() == player)
    }

    /// The next states that the system may choose, or what leaves it none.
    pub(super) fn answers(
        &self,
        last: Option<&[i64]>,
        inputs: &[i64],
        fixed: &[(VarId, i64)],
    ) -> Result<Bdd, Vec<ElementId>> {
        self.answers_among(last, inputs, fixed, self.parts.manager().constant(true))
    }

    fn answers_among(
        &self,
        last: Option<&[i64]>,
        inputs: &[i64],
        fixed: &[(VarId, i64)],
        wanted: Bdd,
    ) -> Result<Bdd, Vec<ElementId>> {
        let (parts, encoding) = (self.parts, self.parts.encoding());
        let (spec, manager) = (parts.spec(), parts.manager());
        let (known, inputs) = (self.known(last, inputs), self.known(None, inputs));
        let fixed = fixed.iter().map(|&(id, value)| encoding.has_value(id, Time::Next, value));
        let given = manager.all(fixed.chain(encoding.domains(Player::System, Time::Next))) & wanted;
        let rules = self.rules[usize::from(last.is_some())].iter();
        let rules: Vec<(ElementId, Bdd)> =
            rules.map(|(id, rule)| (*id, rule.restrict(&known))).collect();
        let allowed = |elements: &[ElementId]| {
            let kept = rules.iter().filter(|(id, _)| elements.binary_search(id).is_ok());
            kept.fold(given.clone(), |allowed, (_, rule)| allowed & rule)
        };
        let all: Vec<ElementId> = spec.element_ids().collect();
        let answers = allowed(&all);
        if !answers.is_false() {
            return Ok(answers & inputs);
        }
        let (named, hidden): (Vec<ElementId>, Vec<ElementId>) =
            all.into_iter().partition(|&id| self.is_written_out(id));
        let mut broken = minimize(&hidden, &named, &mut |elements| allowed(elements).is_false());
        broken.retain(|id| named.contains(id));
        Err(broken)
    }

    /// Whether it is a guarantee, a monitor or a counter, and not the inner working of something else.
    fn is_written_out(&self, element: ElementId) -> bool {
        let spec = self.parts.spec();
        let is_hidden = |&id: &VarId| {
            spec.variable(id).role == Role::Hidden && relevance::defines(spec, element, id)
        };
        match spec.element(element).kind {
            ElementKind::Guarantee => true,
            ElementKind::Assumption => false,
            // That of a place or a motion of the tasks.
            ElementKind::Definition if spec.element(element).name.ends_with('#') => false,
            ElementKind::Definition => !self.parts.reads(element).iter().any(is_hidden),
        }
    }

    /// The answers that stay safe, then that come nearest to the most neglected goals, then that ask for
    /// what those need, then that meet the `preferences`, then that hold out longest. A system that only held
    /// out would stand still, and not show what keeps it from a goal. So where no safe way leads to the
    /// most neglected goal, it takes an unsafe one, and the play goes on to the dead end.
    fn best(&self, answers: Bdd, preferences: &[Bdd]) -> Bdd {
        let prefer = |answers: Bdd, wishes: &[Bdd]| match wishes
            .iter()
            .find(|wish| answers.intersects(wish))
        {
            Some(wish) => answers & wish,
            None => answers,
        };
        let mut goals: Vec<&Goal> = self.goals.iter().collect();
        goals.sort_by_key(|goal| goal.met);
        let (game, mut answers) = (&self.strategy.game, answers.unprimed());
        let is_in_reach = |goal: &Goal| goal.rings.last().is_some_and(|it| answers.intersects(it));
        if let Some(goal) = goals.first().filter(|it| !is_in_reach(it)) {
            let parts = goal.parts.iter().filter(|_| goal.parts.len() > 1);
            let bold = || {
                goal.rings[..1]
                    .iter()
                    .chain(parts)
                    .map(|it| rings(game, it, &game.states))
                    .collect()
            };
            answers =
                goal.bold_rings.get_or_init(bold).iter().fold(answers, |all, it| prefer(all, it));
        }
        let safe = prefer(answers, std::slice::from_ref(&self.safe));
        let mut answers = goals.iter().fold(safe, |answers, goal| prefer(answers, &goal.rings));
        for (in_need, asked) in goals.iter().flat_map(|goal| &goal.requests) {
            if answers.is_subset(in_need) {
                answers = prefer(answers, std::slice::from_ref(asked));
            }
        }
        answers = preferences.chunks(1).fold(answers, prefer);
        let cells = &self.strategy.cells;
        if let Some(below) = cells.partition_point(|cell| !answers.is_subset(cell)).checked_sub(1) {
            answers &= !&cells[below];
        }
        answers.primed()
    }

    /// One of `answers`, as much like `last` as comes easily.
    pub(super) fn pick(&self, answers: &Bdd, last: Option<&[i64]>) -> Vec<i64> {
        let old = last.map(|last| self.parts.bits(last)).unwrap_or_default();
        let picked = answers.pick(|var| old.get(var.bit()) == Some(&true));
        self.parts.encoding().layout.decode(&picked.expect("there is an answer"), Time::Next)
    }

    fn record(&mut self, state: Vec<i64>) {
        let (now, bits) = (self.steps.len(), self.parts.bits(&state));
        self.closed = self.loop_back_to(&state);
        let goals = self.goals.iter_mut().map(|goal| (&goal.rings[0], &mut goal.met));
        let assumptions = self.strategy.game.j_e.iter().zip(&mut self.assumptions_met);
        for (condition, met) in goals.chain(assumptions) {
            if condition.evaluate(|var: Var| bits[var.bit()]) {
                *met = Some(now);
            }
        }
        self.visits.entry(state.clone()).or_default().push(now);
        self.steps.push(state);
    }

    /// The shortest loop from an earlier visit to `state` that is fair and starves a goal.
    fn loop_back_to(&self, state: &[i64]) -> Option<Ending> {
        let is_fair = |start: usize| self.assumptions_met.iter().all(|&met| met >= Some(start));
        let &start = self.visits.get(state)?.iter().rfind(|&&start| is_fair(start))?;
        let unmet = self.goals.iter().filter(|goal| goal.met < Some(start));
        let starved = union(&Vec::from_iter(unmet.map(|goal| goal.element)), &[]);
        (!starved.is_empty()).then_some(Ending::Loop { start, starved })
    }
}
