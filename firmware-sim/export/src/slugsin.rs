//! The specification in the input format of slugs: Boolean variables and prefix formulas.

use std::collections::BTreeMap;
use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};
use synth_bdd::Budget;
use synth_check::{Breach, Rules};
use synth_controller::spelt_out;
use synth_spec::{Domain, Kind, Player, Spec, Variable};

use super::blast::Blasted;
use super::circuit::{Circuit, Gate, Wire};
use super::walker::Walker;
use super::word::Word;
use super::{ExportError, fresh_name, one_line, refuse_existentials};

/// The same game, with a line for each constraint and no variable added.
pub fn slugsin(spec: &Spec) -> Result<String, ExportError> {
    slugsin_within(spec, &Budget::default())
}

/// The same, with a `budget` for quantifying the assumptions that read what the environment cannot know.
pub fn slugsin_within(spec: &Spec, budget: &Budget) -> Result<String, ExportError> {
    refuse_existentials(spec)?;
    let is_quantified = spec.constraints.iter().any(|constraint| constraint.quantified);
    let rules = if is_quantified { Rules::new(spec, None, budget)? } else { Rules::default() };
    let mut circuit = Circuit::new();
    let [current, next] = [(); 2].map(|()| {
        let word = |d: &Domain| Word { bounds: d.bounds(), bits: circuit.leaves(d.width()) };
        spec.variables.iter().map(|variable| &variable.domain).map(word).collect::<Vec<Word>>()
    });
    let blasted = Blasted::new(&mut circuit, spec, &current, &next);
    let owned =
        |player| spec.variable_ids().filter(move |&id| spec.variable(id).player() == player);

    let mut text = format!("# {}, hash {}\n", one_line(&spec.name), spec.hash);
    let (mut names, mut taken) = (FxHashMap::default(), FxHashSet::default());
    for (player, heading) in [(Player::Environment, "INPUT"), (Player::System, "OUTPUT")] {
        let _ = writeln!(text, "\n[{heading}]");
        for id in owned(player) {
            let bits = current[id.index()].bits.iter().zip(&next[id.index()].bits);
            for (place, (now, then)) in bits.enumerate() {
                let allowed = |c: char| c.is_ascii_alphanumeric() || "@.[]".contains(c);
                let name = fresh_name(&bit_name(spec.variable(id), place), allowed, &mut taken);
                let _ = writeln!(text, "{name}");
                names.extend([(then.node(), format!("{name}'")), (now.node(), name)]);
            }
        }
    }
    let kinds = [
        (Kind::Initial, "INIT", Some(&current)),
        (Kind::Safety, "TRANS", Some(&next)),
        (Kind::Justice, "LIVENESS", None),
    ];
    for (kind, section, chosen) in kinds {
        for (player, side) in [(Player::Environment, "ENV"), (Player::System, "SYS")] {
            let _ = writeln!(text, "\n[{side}_{section}]");
            for word in chosen.iter().flat_map(|state| owned(player).map(|id| &state[id.index()])) {
                let in_domain = circuit.in_bounds(word);
                if in_domain != Wire::TRUE {
                    let _ = writeln!(text, "{}", formula(&circuit, &names, in_domain));
                }
            }
            let written = spec.constraints_of(player, kind).filter(|it| !it.quantified);
            let mut lines: Vec<_> =
                written.map(|it| (it.element, blasted.holds(&mut circuit, it.expr))).collect();
            if let (Player::Environment, Some(new)) = (player, chosen) {
                let mut walker =
                    Walker::new(&rules.table, Word::bits_of(&current), Word::bits_of(new));
                let derived = if kind == Kind::Initial { &rules.first } else { &rules.later };
                let quantified = derived.iter().filter(|rule| rule.breach == Breach::Illegal);
                lines
                    .extend(quantified.map(|it| (it.element, walker.wire(&mut circuit, it.holds))));
            }
            for (element, wire) in lines {
                let name = one_line(&spec.element(element).name);
                let _ = writeln!(text, "# {name}\n{}", formula(&circuit, &names, wire));
            }
        }
    }
    Ok(text)
}

/// Integers are named as slugs' own compiler names them, so that its tools show them as numbers.
pub(super) fn bit_name(variable: &Variable, place: usize) -> String {
    let plain = variable.name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    let name = format!("{}{}", if plain { "" } else { "_" }, spelt_out(&variable.name));
    let (low, high) = variable.domain.bounds();
    match (&variable.domain, place) {
        (Domain::Boolean, _) => name,
        (_, 0) => format!("{name}@0.{low}.{high}"),
        _ => format!("{name}@{place}"),
    }
}

/// The operator and operands that `wire` stands for, unless it is a leaf or a constant.
fn operation(circuit: &Circuit, wire: Wire) -> Option<(&'static str, Wire, Wire)> {
    let Gate::And(a, b) = circuit.gate(wire.node()) else { return None };
    Some(match circuit.as_xor(wire.node()) {
        Some((a, b)) => ("^", a, b.negated_if(wire.is_negated())),
        None if wire.is_negated() => ("|", !a, !b),
        None => ("&", a, b),
    })
}

/// One line, with each shared part in a memory buffer so that slugs builds it once.
fn formula(circuit: &Circuit, names: &FxHashMap<usize, String>, root: Wire) -> String {
    let mut uses: BTreeMap<usize, (Wire, usize)> = BTreeMap::new();
    let mut pending = vec![root];
    while let Some(wire) = pending.pop() {
        if let Some((_, a, b)) = operation(circuit, wire) {
            let (_, count) = uses.entry(wire.node()).or_insert((wire, 0));
            *count += 1;
            if *count == 1 {
                pending.extend([a, b]);
            }
        }
    }
    let shared = uses.into_values().filter(|&(_, count)| count > 1);
    let parts: Vec<Wire> = shared.map(|(wire, _)| wire.negated_if(wire.is_negated())).collect();

    let mut tokens: Vec<String> = Vec::new();
    if !parts.is_empty() {
        tokens.push(format!("$ {}", parts.len() + 1));
    }
    for (stored, &part) in parts.iter().chain([&root]).enumerate() {
        let mut pending = vec![part];
        while let Some(wire) = pending.pop() {
            let sign = if wire.is_negated() { "! " } else { "" };
            let place = parts[..stored].binary_search_by_key(&wire.node(), |part| part.node());
            tokens.push(match (place, operation(circuit, wire), names.get(&wire.node())) {
                (Ok(place), ..) => format!("{sign}? {place}"),
                (_, Some((operator, a, b)), _) => {
                    pending.extend([b, a]);
                    operator.into()
                }
                (.., Some(name)) => format!("{sign}{name}"),
                _ => u8::from(wire == Wire::TRUE).to_string(),
            });
        }
    }
    tokens.join(" ")
}
