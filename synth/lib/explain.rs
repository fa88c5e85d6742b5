//! Explaining: why no controller exists.

use synth_bdd::Budget;
use synth_engine::explain::{CoreOptions, Cures, Effort, Explainer};
use synth_spec::ElementId;

use crate::{Error, Project};

/// Why a specification is unrealizable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// Guarantees that no controller can keep together, though it could keep all but any one of them. It is
    /// empty if the monitors and counters alone are at fault.
    pub core: Vec<ElementId>,
    /// Changes to the text that make it realizable. Each has been checked.
    pub cures: Cures,
    /// With [`ReadOptions::any_start`](crate::ReadOptions::any_start), the losing first state that the core
    /// and the cures are about: a value for each variable.
    pub start: Option<Vec<i64>>,
}

impl Project {
    /// Says why no controller exists, or gives `None` if one does.
    ///
    /// ```
    /// # let folder = std::env::temp_dir().join(format!("synth-explain-{}", std::process::id()));
    /// # std::fs::create_dir_all(&folder)?;
    /// # let path = folder.join("door.spectra");
    /// let text = "env boolean button; sys boolean open;
    ///             gar opens: alw button -> open;
    ///             gar shuts: alwEv !open;";
    /// std::fs::write(&path, text)?;
    /// let project = synth::Project::read(&path)?;
    /// let why = project.explain(&Default::default())?.expect("the button can be held for ever");
    ///
    /// let names: Vec<&str> = why.core.iter().map(|&id| &*project.spec.element(id).name).collect();
    /// assert_eq!(names, ["opens", "shuts"]);
    /// assert!(why.cures.found[0].edits[0].text.contains("!button"));
    /// # std::fs::remove_dir_all(folder)?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn explain(&self, budget: &Budget) -> Result<Option<Explanation>, Error> {
        let start = synth_engine::losing_start(&self.spec, budget)?;
        let from_start = start.as_ref().map(|state| self.spec.starting_at(state));
        let spec = from_start.as_ref().unwrap_or(&self.spec);
        Ok(Explainer::run(spec, CoreOptions::default(), budget, |explainer| {
            let core = explainer.core()?;
            let cures = self.cures(explainer, &core, Effort::Bounded, budget);
            Some(Explanation { core, cures, start })
        })?)
    }
}
