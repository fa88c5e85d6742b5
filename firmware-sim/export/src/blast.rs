//! A specification's expressions as wires.

use synth_spec::{Expr, ExprId, Kind, Player, Spec};

use super::circuit::{Circuit, Wire};
use super::word::Word;

/// Every expression of a specification on one step.
pub(super) struct Blasted<'a> {
    spec: &'a Spec,
    words: Vec<Word>,
}

impl<'a> Blasted<'a> {
    /// Each state has a word for each variable. The wires are exact while those are in their domains.
    pub(super) fn new(
        circuit: &mut Circuit,
        spec: &'a Spec,
        current: &[Word],
        next: &[Word],
    ) -> Self {
        let mut words: Vec<Word> = Vec::new();
        for (id, expr) in spec.exprs.iter() {
            let of = |id: ExprId| &words[id.index()];
            let truths: Vec<Wire> = match expr {
                Expr::And(all) | Expr::Or(all) => {
                    all.iter().map(|&a| circuit.truth(of(a))).collect()
                }
                _ => Vec::new(),
            };
            let bounds = spec.exprs.bounds(id);
            let word = match *expr {
                Expr::Const(value) => Word::constant(value),
                Expr::Current(variable) => current[variable.index()].clone(),
                Expr::Next(variable) => next[variable.index()].clone(),
                Expr::Not(a) => Word::boolean(!circuit.truth(of(a))),
                Expr::And(_) => Word::boolean(circuit.all(truths)),
                Expr::Or(_) => Word::boolean(circuit.any(truths)),
                Expr::Eq(a, b) => Word::boolean(circuit.equal(of(a), of(b))),
                Expr::Less(a, b) => Word::boolean(circuit.less(of(a), of(b))),
                Expr::Add(a, b) => circuit.add(of(a), of(b), bounds),
                Expr::Sub(a, b) => circuit.subtract(of(a), of(b), bounds),
                Expr::Mul(a, b) => circuit.multiply(of(a), of(b), bounds),
                Expr::Div(a, b) => circuit.divide(of(a), of(b), bounds),
                Expr::Mod(a, b) => circuit.modulo(of(a), of(b), bounds),
                Expr::Ite(condition, a, b) => {
                    let condition = circuit.truth(of(condition));
                    circuit.choose(condition, of(a), of(b), bounds)
                }
            };
            words.push(word);
        }
        Self { spec, words }
    }

    pub(super) fn holds(&self, circuit: &mut Circuit, id: ExprId) -> Wire {
        circuit.truth(&self.words[id.index()])
    }

    /// The conjunction of one player's constraints of one kind.
    pub(super) fn all(&self, circuit: &mut Circuit, player: Player, kind: Kind) -> Wire {
        let constraints = self.spec.constraints_of(player, kind);
        let wires: Vec<Wire> = constraints.map(|c| self.holds(circuit, c.expr)).collect();
        circuit.all(wires)
    }
}
