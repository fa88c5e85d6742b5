//! Whether a change wins a small game for a bad reason: it deletes a guarantee in disguise, or leaves the robot
//! or its world unable to do something.

use synth_bdd::{Bdd, Time, Var};
use synth_spec::{ElementId, ElementKind, Kind, Player, Role};

use super::EditKind;
use super::change::{Change, Rule};
use super::round::Round;
use crate::explain::runs::{Successors, all_justice, fair, initial, reachable};
use crate::explain::search::without;
use crate::game::{Game, fixed_point};

const SAMPLES: usize = 128;

impl Round<'_> {
    /// Whether the guarantees of this game that `change` rewrites still count for something in `game`, which
    /// has the change and is won from `winning`.
    pub(super) fn keeps_the_rules(&self, change: &Change, game: &Game, winning: &Bdd) -> bool {
        let rules = |id| {
            let all = change.rules.iter();
            Vec::from_iter(all.filter(|it| it.is_guaranteed && it.element == Some(id)))
        };
        let is_deleted = change.edit.kind == EditKind::Delete;
        (is_deleted || !self.voids_a_line(change))
            && change.removes.iter().all(|&id| {
                let rules = rules(id);
                let is_a_rule = self.parts.spec().element(id).kind == ElementKind::Guarantee
                    && self.parts.spec().task(id).is_none();
                rules.is_empty()
                    || !is_a_rule
                    || !self.subgame.guarantees.contains(&id)
                    || self.asks_something(change, &rules)
                        && self.stays_in_force(id, &rules, game, winning)
            })
    }

    /// Whether a controller that wins `game` from `winning` can still give each output the values that it had.
    /// A number is free to lose some, as a robot keeps off some places on a map.
    pub(super) fn keeps_the_values(&self, game: &Game, winning: &Bdd) -> bool {
        let (spec, encoding) = (self.parts.spec(), self.parts.encoding());
        let mut outputs = self.variables.clone();
        outputs.retain(|&id| spec.variable(id).role == Role::Output && !self.lexicon.is_number(id));
        if outputs.is_empty() {
            return true;
        }
        let reached = |game: &Game, within: &Bdd| {
            Successors::new(encoding, game, Some(within.primed()))
                .reach(initial(game) & within, None)
        };
        let before = self.lasting.get_or_init(|| {
            reached(&self.game, &fair(&self.game, &self.game.states, &all_justice(&self.game)))
        });
        let after = reached(game, winning);
        outputs.into_iter().all(|id| {
            let (low, high) = spec.variable(id).domain.bounds();
            let mut values = (low..=high).map(|value| encoding.has_value(id, Time::Current, value));
            values.all(|it| after.intersects(&it) || !before.intersects(&it))
        })
    }

    /// Whether what it puts for some guarantee is always true, or is a goal that is met in passing.
    pub(super) fn voids_a_line(&self, change: &Change) -> bool {
        let parts = self.parts;
        let is_void = |&id: &ElementId| {
            let new = change.rules.iter().filter(|it| it.element.is_none_or(|it| it == id));
            let new = Vec::from_iter(new.filter(|it| !it.function.is_true()));
            let had = |kind| {
                parts.arena.constraints(Player::System, kind).filter(move |it| it.0.element == id)
            };
            let is_plain = |it: &&Rule| it.is_guaranteed && it.kind != Kind::Safety;
            let is_easy = || {
                let old = had(Kind::Justice).chain(had(Kind::Initial)).flat_map(|it| it.1);
                let was_easy = had(Kind::Safety).next().is_none() && self.is_usual(old);
                !was_easy && self.is_usual(new.iter().map(|it| &it.function))
            };
            new.iter().all(is_plain) && (new.is_empty() || is_easy())
        };
        change.removes.iter().filter(|id| parts.guarantees.contains(id)).any(is_void)
    }

    /// Whether all of the conditions hold in most states.
    fn is_usual<'b>(&self, conditions: impl Iterator<Item = &'b Bdd>) -> bool {
        let (conditions, mut random) = (Vec::from_iter(conditions), fastrand::Rng::with_seed(0));
        let holds = |_: &usize| {
            let bounds = self.parts.spec().variables.iter().map(|it| it.domain.bounds());
            let bits =
                self.parts.bits(&Vec::from_iter(bounds.map(|(low, high)| random.i64(low..=high))));
            conditions.iter().all(|it| it.evaluate(|var| bits[var.bit()]))
        };
        (0..SAMPLES).filter(holds).count() > SAMPLES * 5 / 8
    }

    /// Whether it keeps an input from ever changing. That helps the controller, but is seldom what was meant.
    pub(super) fn freezes_an_input(&self, change: &Change) -> bool {
        let (parts, manager) = (self.parts, self.parts.manager());
        let assumed =
            change.rules.iter().filter(|it| it.binds_environment() && it.kind == Kind::Safety);
        let read = self.lexicon.support(&Vec::from_iter(assumed.map(|it| &it.function)));
        if read.is_empty() {
            return false;
        }
        let game = self.subgame.game(parts, std::slice::from_ref(change));
        let states = reachable(parts.encoding(), &game);
        read.into_iter().filter(|&id| self.lexicon.is_input(id)).any(|id| {
            let bits = parts.encoding().layout.bits(id);
            let moves = manager
                .any(bits.map(|bit| manager.var(Var::current(bit)) ^ manager.var(Var::next(bit))));
            !game.rho_e.product(&moves).intersects(&states)
                && self.game.rho_e.product(&moves).intersects(self.reachable())
        })
    }

    /// Whether the other guarantees would let the system break one of `rules`.
    fn asks_something(&self, change: &Change, rules: &[&Rule]) -> bool {
        let others = without(&self.subgame.guarantees, &change.removes);
        let game = self.subgame.with_guarantees(&others).game(self.parts, &self.kept);
        let states = reachable(self.parts.encoding(), &game);
        rules.iter().any(|rule| match rule.kind {
            Kind::Initial => initial(&game).intersects(&!&rule.function),
            Kind::Safety => {
                game.rho_e.product(&game.rho_s.product(&!&rule.function)).intersects(&states)
            }
            Kind::Justice => !fair(&game, &(&states & !&rule.function), &game.j_e).is_false(),
        })
    }

    /// If the environment could make the old safety rule apply again and again, it must be able to do so with a
    /// new one that reads more. A rule that waits for something which happens once, or which the controller can
    /// avoid, is as good as gone.
    fn stays_in_force(&self, id: ElementId, new: &[&Rule], game: &Game, winning: &Bdd) -> bool {
        let (parts, manager) = (self.parts, self.parts.manager());
        let new =
            Vec::from_iter(new.iter().filter(|it| it.kind == Kind::Safety).map(|it| &it.function));
        let old = parts.arena.constraints(Player::System, Kind::Safety);
        let old = Vec::from_iter(old.filter(|(it, _)| it.element == id).flat_map(|(_, all)| all));
        let answers = parts.encoding().cube(Player::System, Time::Next);
        let recurs = |rules: &[&Bdd]| {
            let applies = manager.any(rules.iter().map(|&rule| (!rule).exists(&answers)));
            let forcing = |target: &Bdd| !game.answerable(&(winning & !target));
            fixed_point(winning.clone(), |again| {
                let now = again & game.rho_e.product(&(&applies & forcing(again)));
                fixed_point(now, |near| near | (again & game.rho_e.product(&forcing(near))))
            })
        };
        let is_reached = |states: Bdd| {
            let successors = Successors::new(parts.encoding(), game, Some(winning.primed()));
            !states.is_false()
                && successors.reach(initial(game) & winning, Some(&states)).intersects(&states)
        };
        let read = self.lexicon.support(&old);
        let waits_for_more = self.lexicon.support(&new).iter().any(|it| !read.contains(it));
        !waits_for_more || is_reached(recurs(&new)) || !is_reached(recurs(&old))
    }
}
