//! The closed loop in NuSMV's language.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};
use synth_bdd::Budget;
use synth_controller::{Controller, spelt_out};
use synth_spec::Spec;

use super::circuit::Wire;
use super::closed::ClosedLoop;
use super::{ExportError, fresh_name, one_line};

/// The controller closed with its specification. It is right if every property in the file is true.
pub fn smv(spec: &Spec, controller: &Controller) -> Result<String, ExportError> {
    smv_within(spec, controller, &Budget::default())
}

/// The same, with a `budget` for working out what the controller must refuse.
pub fn smv_within(
    spec: &Spec,
    controller: &Controller,
    budget: &Budget,
) -> Result<String, ExportError> {
    let model = ClosedLoop::new(spec, controller, budget)?;
    let names = Names::new(&model);
    let mut text = format!(
        "-- Controller closed with {}, hash {}\n\
         -- in_X is a bit on offer; old_X is a bit of the last step taken.\nMODULE main\nVAR\n",
        one_line(&spec.name),
        spec.hash
    );
    for leaf in declaration_order(&model) {
        let _ = writeln!(text, "  {} : boolean;", names.of(leaf));
    }
    text.push_str("ASSIGN\n");
    for latch in &model.latches {
        let (name, next) = (names.of(latch.now), names.of(latch.next));
        let _ = writeln!(text, "  init({name}) := FALSE; next({name}) := {next};");
    }
    text.push_str("DEFINE\n");
    for (node, a, b) in model.circuit.cone(model.roots()) {
        let _ = writeln!(text, "  g{node} := {} & {};", names.of(a), names.of(b));
    }
    let groups = [
        ("safe", &model.invariants, "INVARSPEC"),
        ("fair", &model.fair, "JUSTICE"),
        ("goal", &model.goals, "LTLSPEC G F"),
    ];
    for (prefix, group, keyword) in groups {
        for (index, named) in group.iter().enumerate() {
            let _ = writeln!(text, "\n-- {}", one_line(&named.name));
            let _ = writeln!(text, "DEFINE {prefix}_{index} := {};", names.of(named.wire));
            let _ = writeln!(text, "{keyword} {prefix}_{index}");
        }
    }
    Ok(text)
}

/// NuSMV orders its BDD variables as they are declared, so each input stands beside its latch.
fn declaration_order(model: &ClosedLoop) -> Vec<Wire> {
    let (started, bits) = model.latches.split_at(1);
    let order =
        if model.order.is_empty() { (0..bits.len()).collect() } else { model.order.clone() };
    let mut inputs: FxHashMap<&str, Vec<Wire>> = FxHashMap::default();
    for input in &model.inputs {
        inputs.entry(&input.name).or_default().push(input.wire);
    }
    let mut leaves = vec![started[0].now];
    for latch in order.into_iter().map(|bit| &bits[bit]) {
        leaves.push(latch.now);
        leaves.extend(inputs.remove(latch.name.as_str()).unwrap_or_default());
    }
    leaves
}

/// The name of each leaf.
struct Names(FxHashMap<usize, String>);

impl Names {
    fn new(model: &ClosedLoop) -> Self {
        let inputs = model.inputs.iter().map(|it| (it.wire, format!("in_{}", spelt_out(&it.name))));
        let latches =
            model.latches.iter().map(|it| (it.now, format!("old_{}", spelt_out(&it.name))));
        let mut taken = FxHashSet::default();
        let name = |(wire, wanted): (Wire, String)| {
            (wire.node(), fresh_name(&wanted, |c| c.is_ascii_alphanumeric(), &mut taken))
        };
        Self(inputs.chain(latches).map(name).collect())
    }

    fn of(&self, wire: Wire) -> String {
        let sign = if wire.is_negated() { "!" } else { "" };
        match (wire, self.0.get(&wire.node())) {
            (Wire::FALSE, _) => "FALSE".into(),
            (Wire::TRUE, _) => "TRUE".into(),
            (_, Some(name)) => format!("{sign}{name}"),
            (_, None) => format!("{sign}g{}", wire.node()),
        }
    }
}
