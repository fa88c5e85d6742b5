//! Tasks that never start, and statements that a rule holds back every time.
//!
//! Both are judged over all the states that some winning controller reaches.

use synth_bdd::Bdd;
use synth_spec::{ElementId, Event, Spec, Statement};

use super::parts::Parts;
use super::runs::{Successors, initial};
use super::search::{minimize, union, without};
use crate::game::{Game, Start, fixed_point};
use crate::{Options, Stats, gr1};

/// A task that no winning controller starts, or a statement of it that none lets run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unrun {
    /// Its position in [`Spec::tasks`].
    pub task: usize,
    /// The position among that task's statements, unless it is the task that never starts.
    pub statement: Option<usize>,
    /// Whether it runs in some run that the controller then cannot win.
    pub is_possible: bool,
    /// A minimal set of the user's other constraints with which that is so.
    pub by: Vec<ElementId>,
}

/// A task, and perhaps one of its statements.
type Subject = (usize, Option<usize>);

/// The runs of a game that stay within some states.
struct Runs<'a> {
    parts: &'a Parts<'a>,
    game: &'a Game,
    within: Bdd,
    reached: Bdd,
}

impl<'a> Runs<'a> {
    fn new(parts: &'a Parts<'a>, game: &'a Game, within: Bdd) -> Self {
        let successors = Successors::new(parts.encoding(), game, Some(within.primed()));
        let reached = successors.reach(initial(game) & &within, None);
        Self { parts, game, within, reached }
    }

    fn have(&self, event: Event) -> bool {
        let [first, later] =
            [event.first, event.later].map(|it| self.parts.encoding().function(it));
        let step = || self.game.rho_s.product(&(later & self.within.primed()));
        (initial(self.game) & &self.within).intersects(&first)
            || self.game.rho_e.product(&step()).intersects(&self.reached)
    }

    /// What is reached if the system enters `states` only where it has no other answer.
    fn avoiding(&self, states: &Bdd) -> Bdd {
        let (game, others) = (self.game, &self.within & !states);
        let start = initial(game) & &self.within & (&others | game.losing_first_inputs(&others));
        let allowed = self.within.primed() & (others.primed() | !game.answerable(&others));
        Successors::new(self.parts.encoding(), game, Some(allowed)).reach(start, None)
    }
}

fn event(spec: &Spec, (task, statement): Subject) -> Event {
    let task = &spec.tasks[task];
    statement.map_or(task.starts, |at| task.statements[at].runs)
}

fn winning_states(game: &Game) -> Bdd {
    gr1::solve(game, Options::default(), &Start::default(), false, &mut Stats::default()).z
}

/// What never runs in `game`, which the system wins from `winning`.
pub(super) fn subjects(parts: &Parts, game: &Game, winning: &Bdd) -> Vec<Subject> {
    let runs = Runs::new(parts, game, winning.clone());
    let mut found = Vec::new();
    for (at, task) in parts.spec().tasks.iter().enumerate() {
        if !runs.have(task.starts) {
            found.push((at, None));
            continue;
        }
        let held = task.statements.iter().map(|it| parts.encoding().function(it.held));
        let never = Vec::from_iter(held.enumerate().filter(|(own, held)| {
            held.intersects(&runs.reached) && !runs.have(task.statements[*own].runs)
        }));
        if never.is_empty() {
            continue;
        }
        // Where there is a choice, the controller picks what need not be held back.
        let reached = runs.avoiding(&parts.manager().any(never.iter().map(|it| it.1.clone())));
        let picked = never.iter().filter(|(_, held)| held.intersects(&reached));
        found.extend(picked.map(|(own, _)| (at, Some(*own))));
    }
    found
}

/// Whether the environment can make the event happen, whatever the system does. That takes few steps to
/// see, and no solving.
fn is_forced(parts: &Parts, game: &Game, event: Event) -> bool {
    let [first, later] = [event.first, event.later].map(|it| parts.encoding().function(it));
    let is_enough = |states: &Bdd| !game.losing_first_inputs(&!(states | &first)).is_false();
    let next = game.rho_e.product(&!game.rho_s.product(&!later));
    is_enough(&fixed_point(next, |near| match is_enough(near) {
        true => near.clone(),
        false => near | game.env_pre(near),
    }))
}

/// Of a realizable specification.
pub(super) fn find(parts: &Parts) -> Vec<Unrun> {
    let spec = parts.spec();
    if spec.tasks.is_empty() {
        return Vec::new();
    }
    parts.manager().announce("checking that the tasks run");
    let game = parts.game(&parts.guarantees);
    let is_free = |it: &Statement| parts.encoding().function(it.held).is_false();
    let mut tasks = spec.tasks.iter();
    if tasks.all(|it| it.statements.iter().all(is_free) && is_forced(parts, &game, it.starts)) {
        return Vec::new();
    }
    let all = subjects(parts, &game, &winning_states(&game));
    all.into_iter().map(|subject| blamed(parts, subject)).collect()
}

fn blamed(parts: &Parts, subject: Subject) -> Unrun {
    let (spec, own) = (parts.spec(), parts.spec().tasks[subject.0].element);
    let is_fixed =
        |&id: &ElementId| id == own || spec.task(id).is_some() || spec.is_from_wiring(id);
    let all = union(&parts.assumptions, &parts.guarantees);
    let (mut fixed, mut others): (Vec<_>, Vec<_>) = all.iter().copied().partition(is_fixed);
    let never = |kept: &[ElementId], must_win: bool| {
        let game = parts.assuming(&parts.game(kept), kept);
        let within = if must_win { winning_states(&game) } else { game.states.clone() };
        !Runs::new(parts, &game, within).have(event(spec, subject))
    };
    let is_possible = !never(&all, false);
    if is_possible {
        // Without an assumption there might be no controller at all.
        others = without(&others, &parts.assumptions);
        fixed = without(&all, &others);
    }
    let by = without(&minimize(&fixed, &others, &mut |kept| never(kept, is_possible)), &fixed);
    Unrun { task: subject.0, statement: subject.1, is_possible, by }
}
