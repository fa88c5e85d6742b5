//! Cures for tasks: one assumption for each place at which the world can keep a task for ever.
//!
//! Each round reads the text again, since a new assumption may bring new variables, and changes the
//! wiring's facts about pauses.

use synth_engine::explain::{CoreOptions, Cure, Cures, Edit, Effort, Explainer, Stall};
use synth_spec::{ElementId, Spec};

use super::Wired;

const MOST_ROUNDS: usize = 4;
/// With more assumptions than this, it takes too long to try the others without each.
const MOST_SHORTENED: usize = 16;

/// What the specification comes to with the assumptions so far.
enum Outcome {
    Realizable,
    /// The world can still keep a task at these places, and some have a new assumption.
    Stalled(Vec<Stall>),
    /// Something else is wrong too. These places are left, and these edits would mend the rest.
    Lost(Vec<Stall>, Option<Vec<Edit>>),
}

impl Wired<'_> {
    pub(super) fn for_tasks(&self, explainer: &Explainer, core: &[ElementId]) -> Cures {
        let own = &self.project.spec;
        let mut stalls = self.with_options(own, |options| explainer.stalls(options));
        let cure = self.completed(&mut stalls).filter(|cure| self.is_cure(cure));
        let mut cures = Cures::default();
        match cure {
            Some(cure) => cures.found.push(cure),
            None => cures = self.cures(own, explainer, core),
        }
        let offered = Vec::from_iter(cures.found.iter().flat_map(|cure| &cure.edits));
        let had_edits = Vec::from_iter(stalls.iter().map(|it| !it.edits.is_empty()));
        for stall in &mut stalls {
            stall.edits.retain(|edit| offered.iter().any(|it| it.text == edit.text));
        }
        // A place whose assumption turned out needless is no obstacle.
        if stalls.iter().any(|it| !it.edits.is_empty()) {
            let is_named =
                |(stall, had_edits): &(Stall, bool)| !(stall.edits.is_empty() && *had_edits);
            stalls = stalls.into_iter().zip(had_edits).filter(is_named).map(|it| it.0).collect();
        }
        let place = |it: &Stall| {
            let statement = own.tasks[it.task].statements.get(it.statement);
            let span = it.awaited.as_ref().map(|it| it.span).or(statement.map(|it| it.span));
            statement.and_then(|it| it.calls.first().copied()).or(span)
        };
        stalls.sort_by_key(place);
        cures.stalls = stalls;
        cures
    }

    /// The assumptions of `stalls`, and all that is needed besides. Further places are added to `stalls`.
    fn completed(&self, stalls: &mut Vec<Stall>) -> Option<Cure> {
        for _ in 0..MOST_ROUNDS {
            let edits = Some(assumptions(stalls)).filter(|it| !it.is_empty())?;
            let spec = self.with(&edits)?;
            let examine = |explainer: &mut Explainer| self.outcome(&spec, explainer, &edits);
            let outcome =
                Explainer::run(&spec, CoreOptions::default(), self.budget, examine).ok()?;
            stalls.retain(|it| !it.edits.is_empty());
            match outcome {
                Outcome::Realizable => return Some(Cure::new(self.shortened(edits))),
                Outcome::Stalled(more) => stalls.extend(more),
                Outcome::Lost(left, others) => {
                    stalls.extend(left);
                    return Some(Cure::new([edits, others?].concat()));
                }
            }
        }
        None
    }

    fn outcome(&self, spec: &Spec, explainer: &mut Explainer, edits: &[Edit]) -> Outcome {
        if explainer.is_realizable() {
            return Outcome::Realizable;
        }
        let stalls = self.with_options(spec, |options| explainer.stalls(options));
        if assumptions(&stalls).iter().any(|it| !edits.contains(it)) {
            return Outcome::Stalled(stalls);
        }
        let cure = explainer
            .core()
            .and_then(|core| self.cures(spec, explainer, &core).found.into_iter().next());
        // The new text lies at the end of the file, so the old constraints are where they were.
        let original = |mut edit: Edit| {
            let own_length = self.project.spec.sources.files()[0].text.len();
            if edit.replaced(spec).is_some_and(|(_, old)| old.end > own_length) {
                return None;
            }
            if let Some(id) = &mut edit.replaces {
                let (own, old) = (&self.project.spec, spec.element(*id));
                *id = own.element_ids().find(|&it| own.element(it).span == old.span)?;
            }
            Some(edit)
        };
        Outcome::Lost(stalls, cure.and_then(|it| it.edits.into_iter().map(original).collect()))
    }

    /// Drops what is needless, such as the wait of a branch that need not be picked.
    fn shortened(&self, mut edits: Vec<Edit>) -> Vec<Edit> {
        if edits.len() > MOST_SHORTENED && self.effort == Effort::Bounded {
            return edits;
        }
        for at in (0..edits.len()).rev() {
            let fewer = [&edits[..at], &edits[at + 1..]].concat();
            let is_realizable = |spec: Spec| {
                synth_engine::check(&spec, Default::default(), self.budget)
                    .is_ok_and(|it| it.realizable)
            };
            let is_enough = !fewer.is_empty() && self.with(&fewer).is_some_and(is_realizable);
            if is_enough && self.is_cure(&Cure::new(fewer.clone())) {
                edits = fewer;
            }
        }
        edits
    }

    fn with(&self, edits: &[Edit]) -> Option<Spec> {
        self.read(&Cure::new(edits.to_vec()).applied(&self.project.spec)?)
    }
}

fn assumptions(stalls: &[Stall]) -> Vec<Edit> {
    let mut all: Vec<Edit> = Vec::new();
    for edit in stalls.iter().flat_map(|it| &it.edits) {
        if !all.contains(edit) {
            all.push(edit.clone());
        }
    }
    all
}
