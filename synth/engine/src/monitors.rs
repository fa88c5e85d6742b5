//! Finds the [`Monitors`] of a game on its diagrams, whatever construct they come from.

use std::collections::BTreeMap;

use synth_bdd::{Bdd, Encoding, Relation, Var};
use synth_spec::{Player, VarId};

use crate::game::Monitors;
use crate::thresholds::MONITOR_WORK;

/// The monitors, if there are any, among the variables that the conjuncts of `rho_s` read. `chosen` is the
/// cube that its product quantifies.
pub(crate) fn find(encoding: &Encoding, rho_s: &[Bdd], chosen: &Bdd) -> Option<Monitors> {
    let Encoding { spec, layout, manager, .. } = encoding;
    let owner = layout.variables();
    let mut own: BTreeMap<VarId, Vec<Bdd>> = BTreeMap::new();
    let mut others = Vec::new();
    for conjunct in rho_s {
        let next = conjunct.support().into_iter().filter(|var| var.is_next());
        let mut read = Vec::from_iter(next.map(|var| owner[var.bit()]));
        read.dedup();
        match read[..] {
            [only] if spec.variable(only).player() == Player::System => {
                own.entry(only).or_default().push(conjunct.clone());
            }
            _ => others.push(conjunct.clone()),
        }
    }

    let (mut bits, mut updates) = (Vec::new(), Vec::new());
    for (id, conjuncts) in own {
        let next = || layout.bits(id).map(Var::next);
        let has_one_value = || {
            let (allowed, cube) = (manager.all(conjuncts.iter().cloned()), manager.cube(next()));
            !next().map(|var| manager.var(var)).any(|set| {
                allowed.and_exists(&set, &cube).intersects(&allowed.and_exists(&!set, &cube))
            })
        };
        if manager.attempt(MONITOR_WORK, has_one_value) == Some(true) {
            bits.extend(next());
            updates.extend(conjuncts);
        } else {
            others.extend(conjuncts);
        }
    }
    let cube = manager.cube(bits);
    (!cube.is_true()).then(|| Monitors {
        updates: Relation::new(updates, &cube),
        others: Relation::new(others, &chosen.exists(&cube)),
    })
}
