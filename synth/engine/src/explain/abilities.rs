//! What a specification lets a robot do. Advice is judged by comparing this before and after it.

use synth_bdd::{Bdd, Time};
use synth_spec::{ElementId, Kind, Player, Role, VarId};

use super::parts::{Parts, is_realizable};
use super::runs::{Successors, all_justice, fair, initial};
use super::search::without;
use super::{Effort, Explainer, Findings};
use crate::game::{Game, Start};
use crate::{Options, Stats, constants, gr1};

/// Of an output with more values than this, none is looked for.
const MOST_VALUES: i64 = 64;

/// What happens in the runs that keep every constraint. If a controller exists, only the runs that one can
/// take count.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Abilities {
    /// Whether a controller exists.
    pub is_realizable: bool,
    /// The values that the outputs take.
    pub values: Vec<(VarId, i64)>,
    /// The guarantees that at some time rule out an output, or wait for one.
    pub applying: Vec<ElementId>,
    /// Those of the guarantees asked about that could as well be deleted.
    pub idle: Vec<ElementId>,
    /// The warnings.
    pub findings: Findings,
}

impl Explainer<'_> {
    /// `None` if that takes more than `allowance` units of work. With `if_realizable`, an unrealizable
    /// specification is looked into no further.
    pub fn abilities(
        &self,
        asked: &[ElementId],
        if_realizable: bool,
        allowance: u64,
    ) -> Option<Abilities> {
        let parts = &self.parts;
        parts.manager().attempt(allowance, || {
            let game = parts.game(&parts.guarantees);
            let start = Start::default();
            // This is the same game on every state that a run reaches, and is quicker to solve.
            let held = constants::hold(&parts.arena, game.clone()).game;
            let z = gr1::solve(&held, Options::default(), &start, false, &mut Stats::default()).z;
            let is_realizable = game.sys_wins_all_initial(&z)
                && (game.existentials.is_empty() || is_realizable(&game));
            if if_realizable && !is_realizable {
                return Abilities::default();
            }
            let runs = Runs::new(parts, &game, if is_realizable { &z } else { &game.states });
            let those = |all: &[ElementId], test: &dyn Fn(ElementId) -> bool| {
                Vec::from_iter(all.iter().copied().filter(|&id| test(id)))
            };
            Abilities {
                is_realizable,
                values: runs.values(),
                applying: those(&parts.guarantees, &|id| runs.apply(id)),
                idle: those(asked, &|id| !runs.need(id)),
                findings: match is_realizable {
                    true => self.soundness(Effort::Unbounded),
                    false => self.quick_findings(),
                },
            }
        })
    }
}

struct Runs<'a> {
    parts: &'a Parts<'a>,
    game: &'a Game,
    reached: Bdd,
}

impl<'a> Runs<'a> {
    /// Where the goals contradict each other, the runs that meet only some of them count too.
    fn new(parts: &'a Parts<'a>, game: &'a Game, within: &Bdd) -> Self {
        let mut lasting = fair(game, within, &all_justice(game));
        if !initial(game).intersects(&lasting) {
            lasting = fair(game, within, &[]);
        }
        let successors = Successors::new(parts.encoding(), game, Some(lasting.primed()));
        Self { parts, game, reached: successors.reach(initial(game) & &lasting, None) }
    }

    fn outputs(&self) -> impl Iterator<Item = VarId> {
        let spec = self.parts.spec();
        spec.variable_ids().filter(|&id| spec.variable(id).role == Role::Output)
    }

    fn values(&self) -> Vec<(VarId, i64)> {
        let all = self.outputs().flat_map(|id| {
            let (low, high) = self.parts.spec().variable(id).domain.bounds();
            (low..=high).take_while(move |_| high - low < MOST_VALUES).map(move |value| (id, value))
        });
        let has = |id, value| self.parts.encoding().has_value(id, Time::Current, value);
        all.filter(|&(id, value)| self.reached.intersects(&has(id, value))).collect()
    }

    fn conjuncts(&self, element: ElementId, kind: Kind) -> impl Iterator<Item = &Bdd> {
        let all = self.parts.arena.constraints(Player::System, kind);
        all.filter(move |(it, _)| it.element == element).flat_map(|(_, conjuncts)| conjuncts)
    }

    /// Whether `game` has such a step from a state that is reached.
    fn have(&self, game: &Game, step: &Bdd) -> bool {
        game.rho_e.product(&game.rho_s.product(step)).intersects(&self.reached)
    }

    /// Whether other outputs would at some time have broken the guarantee.
    fn apply(&self, element: ElementId) -> bool {
        let (manager, layout) = (self.parts.manager(), &self.parts.encoding().layout);
        let outputs = |time: Time| {
            manager.cube(self.outputs().flat_map(|id| layout.bits(id)).map(|bit| time.var(bit)))
        };
        let (current, next) = (outputs(Time::Current), outputs(Time::Next));
        let is_open = |rule: &Bdd| {
            let by_next = (!rule).exists(&next);
            let broken = if by_next == !rule { (!rule).exists(&current) } else { by_next };
            self.have(self.game, &(broken & self.reached.primed()))
        };
        let waits = |goal: &Bdd| (!goal).exists(&current).intersects(&self.reached);
        self.conjuncts(element, Kind::Justice).any(waits)
            || self.conjuncts(element, Kind::Safety).any(is_open)
    }

    /// Whether the guarantee rules out anything that the others allow.
    fn need(&self, element: ElementId) -> bool {
        let others = self.parts.game(&without(&self.parts.guarantees, &[element]));
        let is_avoidable = |goal: &Bdd| {
            fair(self.game, &(&self.reached & !goal), &all_justice(&others))
                .intersects(&self.reached)
        };
        self.conjuncts(element, Kind::Initial).any(|rule| initial(&others).intersects(&!rule))
            || self.conjuncts(element, Kind::Safety).any(|rule| self.have(&others, &!rule))
            || self.conjuncts(element, Kind::Justice).any(is_avoidable)
    }
}
