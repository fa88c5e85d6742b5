//! What a controller says about the assumptions in each step that it answers.

use crate::{Controller, Domain, Role, Variable};

/// What a [`Report`] is true of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReportKind {
    /// The step broke the assumption, and the controller recovered.
    Broken,
    /// The justice assumption holds in the step.
    Met,
}

/// A Boolean variable that the controller sets for the runtime to read. No root reads it.
///
/// Reports are the last variables. Their names are `#broken:NAME` and `#met:NAME`, after the assumption.
/// An assumption with several justice conditions also has `#met2:NAME`, and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// What it reports.
    pub kind: ReportKind,
    /// An index into [`Controller::assumptions`]. Assumptions that share a name share their reports.
    pub assumption: usize,
    /// An index into [`Controller::variables`], and so into the values that a step returns.
    pub variable: usize,
    /// The variable's one bit.
    pub bit: usize,
}

impl ReportKind {
    /// The variable for a report on the `assumption` of this name, after `earlier` others of its kind.
    pub fn variable(self, assumption: &str, earlier: usize) -> Variable {
        let number = if earlier == 0 { String::new() } else { (earlier + 1).to_string() };
        let name = format!("#{}{number}:{assumption}", self.word());
        Variable { name, role: Role::Memory, domain: Domain::Boolean, safe: None }
    }

    fn word(self) -> &'static str {
        match self {
            Self::Broken => "broken",
            Self::Met => "met",
        }
    }

    /// The kind and the assumption's name, if `variable` is named as a report.
    pub(crate) fn of(variable: &Variable) -> Option<(Self, &str)> {
        let (word, assumption) = variable.name.strip_prefix('#')?.split_once(':')?;
        let word = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let kind = [Self::Broken, Self::Met].into_iter().find(|kind| kind.word() == word)?;
        Some((kind, assumption))
    }
}

impl Controller {
    /// Its reports, in order. There are none unless it recovers, or watches a justice assumption.
    pub fn reports(&self) -> Vec<Report> {
        let report = |(variable, (named, bits)): (usize, (&Variable, std::ops::Range<usize>))| {
            let (kind, name) = ReportKind::of(named)?;
            let assumption = self.assumptions.iter().position(|mention| mention.name == name)?;
            Some(Report { kind, assumption, variable, bit: bits.start })
        };
        self.variables.iter().zip(self.bits()).enumerate().filter_map(report).collect()
    }

    /// Whether it goes on, where it can, after an input that breaks the assumption with this index.
    ///
    /// If it refuses a step in the name of such an assumption, the runtime pauses and offers it new inputs.
    /// Any other assumption is fatal.
    pub fn recovers_from(&self, assumption: usize) -> bool {
        self.assumptions.get(assumption).is_some_and(|it| self.recovers_from_named(&it.name))
    }

    /// The same for the assumption with this name.
    pub fn recovers_from_named(&self, name: &str) -> bool {
        self.variables.iter().any(|it| ReportKind::of(it) == Some((ReportKind::Broken, name)))
    }
}
