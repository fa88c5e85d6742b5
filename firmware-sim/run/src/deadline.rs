//! Deadlines that a program says were missed.

use synth_spec::ElementKind;

use super::{Blame, Handling, Monitor, Violation};

impl Monitor<'_> {
    /// Records that the justice assumption of this name passed its deadline in the latest step. Without
    /// `handling` that was fatal.
    pub fn overdue(&mut self, name: &str, handling: Option<Handling>) {
        let spec = self.spec;
        let named = spec.element_ids().filter(|&id| {
            spec.element(id).kind == ElementKind::Assumption && spec.element(id).name == name
        });
        let named = Vec::from_iter(named);
        let waits = super::waits(spec, &self.run);
        let wait = waits.iter().rfind(|wait| !wait.ended && named.contains(&wait.element));
        let element = wait.map(|wait| wait.element).or(named.first().copied());

        let message = format!("the assumption `{name}` missed its deadline");
        let mut violation = Violation::new(Blame::Assumption, name, message);
        violation.span = element.map(|id| spec.element(id).span);
        violation.handling = handling;
        violation.notes.extend(wait.map(|wait| {
            let [from, length] = [wait.from, wait.length()].map(|ms| ms as f64 / 1000.0);
            format!("it has not held for {length} s, since {from} s")
        }));
        if let Some(step) = self.run.steps.last_mut() {
            step.overdue.extend(element);
        }
        self.add(violation);
    }
}
