//! Solving: whether a controller exists, and one if so.

use std::path::Path;

use synth_bdd::Budget;
use synth_controller::{Controller, FileError};
use synth_engine::{Options, Synthesis, Verdict, Wishes};

use crate::{Error, ErrorKind, Project};

/// A hub has little memory. A table of so many nodes is a small part of any robot's program.
const ROBOT_TABLE_NODES: usize = 50;

/// A controller that the model checker has not seen. [`Project::verify`] checks it.
#[derive(Clone, Debug)]
pub struct Unverified(Controller);

impl Unverified {
    /// Whatever the controller says of itself, it is marked as unverified from here on.
    pub fn new(mut controller: Controller) -> Self {
        controller.origin.verified = false;
        Self(controller)
    }

    /// The controller.
    pub fn controller(&self) -> &Controller {
        &self.0
    }
}

impl Project {
    /// Decides whether a controller exists.
    ///
    /// ```
    /// let project = synth::Project::read("examples/door/door.spectra")?;
    /// assert!(project.check(Default::default(), &Default::default())?.realizable);
    /// # Ok::<(), synth::Error>(())
    /// ```
    pub fn check(&self, options: Options, budget: &Budget) -> Result<Verdict, Error> {
        Ok(synth_engine::check(&self.spec, options, budget)?)
    }

    /// Solves the game and extracts a controller. If there is a `robot.toml`, the first step prefers its
    /// safe values, and the controller recovers and watches deadlines as that file asks.
    /// If no controller exists, the error is [`ErrorKind::Unrealizable`].
    ///
    /// ```
    /// let project = synth::Project::read("examples/door/door.spectra")?;
    /// let unverified = project.synthesize(&Default::default())?;
    ///
    /// let mut machine = synth::Machine::new(unverified.controller());
    /// let (button, blocked) = (0, 0);
    /// assert!(machine.step(&[button, blocked]).is_ok());
    /// # Ok::<(), synth::Error>(())
    /// ```
    pub fn synthesize(&self, budget: &Budget) -> Result<Unverified, Error> {
        self.with_caveats_aside(budget, || self.extract(budget))
    }

    pub(crate) fn extract(&self, budget: &Budget) -> Result<Unverified, Error> {
        let spec = &self.spec;
        match synth_engine::synthesize_for(spec, Options::default(), &self.wishes()?, budget)? {
            Synthesis::Controller(controller) => Ok(Unverified::new(*controller)),
            Synthesis::Existential(element) => Err(Error::existential(spec, element)),
            Synthesis::Unrealizable => {
                let message = format!("{} is unrealizable", self.spec_path.display());
                Err(Error::new(ErrorKind::Unrealizable, message)
                    .with_help("`synth explain` shows why no controller exists"))
            }
        }
    }

    /// Reads a stored `controller.json`, which must have the variables of the specification.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Unverified, Error> {
        const REBUILD: &str = "`synth build` writes a new one";
        let path = path.as_ref();
        let bytes = std::fs::read(path)
            .map_err(|error| Error::cannot_read(path, &error).with_help(REBUILD))?;
        let controller =
            Controller::from_json(&synth_spec::decode(&bytes)).map_err(|error| {
                let is_newer = matches!(error, FileError::Newer(_));
                Error::input(format!("cannot use {}: {error}", path.display()))
                    .with_help(if is_newer { "upgrade synth, or build again" } else { REBUILD })
            })?;
        synth_check::fits(&self.spec, &controller).map_err(|mismatch| {
            let (path, origin) = (path.display(), &controller.origin.name);
            Error::input(format!(
                "{path} was built from another specification (`{origin}`): {mismatch}"
            ))
            .with_help(REBUILD)
        })?;
        Ok(Unverified::new(controller))
    }

    /// Whether this version of synth made `stored` from the same input, so that it can stand in for
    /// [`Project::synthesize`].
    pub fn is_up_to_date(&self, stored: &Unverified) -> Result<bool, Error> {
        let Unverified(stored) = stored;
        Ok(stored.origin.hash == self.spec.hash
            && stored.origin.tool == env!("CARGO_PKG_VERSION")
            && self.wishes()?.are_met_by(&self.spec, stored))
    }

    /// What `robot.toml` asks of the controller.
    pub(crate) fn wishes(&self) -> Result<Wishes, Error> {
        let mut wishes = Wishes::default();
        if let Some(robot) = self.robot()? {
            wishes.safe = robot.safe_values();
            wishes.recover = robot.tolerated(&self.spec);
            wishes.watch = robot.watched();
            wishes.table_nodes = Some(ROBOT_TABLE_NODES);
        }
        Ok(wishes)
    }

    /// Fails unless the controller recovers and watches deadlines just as `robot.toml` asks. Firmware
    /// made from any other would silently do otherwise.
    pub(crate) fn check_reports(&self, controller: &Controller) -> Result<(), Error> {
        let mut wishes = self.wishes()?;
        let variables = self.spec.variable_ids().zip(&controller.variables);
        wishes.safe = variables.filter_map(|(id, it)| Some((id, it.safe?))).collect();
        if wishes.are_met_by(&self.spec, controller) {
            return Ok(());
        }
        let message = "the controller was built for other recovery or deadlines than robot.toml's";
        Err(Error::input(message).with_help("`synth build` writes a new one"))
    }
}
