//! A solver that lists every state and evaluates the defining formula as it stands, with no diagram.
#![allow(dead_code, reason = "each suite that includes this file uses a part")]

use synth_spec::{ElementId, Existential, Expr, Kind, Player, Role, Spec};

pub(crate) type Set = Vec<bool>;

/// Every assignment of one player's variables, with 0 for the other's.
pub(crate) fn assignments(spec: &Spec, player: Player) -> Vec<Vec<i64>> {
    spec.variables.iter().fold(vec![Vec::new()], |so_far, variable| {
        let (low, high) =
            if variable.player() == player { variable.domain.bounds() } else { (0, 0) };
        so_far
            .iter()
            .flat_map(|start| (low..=high).map(move |value| [&start[..], &[value]].concat()))
            .collect()
    })
}

pub(crate) fn keeps(
    spec: &Spec,
    player: Player,
    kind: Kind,
    current: &[i64],
    next: &[i64],
) -> bool {
    let values = spec.evaluate(current, next);
    spec.constraints_of(player, kind).all(|constraint| values.holds(constraint.expr))
}

pub(crate) struct Game<'a> {
    spec: &'a Spec,
    /// Those with one input are neighbours.
    pub(crate) states: Vec<Vec<i64>>,
    /// For each state and each legal input, the states that the system may answer with.
    pub(crate) moves: Vec<Vec<Vec<usize>>>,
}

pub(crate) fn is_realizable(spec: &Spec) -> bool {
    let (game, first) = game(spec);
    let winning = game.winning();
    first.iter().all(|answers| answers.iter().any(|&state| winning[state]))
}

/// The winning states from which the players together can go on for ever.
pub(crate) fn winning_states(spec: &Spec) -> Vec<Vec<i64>> {
    let (game, _) = game(spec);
    let winning = game.winning();
    let endless = game.fixed_point(true, |z| game.set(|s| winning[s] && game.joint_pre(z, s)));
    game.states.into_iter().zip(endless).filter_map(|(state, wins)| wins.then_some(state)).collect()
}

/// Whether a legal step to `after` breaks an assumption on arrival, or its input dooms one.
pub(crate) fn must_refuse(spec: &Spec, before: Option<&[i64]>, after: &[i64]) -> bool {
    let (game, first) = game(spec);
    let same_but = |state: &[i64], free: &[Role]| {
        let values = spec.variables.iter().zip(state.iter().zip(after));
        values.into_iter().all(|(variable, (a, b))| a == b || free.contains(&variable.role))
    };
    let can_keep = |expr| {
        let mut arrivals = game.states.iter().filter(|state| same_but(state, &[Role::Output]));
        let reads_next = |id| matches!(spec.exprs[id], Expr::Next(_));
        spec.exprs.below(expr).into_iter().any(reads_next)
            || arrivals.any(|state| spec.evaluate(state, state).holds(expr))
    };
    if !spec.constraints_of(Player::Environment, Kind::Safety).all(|it| can_keep(it.expr)) {
        return true;
    }
    let from =
        before.map(|before| game.states.iter().position(|it| it == before).expect("a state"));
    let moves = from.map_or(&first, |from| &game.moves[from]);
    let system = [Role::Output, Role::Auxiliary, Role::Hidden];
    let answers = moves.iter().flatten().filter(|&&to| same_but(&game.states[to], &system));
    let going_on = game.live(&game.set(|_| true));
    game.justice(Player::Environment).iter().any(|condition| {
        let live = game.live(condition);
        from.map_or_else(|| first.iter().flatten().any(|&to| live[to]), |from| live[from])
            && answers.clone().any(|&to| going_on[to])
            && !answers.clone().any(|&to| live[to])
    })
}

/// The game, and for each legal first input the states that may answer it.
pub(crate) fn game(spec: &Spec) -> (Game<'_>, Vec<Vec<usize>>) {
    let outputs = assignments(spec, Player::System);
    let join =
        |x: &Vec<i64>, y: &Vec<i64>| x.iter().zip(y).map(|(x, y)| x + y).collect::<Vec<i64>>();
    let inputs = assignments(spec, Player::Environment);
    let states: Vec<_> =
        inputs.iter().flat_map(|x| outputs.iter().map(move |y| join(x, y))).collect();
    let choices = |allowed: &dyn Fn(Player, &[i64]) -> bool| -> Vec<Vec<usize>> {
        let firsts = (0..states.len()).step_by(outputs.len());
        let legal = firsts.filter(|&first| allowed(Player::Environment, &states[first]));
        let answers = |first: usize| {
            (first..first + outputs.len())
                .filter(|&to| allowed(Player::System, &states[to]))
                .collect()
        };
        legal.map(answers).collect()
    };
    let first = choices(&|player, to| keeps(spec, player, Kind::Initial, to, to));
    let moves = states
        .iter()
        .map(|from| choices(&|player, to| keeps(spec, player, Kind::Safety, from, to)));
    (Game { spec, moves: moves.collect(), states: states.clone() }, first)
}

impl Game<'_> {
    pub(crate) fn set(&self, member: impl Fn(usize) -> bool) -> Set {
        (0..self.states.len()).map(member).collect()
    }

    pub(crate) fn fixed_point(&self, start: bool, step: impl Fn(&Set) -> Set) -> Set {
        let mut set = self.set(|_| start);
        loop {
            let next = step(&set);
            if next == set {
                return set;
            }
            set = next;
        }
    }

    pub(crate) fn satisfying(&self, expr: synth_spec::ExprId) -> Set {
        self.set(|s| self.spec.evaluate(&self.states[s], &self.states[s]).holds(expr))
    }

    pub(crate) fn justice(&self, player: Player) -> Vec<Set> {
        let all: Vec<Set> = self
            .spec
            .constraints_of(player, Kind::Justice)
            .map(|c| self.satisfying(c.expr))
            .collect();
        if all.is_empty() { vec![self.set(|_| true)] } else { all }
    }

    pub(crate) fn pre(&self, target: &Set, s: usize) -> bool {
        self.moves[s].iter().all(|answers| answers.iter().any(|&to| target[to]))
    }

    pub(crate) fn joint_pre(&self, target: &Set, s: usize) -> bool {
        self.moves[s].iter().flatten().any(|&to| target[to])
    }

    /// Where some run goes on for ever.
    pub(crate) fn endless(&self) -> Set {
        self.fixed_point(true, |z| self.set(|s| self.joint_pre(z, s)))
    }

    /// Each justice condition whose trap has a state, with that trap. Those of the guarantees come first.
    pub(crate) fn traps(&self) -> Vec<(ElementId, Set)> {
        let going_on = self.live(&self.set(|_| true));
        let players = [Player::System, Player::Environment].into_iter();
        let traps = players.flat_map(|it| self.spec.constraints_of(it, Kind::Justice)).map(|it| {
            let live = self.live(&self.satisfying(it.expr));
            (it.element, self.set(|s| going_on[s] && !live[s]))
        });
        traps.filter(|(_, trap)| trap.contains(&true)).collect()
    }

    /// Where some run meets `condition` again and again. Any input will do on the way out of a dead end.
    pub(crate) fn live(&self, condition: &Set) -> Set {
        let endless = self.endless();
        let live = self.fixed_point(true, |z| {
            self.fixed_point(false, |y| {
                self.set(|s| (condition[s] && self.joint_pre(z, s)) || self.joint_pre(y, s))
            })
        });
        let leads =
            |s: usize, to| keeps(self.spec, Player::System, Kind::Safety, &self.states[s], to);
        self.fixed_point(false, |y| {
            let rescued = |s| self.states.iter().zip(y).any(|(to, &live)| live && leads(s, to));
            self.set(|s| live[s] || (!endless[s] && rescued(s)))
        })
    }

    fn toward(&self, goal: &Set, z: &Set, assumptions: &[Set]) -> Set {
        self.fixed_point(false, |y| {
            let x = |assumption: &Set| {
                self.fixed_point(true, |x| {
                    self.set(|s| {
                        (goal[s] && self.pre(z, s))
                            || self.pre(y, s)
                            || (!assumption[s] && self.pre(x, s))
                    })
                })
            };
            let xs: Vec<Set> = assumptions.iter().map(x).collect();
            self.set(|s| xs.iter().any(|x| x[s]))
        })
    }

    fn fulfilling(&self, automaton: &Existential, z: &Set) -> Set {
        let edges: Vec<_> =
            automaton.edges.iter().map(|&(from, e, to)| (from, self.satisfying(e), to)).collect();
        let mut from = vec![self.set(|_| false); automaton.accepting.len()];
        loop {
            let before = from.clone();
            for (source, condition, target) in &edges {
                for s in (0..z.len()).filter(|&s| z[s] && condition[s]) {
                    let goes_on = self.moves[s].iter().flatten().any(|&to| before[*target][to]);
                    from[*source][s] |= automaton.accepting[*target] || goes_on;
                }
            }
            if from == before {
                return from.swap_remove(0);
            }
        }
    }

    pub(crate) fn winning(&self) -> Set {
        let (assumptions, goals) =
            (self.justice(Player::Environment), self.justice(Player::System));
        let nothing = self.set(|_| false);
        let excused = self.toward(&nothing, &nothing, &assumptions);
        self.fixed_point(true, |z| {
            let mut needs: Vec<Set> =
                goals.iter().map(|goal| self.toward(goal, z, &assumptions)).collect();
            needs.extend(
                self.spec.existentials.iter().map(|automaton| self.fulfilling(automaton, z)),
            );
            self.set(|s| excused[s] || needs.iter().all(|need| need[s]))
        })
    }
}
