//! The games of parts of a specification.

use synth_bdd::{Bdd, Encoding, Manager, Relation, Time};
use synth_spec::{Constraint, ElementId, ElementKind, Kind, Player, Spec, VarId};

use super::search::union;
use crate::arena::Arena;
use crate::automaton::Automaton;
use crate::game::{Game, Start};
use crate::{Options, Stats, gr1};

pub(super) struct Parts<'a> {
    pub(super) arena: Arena<'a>,
    pub(super) assumptions: Vec<ElementId>,
    pub(super) guarantees: Vec<ElementId>,
    /// For each element, the variables that it reads.
    reads: Vec<Vec<VarId>>,
    /// For each element, the last of initial, safety and justice among its constraints' kinds.
    kinds: Vec<Kind>,
    /// Every assumption, and no guarantee.
    pub(super) bare: Game,
}

impl<'a> Parts<'a> {
    pub(super) fn new(arena: Arena<'a>) -> Self {
        let spec = arena.encoding.spec;
        let of_kind =
            |kind| spec.element_ids().filter(|&id| spec.element(id).kind == kind).collect();
        let mut reads = vec![Vec::new(); spec.elements.len()];
        let mut kinds = vec![Kind::Initial; spec.elements.len()];
        let edges = spec.existentials.iter().flat_map(|existential| {
            existential.edges.iter().map(|edge| (existential.element, Kind::Justice, edge.1))
        });
        for (element, kind, expr) in
            spec.constraints.iter().map(|c| (c.element, c.kind, c.expr)).chain(edges)
        {
            let at = element.index();
            reads[at] = union(&reads[at], &spec.exprs.variables(expr));
            if kind == Kind::Justice || kinds[at] == Kind::Initial {
                kinds[at] = kind;
            }
        }
        Self {
            assumptions: of_kind(ElementKind::Assumption),
            guarantees: of_kind(ElementKind::Guarantee),
            reads,
            kinds,
            bare: Game::new(&arena, |id| spec.element(id).kind != ElementKind::Guarantee),
            arena,
        }
    }

    pub(super) fn encoding(&self) -> &Encoding<'a> {
        &self.arena.encoding
    }

    pub(super) fn spec(&self) -> &'a Spec {
        self.encoding().spec
    }

    pub(super) fn manager(&self) -> &Manager {
        &self.encoding().manager
    }

    pub(super) fn reads(&self, element: ElementId) -> &[VarId] {
        &self.reads[element.index()]
    }

    /// An existential guarantee counts as justice.
    pub(super) fn kind(&self, element: ElementId) -> Kind {
        self.kinds[element.index()]
    }

    pub(super) fn is_existential(&self, element: ElementId) -> bool {
        self.spec().existentials.iter().any(|existential| existential.element == element)
    }

    /// Whether a constraint binds in the part that keeps `kept`. What a pattern in an assumption asks of
    /// the system only defines the pattern's variables, and so always binds.
    pub(super) fn binds(&self, kept: &[ElementId], constraint: &Constraint) -> bool {
        match (self.spec().element(constraint.element).kind, constraint.player) {
            (ElementKind::Definition, _) | (ElementKind::Assumption, Player::System) => true,
            _ => kept.binary_search(&constraint.element).is_ok(),
        }
    }

    /// Every assumption, and these guarantees.
    pub(super) fn game(&self, guarantees: &[ElementId]) -> Game {
        self.game_without(guarantees, &[], &self.manager().constant(true))
    }

    /// The same, but without the monitors and counters among `removed`. The system's moves are right only
    /// on the steps in `care`.
    pub(super) fn game_without(
        &self,
        guarantees: &[ElementId],
        removed: &[ElementId],
        care: &Bdd,
    ) -> Game {
        let binds = |c: &Constraint| self.binds(guarantees, c) && !removed.contains(&c.element);
        let mut game = self.rebind(&self.bare, Player::System, binds, care);
        let kept = self.spec().existentials.iter().filter(|e| guarantees.contains(&e.element));
        game.existentials = kept.map(|e| Automaton::new(self.encoding(), e)).collect();
        game
    }

    /// A game that is right about the first step alone, and cheaper to build than [`Self::game`].
    pub(super) fn opening(&self, guarantees: &[ElementId]) -> Game {
        let theta_s =
            self.arena.conjuncts(Player::System, Kind::Initial, |c| self.binds(guarantees, c));
        let mut game = self.bare.clone();
        game.theta_s = self.manager().all(theta_s);
        game
    }

    /// `game`, with only these assumptions.
    pub(super) fn assuming(&self, game: &Game, assumptions: &[ElementId]) -> Game {
        self.rebind(
            game,
            Player::Environment,
            |constraint| self.binds(assumptions, constraint),
            &self.manager().constant(true),
        )
    }

    /// `game`, with the constraints that `include` takes in place of those of `player`.
    fn rebind(
        &self,
        game: &Game,
        player: Player,
        include: impl Fn(&Constraint) -> bool,
        care: &Bdd,
    ) -> Game {
        let manager = self.manager();
        let conjuncts = |kind| {
            let all = self.arena.conjuncts(player, kind, &include).into_iter();
            all.map(|it| if care.is_true() { it } else { it.restrict(care) })
        };
        let theta = manager.all(conjuncts(Kind::Initial));
        let rho = self.relation(player, conjuncts(Kind::Safety));
        let justice = self.arena.constraints(player, Kind::Justice).filter(|(c, _)| include(c));
        let mut justice: Vec<Bdd> = justice.map(|(_, parts)| manager.all(parts.to_vec())).collect();
        if justice.is_empty() {
            justice.push(manager.constant(true));
        }
        let mut game = game.clone();
        match player {
            Player::Environment => (game.theta_e, game.rho_e, game.j_e) = (theta, rho, justice),
            Player::System => (game.theta_s, game.rho_s, game.j_s) = (theta, rho, justice),
        }
        game
    }

    pub(super) fn relation(
        &self,
        player: Player,
        conjuncts: impl IntoIterator<Item = Bdd>,
    ) -> Relation {
        Relation::new(conjuncts, &self.encoding().cube(player, Time::Next))
    }

    /// The value of each bit in `state`.
    pub(super) fn bits(&self, state: &[i64]) -> Vec<bool> {
        let bits = self.spec().variables.iter().zip(state).flat_map(|(variable, value)| {
            let offset = value - variable.domain.bounds().0;
            (0..variable.domain.width()).map(move |place| offset >> place & 1 == 1)
        });
        bits.collect()
    }

    /// That each of `variables` has its value in `state`.
    pub(super) fn values(
        &self,
        variables: impl IntoIterator<Item = VarId>,
        state: &[i64],
        time: Time,
    ) -> Bdd {
        let value = |id: VarId| self.encoding().has_value(id, time, state[id.index()]);
        self.manager().all(variables.into_iter().map(value))
    }
}

pub(super) fn is_realizable(game: &Game) -> bool {
    gr1::solve(game, Options::default(), &Start::default(), false, &mut Stats::default()).realizable
}
