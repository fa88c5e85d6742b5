//! From the memory of the Rabin(1) game to a deterministic counter-strategy.
//!
//! In a state that is first in cell `cz`, the environment forces the cell before if it can. Otherwise
//! it works toward one of its justice assumptions, down the ranks of `X[cz]`. A counter says which: on
//! each step it first passes every assumption that the last state met.

use std::ops::Range;

use synth_bdd::{Bdd, Manager, Var};
use synth_controller::{
    Assignment, Controller, Domain, Edge, Hints, Node, Origin, Program, Role, Table, Variable,
};
use synth_spec::{ElementId, Kind, Player, Spec};

use super::Explainer;
use super::cure::Change;
use super::parts::Parts;
use crate::game::{Game, Start};
use crate::rabin::{self, Cell};
use crate::{Options, Stats};

/// How many justice assumptions a cure may add, for the counter to still tell all of them apart.
const ROOM_FOR_CURES: usize = 8;

/// How the environment beats every system that is bound by some guarantees.
pub struct CounterStrategy {
    pub(super) guarantees: Vec<ElementId>,
    /// What the search for a cure has changed in the game so far.
    pub(super) changes: Vec<Change>,
    pub(super) machine: Controller,
    pub(super) game: Game,
    /// `Z[cz]`, each holding those before.
    pub(super) cells: Vec<Bdd>,
}

impl CounterStrategy {
    /// The strategy as a controller with the roles swapped. It reads no answer before it moves.
    pub fn machine(&self) -> &Controller {
        &self.machine
    }
}

impl Explainer<'_> {
    /// Nothing, if `guarantees` are realizable or one of them is existential.
    pub fn counter_strategy(&self, guarantees: &[ElementId]) -> Option<CounterStrategy> {
        let game = self.parts.game(guarantees);
        CounterStrategy::new(&self.parts, guarantees, &[], game, self.oracle.options.solver)
    }
}

pub(super) fn counter_width(spec: &Spec) -> usize {
    let assumptions = spec.constraints_of(Player::Environment, Kind::Justice).count();
    (assumptions + ROOM_FOR_CURES).next_power_of_two().ilog2() as usize
}

impl CounterStrategy {
    pub(super) fn new(
        parts: &Parts,
        guarantees: &[ElementId],
        changes: &[Change],
        game: Game,
        options: Options,
    ) -> Option<Self> {
        if !game.existentials.is_empty() || game.j_e.len() > 1 << counter_width(parts.spec()) {
            return None;
        }
        let solution = rabin::solve(&game, options, &Start::default(), true, &mut Stats::default());
        if solution.realizable {
            return None;
        }
        let manager = parts.manager();
        manager.announce("building the counter-strategy");
        let cells: Vec<Bdd> = solution.memory.iter().map(|cell| cell.z.clone()).collect();
        let inputs = parts.encoding().layout.bits_of(Player::Environment);
        let start = parts.encoding().layout.bit_count();
        let counter = start..start + counter_width(parts.spec());

        let nothing = manager.constant(false);
        let winning = |z: &Bdd| Some(game.losing_first_inputs(&!z)).filter(|it| !it.is_false());
        let opening = [&nothing].into_iter().chain(&cells).find_map(winning)?.primed();
        let mut first = functions(opening, &inputs, |_| nothing.clone());
        first.extend(counter.clone().map(|bit| (bit, nothing.clone())));

        let keep = |bit| manager.var(Var::current(bit));
        let moves = moves(&game, &solution.memory).into_iter();
        let cases: Vec<_> = moves.map(|moves| functions(moves, &inputs, keep)).collect();
        let mut later = counter_functions(&game, &counter);
        for (at, &bit) in inputs.iter().enumerate() {
            let cases = cases.iter().map(|functions| functions[at].1.clone()).collect();
            later.push((bit, select(manager, counter.clone().map(Var::next), cases)));
        }
        let machine = machine(parts, counter.len(), [first, later], &solution.z);
        Some(Self {
            guarantees: guarantees.to_vec(),
            changes: changes.to_vec(),
            machine,
            game,
            cells,
        })
    }
}

/// For each justice assumption, the pairs of a state and a next input that win while working toward it.
fn moves(game: &Game, memory: &[Cell]) -> Vec<Bdd> {
    let forcing = |target: &Bdd| !game.answerable(&(&game.states & !target));
    let mut before = game.manager.constant(false);
    let mut escapes = before.clone();
    let mut moves = vec![before.clone(); game.j_e.len()];
    for cell in memory {
        let (fresh, escape) = (&cell.z & !&before, forcing(&before));
        let escaping = &fresh & game.rho_e.product(&escape);
        let staying = fresh & !&escaping;
        escapes |= escaping & escape;
        let stay = (!staying.is_false()).then(|| forcing(&cell.z));
        for (moves, ranks) in moves.iter_mut().zip(&cell.x) {
            let Some(stay) = &stay else { break };
            *moves |= &staying & &ranks[0] & stay;
            for pair in ranks.windows(2) {
                *moves |= &staying & &pair[1] & !&pair[0] & forcing(&pair[0]);
            }
        }
        before = cell.z.clone();
    }
    let legal =
        |moves: Bdd| game.rho_e.clusters().fold(moves | &escapes, |moves, rule| moves & rule);
    moves.into_iter().map(legal).collect()
}

/// A function for each of `bits`, which may read those before it, that together pick one of `moves`.
fn functions(mut moves: Bdd, bits: &[usize], prefer: impl Fn(usize) -> Bdd) -> Vec<(usize, Bdd)> {
    let mut functions = Vec::new();
    for &bit in bits.iter().rev() {
        let var = moves.manager().var(Var::next(bit));
        let (may_set, may_clear) = (moves.restrict(&var), moves.restrict(&!&var));
        moves = &may_set | &may_clear;
        let function = prefer(bit).ite(&may_set, &!may_clear);
        functions
            .push((bit, if moves.is_false() { moves.clone() } else { function.restrict(&moves) }));
    }
    functions.reverse();
    functions
}

/// The counter moves on to the first assumption that the last state left unmet, if there is one.
fn counter_functions(game: &Game, counter: &Range<usize>) -> Vec<(usize, Bdd)> {
    let count = game.j_e.len();
    let function = |(place, bit): (usize, usize)| {
        let of = |i: usize| game.manager.constant(i >> place & 1 == 1);
        let from = |start: usize| {
            let last_to_first = (start..count).chain(0..start).rev();
            last_to_first.fold(of(start), |further, i| game.j_e[i].ite(&further, &of(i)))
        };
        let cases = (0..count).map(from).collect();
        (bit, select(&game.manager, counter.clone().map(Var::current), cases))
    };
    counter.clone().enumerate().map(function).collect()
}

/// `cases[n]` where `bits` spell `n`, and one of the cases where they spell a greater number.
fn select(manager: &Manager, bits: impl Iterator<Item = Var>, mut cases: Vec<Bdd>) -> Bdd {
    for bit in bits.map(|var| manager.var(var)) {
        cases = cases.chunks(2).map(|pair| bit.ite(&pair[pair.len() - 1], &pair[0])).collect();
    }
    cases.swap_remove(0)
}

fn machine(
    parts: &Parts,
    width: usize,
    steps: [Vec<(usize, Bdd)>; 2],
    winning: &Bdd,
) -> Controller {
    let (spec, manager) = (parts.spec(), parts.manager());
    let functions = steps.iter().flatten().map(|(_, function)| function).chain([winning]);
    let diagram = manager.export(&functions.cloned().collect::<Vec<Bdd>>());
    let mut roots = diagram.roots.iter().map(|&root| Edge(root));
    let [first, later] = steps.map(|step| {
        let assignments =
            step.iter().zip(&mut roots).map(|(&(bit, _), root)| Assignment { bit, root });
        Program { assignments: assignments.collect(), ..Program::default() }
    });
    let nodes =
        diagram.nodes.iter().map(|node| Node::from([node.var.index() as u32, node.low, node.high]));

    let variable = |name: &str, role, (low, high)| Variable {
        name: name.into(),
        role,
        domain: Domain::Int { low, high },
        safe: None,
    };
    let declared = spec.variables.iter().map(|declared| {
        let role = if declared.player() == Player::System { Role::Input } else { Role::Output };
        variable(&declared.name, role, declared.domain.bounds())
    });
    let counter = variable("#assumption", Role::Memory, (0, (1 << width) - 1));
    let (name, hash) = (spec.name.clone(), spec.hash.clone());
    Controller {
        origin: Origin { name, hash, tool: env!("CARGO_PKG_VERSION").into(), verified: false },
        variables: declared.chain([counter]).collect(),
        assumptions: Vec::new(),
        goals: Vec::new(),
        first,
        later,
        hints: Hints { order: manager.order(), invariant: roots.next() },
        table: Table { nodes: nodes.collect() },
    }
}
