//! The text of the facts, as it is being written.

use std::collections::{BTreeMap, BTreeSet};

use synth_spec::{Domain, ElementKind, Spec};
use synth_wiring::{Input, Robot};

use crate::condition::{Condition, FALSE, TRUE};

/// Who makes a fact true.
#[derive(Clone, Copy)]
pub(crate) enum Keeper {
    Runtime,
    World,
}

const HEADINGS: [&str; 5] = [
    "// ---- The runtime makes these true. ----",
    "// ---- The world must keep these. The robot checks them as it checks any assumption. ----",
    "// ---- The names that they use. ----",
    "// ---- What is not assumed. ----",
    "// ---- What tasks and bounds need to know of the robot. ----",
];
const DEFINITIONS: usize = 2;
const OMISSIONS: usize = 3;
const NOTICES: usize = 4;

pub(crate) struct Sheet<'a> {
    pub(crate) robot: &'a Robot,
    sections: [String; 5],
    taken: BTreeSet<String>,
    /// The name that each definition got, by the name that it asked for.
    defined: BTreeMap<String, String>,
}

impl<'a> Sheet<'a> {
    pub(crate) fn new(spec: &Spec, robot: &'a Robot) -> Self {
        // The specification may hold an earlier copy of the facts, whose names are free again.
        let is_own =
            |span: synth_spec::Span| spec.sources.file(span.file).name != synth_spec::WIRING;
        let mut taken = BTreeSet::new();
        for variable in spec.variables.iter().filter(|it| is_own(it.span)) {
            taken.extend(variable.name.split('[').next().map(str::to_owned));
            if let Domain::Enum(constants) = &variable.domain {
                taken.extend(constants.iter().cloned());
            }
        }
        let labelled = spec.elements.iter().filter(|it| it.kind != ElementKind::Definition);
        taken.extend(labelled.filter(|it| is_own(it.span)).map(|it| it.name.clone()));
        Self { robot, sections: Default::default(), taken, defined: BTreeMap::new() }
    }

    /// `wish` as a name that nothing else has: `call[0]_done` becomes `call_0_done`.
    fn fresh(&mut self, wish: &str) -> String {
        let mut name = wish
            .replace([']', ')'], "")
            .replace(">=", "_")
            .replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        while !self.taken.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    /// Adds the assumption `wiring_INPUT_WHAT`, unless there is no `formula`.
    pub(crate) fn fact(
        &mut self,
        keeper: Keeper,
        (input, what): (&Input, &str),
        meaning: &str,
        formula: Option<String>,
    ) {
        let Some(formula) = formula else { return };
        let name = self.fresh(&format!("wiring_{}_{what}", input.name));
        let meaning = meaning.replace("INPUT", &format!("`{}`", input.name));
        self.sections[keeper as usize] += &format!("\n// {meaning}\nasm {name}: {formula};\n");
    }

    /// Declares something once, and gives its name.
    pub(crate) fn declare(
        &mut self,
        wish: &str,
        meaning: &str,
        declaration: impl FnOnce(&str) -> String,
    ) -> String {
        if let Some(name) = self.defined.get(wish) {
            return name.clone();
        }
        let name = self.fresh(wish);
        self.sections[DEFINITIONS] += &format!("\n// {meaning}\n{}\n", declaration(&name));
        self.defined.insert(wish.to_owned(), name.clone());
        name
    }

    pub(crate) fn define(&mut self, wish: &str, meaning: &str, body: &str) -> Condition {
        Condition::Atom(self.declare(wish, meaning, |name| format!("define {name} := {body};")))
    }

    /// Adds a define that the specification's reader looks for by its name.
    pub(crate) fn tell(&mut self, name: &str, meaning: &str, body: impl std::fmt::Display) {
        self.sections[NOTICES] += &format!("\n// {meaning}\ndefine {name} := {body};\n");
    }

    /// Tells the reader of the facts why one that they may expect is missing.
    pub(crate) fn omit(&mut self, input: &Input, reason: &str) {
        let line = format!("// `{}`: {reason}\n", input.name);
        if !self.sections[OMISSIONS].contains(&line) {
            self.sections[OMISSIONS] += &line;
        }
    }

    pub(crate) fn finish(self) -> String {
        let mut text = "// The facts that follow from robot.toml.\n".to_owned();
        for (heading, section) in HEADINGS.iter().zip(&self.sections) {
            if !section.is_empty() {
                text += &format!("\n{heading}\n{section}");
            }
        }
        text
    }
}

/// `ini condition`.
pub(crate) fn initially(condition: &Condition) -> Option<String> {
    (*condition != TRUE).then(|| format!("ini {condition}"))
}

/// `G now -> next(then)`.
pub(crate) fn leads_to(now: &Condition, then: &Condition) -> Option<String> {
    each_leads_to([(now.clone(), then.clone())])
}

/// Several of [`leads_to`] as one constraint.
pub(crate) fn each_leads_to(
    rules: impl IntoIterator<Item = (Condition, Condition)>,
) -> Option<String> {
    let rules =
        Vec::from_iter(rules.into_iter().filter_map(|(now, then)| now.implies(&then.next())));
    match &rules[..] {
        [] => None,
        [only] => Some(format!("G {only}")),
        _ => Some(format!("G ({})", rules.join(")\n  & ("))),
    }
}

/// `GF goal` for each goal, as one constraint.
pub(crate) fn recur(goals: impl IntoIterator<Item = Condition>) -> Option<String> {
    let goals = Vec::from_iter(goals.into_iter().filter(|goal| *goal != TRUE && *goal != FALSE));
    match &goals[..] {
        [] => None,
        [only] => Some(format!("GF {only}")),
        _ => Some(Vec::from_iter(goals.iter().map(|goal| format!("GF ({goal})"))).join("\n  & ")),
    }
}
