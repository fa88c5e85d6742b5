//! Binary AIGER, with the output names by which ABC's `l2s` knows the properties.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use synth_bdd::Budget;
use synth_controller::Controller;
use synth_spec::Spec;

use super::circuit::Wire;
use super::claims::Named;
use super::closed::ClosedLoop;
use super::{ExportError, one_line};

/// The controller closed with its specification. `berkeley-abc -q "read FILE; l2s; pdr"` proves it.
pub fn aiger(spec: &Spec, controller: &Controller) -> Result<Vec<u8>, ExportError> {
    aiger_within(spec, controller, &Budget::default())
}

/// The same, with a `budget` for working out what the controller must refuse.
pub fn aiger_within(
    spec: &Spec,
    controller: &Controller,
    budget: &Budget,
) -> Result<Vec<u8>, ExportError> {
    let mut model = ClosedLoop::new(spec, controller, budget)?;
    if model.goals.is_empty() {
        // `l2s` wants a liveness property.
        model.goals.push(Named { name: "true".into(), wire: Wire::TRUE });
    }
    let gates = model.circuit.cone(model.roots());
    let inputs = model.inputs.iter().map(|input| input.wire.node());
    let latches = model.latches.iter().map(|latch| latch.now.node());
    let nodes = [0].into_iter().chain(inputs).chain(latches).chain(gates.iter().map(|gate| gate.0));
    let numbers: FxHashMap<usize, usize> = nodes.zip(0..).collect();
    let literal = |wire: Wire| 2 * numbers[&wire.node()] + usize::from(wire.is_negated());
    let outputs = outputs(&model);

    let (inputs, latches) = (model.inputs.len(), model.latches.len());
    let mut head =
        format!("aig {} {inputs} {latches} {} {}\n", numbers.len() - 1, outputs.len(), gates.len());
    let latches = model.latches.iter().map(|latch| latch.next);
    for wire in latches.chain(outputs.iter().map(|(_, named)| named.wire)) {
        let _ = writeln!(head, "{}", literal(wire));
    }
    let mut bytes = head.into_bytes();
    for &(node, a, b) in &gates {
        let (greater, lesser) = (literal(a).max(literal(b)), literal(a).min(literal(b)));
        push_number(&mut bytes, 2 * numbers[&node] - greater);
        push_number(&mut bytes, greater - lesser);
    }
    bytes.extend(symbols(spec, &model, &outputs).bytes());
    Ok(bytes)
}

fn outputs(model: &ClosedLoop) -> Vec<(String, &Named)> {
    let groups = [
        ("assert_safety", &model.invariants),
        ("assume_fair", &model.fair),
        ("assert_fair", &model.goals),
    ];
    let numbered = groups.into_iter().flat_map(|(prefix, group)| {
        group.iter().enumerate().map(move |(index, named)| (format!("{prefix}_{index}"), named))
    });
    numbered.collect()
}

/// Seven bits a byte, least significant first.
fn push_number(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn symbols(spec: &Spec, model: &ClosedLoop, outputs: &[(String, &Named)]) -> String {
    let mut text = String::new();
    // The prefixes keep the user's names apart from each other and from those that ABC makes up.
    for (index, input) in model.inputs.iter().enumerate() {
        let _ = writeln!(text, "i{index} in:{}", one_line(&input.name));
    }
    for (index, latch) in model.latches.iter().enumerate() {
        let _ = writeln!(text, "l{index} old:{}:", one_line(&latch.name));
    }
    for (index, (symbol, _)) in outputs.iter().enumerate() {
        let _ = writeln!(text, "o{index} {symbol}");
    }
    let _ =
        writeln!(text, "c\nController closed with {}, hash {}", one_line(&spec.name), spec.hash);
    for (symbol, named) in outputs {
        let _ = writeln!(text, "{symbol}: {}", one_line(&named.name));
    }
    text
}
