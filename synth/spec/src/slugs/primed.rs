//! A formula about the next state.

use crate::Spec;

/// `formula`, which reads no next value, with a prime on each variable: `a | !b` gives `a' | !b'`.
pub(crate) fn primed(spec: &Spec, formula: &str) -> String {
    let is_variable = |word: &str| spec.variables.iter().any(|variable| variable.name == word);
    let prime = |word: &str| if is_variable(word) { format!("{word}'") } else { word.to_owned() };
    // In prefix notation a name may hold any character but a blank.
    let word = |word: &str| match is_variable(word) {
        true => prime(word),
        false => super::infix::with_names(word, prime),
    };
    formula.split_whitespace().map(word).collect::<Vec<String>>().join(" ")
}
