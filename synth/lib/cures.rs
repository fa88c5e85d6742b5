//! Cures for a robot. Its wiring must be able to keep them, and may itself be the cure.

mod tasks;

use std::io;
use std::path::{Path, PathBuf};

use synth_bdd::Budget;
use synth_engine::explain::{
    CoreOptions, Cure, CureOptions, Cures, Edit, EditKind, Effort, Explainer,
};
use synth_spec::phrases::{Assumption, Form, Literal, Timing, Vocabulary};
use synth_spec::{Disk, Domain, ElementId, Files, Role, Spec, WIRING};
use synth_wiring::Robot;

use crate::Project;
use crate::trial::{Problem, Rejected, Trial};

/// The work that trying one cure on a copy may take: about three seconds.
const FOR_A_TRIAL: u64 = 18_000_000;

impl Project {
    /// As [`Explainer::cures`], with what `robot.toml` says taken into account. Each cure has been
    /// tried on a copy.
    #[doc(hidden)]
    pub fn cures(
        &self,
        explainer: &Explainer,
        core: &[ElementId],
        effort: Effort,
        budget: &Budget,
    ) -> Cures {
        let mut trial = self.trial(budget);
        trial.allowance = if effort == Effort::Bounded { FOR_A_TRIAL } else { u64::MAX };
        // With `any_start` the explanation is of one first state, which the text does not say.
        let is_of_the_text = !self.spec.any_start;
        let (robot, has_tasks) =
            (self.robot().ok().flatten(), self.spec.has_tasks() && is_of_the_text);
        let facts = robot.map(|robot| synth_facts::text(&self.spec, robot));
        let wired = Wired { project: self, robot, facts, effort, budget, trial };
        let mut cures = match has_tasks {
            true => wired.for_tasks(explainer, core),
            false => wired.cures(&self.spec, explainer, core),
        };
        if is_of_the_text
            && robot.is_some()
            && let Some(cure) = wired.with_import(cures.found.first())
        {
            (cures.found, cures.unfinished) = (vec![cure], false);
        }
        cures
    }
}

/// A project, with its wiring if it has one.
struct Wired<'a> {
    project: &'a Project,
    robot: Option<&'a Robot>,
    facts: Option<String>,
    effort: Effort,
    budget: &'a Budget,
    trial: Trial<'a>,
}

impl Wired<'_> {
    fn can_be_kept(&self, spec: &Spec, text: &str) -> bool {
        let can_keep = |spec, text| {
            self.robot.is_none_or(|robot| {
                synth_facts::can_keep(spec, robot, text, self.budget) == Some(true)
            })
        };
        let own = &self.project.spec;
        if own.bindings.is_empty() {
            return can_keep(spec, text);
        }
        // The robot is bound to the variables as the project numbers them, so all that is new is added at once.
        let [old, new] =
            [own, spec].map(|it| it.sources.files().first().map_or("", |file| &file.text));
        can_keep(own, &format!("{}\n{text}", new.strip_prefix(old).unwrap_or_default()))
    }

    fn with_options<T>(&self, spec: &Spec, search: impl FnOnce(&CureOptions) -> T) -> T {
        let can_be_kept = |text: &str| self.can_be_kept(spec, text);
        let mut options = CureOptions::default();
        options.effort = self.effort;
        options.can_be_kept = Some(&can_be_kept);
        // Where other changes have been made already, the cure is tried once it is whole.
        let judge = |cure: &Cure| self.verdict(cure);
        if spec.sources.files().iter().map(|it| &it.text).eq(self
            .project
            .spec
            .sources
            .files()
            .iter()
            .map(|it| &it.text))
        {
            options.judge_by(&judge, self.budget);
        }
        search(&options)
    }

    fn cures(&self, spec: &Spec, explainer: &Explainer, core: &[ElementId]) -> Cures {
        let mut cures = self.with_options(spec, |options| explainer.cures(core, options));
        if spec.has_facts_from_justice()
            && std::ptr::eq(spec, &self.project.spec)
            && !spec.any_start
        {
            // A new `GF` assumption changes those facts too, which shows only when the text is read again.
            let is_cure = |it: &Cure| self.is_cure(it) && self.can_be_kept(spec, &it.edits[0].text);
            if let Some(promise) = promises(spec).into_iter().find(is_cure) {
                (cures.found, cures.unfinished) = (vec![promise], false);
            }
        }
        cures
    }

    /// The import of the wiring's facts, with whatever else is then needed, if that is better than `other`.
    fn with_import(&self, other: Option<&Cure>) -> Option<Cure> {
        let has_facts = |spec: &Spec| spec.element_ids().any(|id| spec.is_from_wiring(id));
        let own = &self.project.spec;
        let spec = &Some(own)
            .filter(|own| !has_facts(own))
            .and_then(|_| self.read(&own.sources.files().first()?.text))
            .filter(has_facts)?;
        // The facts come after the user's own constraints, so those keep their numbers.
        let further =
            Explainer::run(spec, CoreOptions::default(), self.budget, |explainer| match explainer
                .core()
            {
                Some(core) => self.cures(spec, explainer, &core).found.into_iter().next(),
                None => Some(Cure::new(Vec::new())),
            });
        let mut cure = further.ok()??;
        let burden = |cure: &Cure| {
            (
                cure.edits.iter().filter(|edit| edit.kind != EditKind::Assume).count(),
                cure.edits.len(),
            )
        };
        if other.is_some_and(|other| burden(other) <= burden(&cure)) {
            return None;
        }
        let meaning =
            "what robot.toml says of its timers and motors; `synth check --facts` lists it";
        cure.edits.insert(0, Edit::assumption(format!("import \"{WIRING}\""), meaning.to_owned()));
        Some(cure).filter(|it| self.is_cure(it))
    }

    /// Whether a cure passes its trial, unless that takes too long. One that would delete a guarantee in
    /// disguise does not: if nothing else helps, the deletion is offered as such.
    fn verdict(&self, cure: &Cure) -> Option<bool> {
        match self.trial.run(Problem::Unrealizable, &cure.fix(&self.project.spec)) {
            Ok(passed) => Some(passed.deletes.is_empty()),
            Err(Rejected::Undecided) => None,
            Err(_) => Some(false),
        }
    }

    fn is_cure(&self, cure: &Cure) -> bool {
        self.verdict(cure) == Some(true)
    }

    /// The specification with `text` in its own file, and with the wiring's facts.
    fn read(&self, text: &str) -> Option<Spec> {
        struct Edited<'a>(&'a Path, &'a str);
        impl Files for Edited<'_> {
            fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
                if path == self.0 { Ok(self.1.into()) } else { Disk.read(path) }
            }

            fn identity(&self, path: &Path) -> PathBuf {
                Disk.identity(path)
            }
        }
        let (path, mut options) = (&self.project.spec_path, self.project.options.clone());
        // Which variables stand in place depends on the rules, and the facts name those.
        if !self.project.spec.bindings.is_empty() {
            return synth_facts::read(path, &Edited(path, text), &options).ok().map(|it| it.spec);
        }
        options.wiring = self.facts.clone().or(options.wiring);
        synth_spec::read(path, &Edited(path, text), &options).ok().map(|reading| reading.spec)
    }
}

/// `asm GF !x;` and `asm GF x;`, and the like for an enum, for each input that is no number.
fn promises(spec: &Spec) -> Vec<Cure> {
    let vocabulary = Vocabulary::new(spec);
    let is_plain = |id| {
        spec.variable(id).role == Role::Input
            && !matches!(spec.variable(id).domain, Domain::Int { .. })
    };
    let phrases = vocabulary.phrases().iter().enumerate();
    let tests = phrases.filter(|(_, it)| matches!(it.form, Form::Is(id, _) if is_plain(id)));
    let promise = |literal| {
        let assumption = Assumption::any(Timing::Recurrently, Vec::new(), vec![literal]);
        Cure::new(vec![Edit::assumption(
            vocabulary.text(&assumption, false),
            vocabulary.meaning(&assumption, false),
        )])
    };
    tests.flat_map(|(at, _)| [!Literal::new(at), Literal::new(at)]).map(promise).collect()
}
