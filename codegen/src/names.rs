//! Identifiers for the user's names.

use std::collections::BTreeSet;

use synth_controller::spelt_out;

const RUST_KEYWORDS: &str = "_ Self abstract as async await become box break const continue crate do \
    dyn else enum extern false final fn for gen if impl in let loop macro match mod move mut override \
    priv pub ref return self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield";

/// Python's keywords, and the names that the module uses where the variables' names are in scope.
const PYTHON_TAKEN: &str = "False None True and as assert async await break class continue def del elif \
    else except finally for from global if import in is lambda nonlocal not or pass raise return try \
    while with yield self Outputs _INPUTS _values";

/// Hands out each identifier once.
#[derive(Default)]
pub(crate) struct Scope(BTreeSet<String>);

impl Scope {
    /// A scope in which Rust's keywords are taken.
    pub(crate) fn rust() -> Self {
        Self(RUST_KEYWORDS.split(' ').map(str::to_owned).collect())
    }

    /// `a[0]` becomes `a_0`, and a name that is taken gets underscores at its end.
    pub(crate) fn claim(&mut self, name: &str) -> String {
        let mut identifier =
            name.replace(']', "").replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        if !identifier.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            identifier.insert(0, '_');
        }
        while !self.0.insert(identifier.clone()) {
            identifier.push('_');
        }
        identifier
    }
}

/// Identifiers for the inputs, or for the outputs, of the `python` target.
pub(crate) fn python<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut scope = Scope(PYTHON_TAKEN.split(' ').map(str::to_owned).collect());
    let identifier = |name| match scope.claim(&spelt_out(name)) {
        // Inside a class, Python renames these, or gives them a meaning of its own.
        private if private.starts_with("__") => scope.claim(&format!("v{private}")),
        plain => plain,
    };
    names.map(identifier).collect()
}

/// `door_state` becomes `DoorState`.
pub(crate) fn camel_case(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect()
}
