//! The targets, and the limits that each must keep.

use synth_controller::{Controller, Role};
use synth_templates as templates;
use synth_wiring::{Program, Reports, Robot};

/// Pybricks 4 gives each of its four programs 192 KiB, less a header.
const PYBRICKS_BYTES: usize = 192 * 1024 - 512;
/// Pybricks 4 has no long integers.
const PYBRICKS_GREATEST: i64 = (1 << 30) - 1;

/// Why a controller does not fit a target.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("the controller has {nodes} nodes over {bits} bits, more than firmware can address")]
    TooLarge { nodes: usize, bits: usize },
    #[error("the Pybricks program needs about {0} bytes, and the brick holds {PYBRICKS_BYTES}")]
    PybricksSize(usize),
    #[error("`{name}` goes up to {high}, and integers in Pybricks end at {PYBRICKS_GREATEST}")]
    PybricksInteger { name: String, high: i64 },
}

/// A source file of a target.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    pub name: &'static str,
    pub text: String,
}

/// What the emitted table costs, in every target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The decisions and the instructions of both steps; not the names of things.
    pub table_bytes: usize,
    pub nodes: usize,
    /// The most nodes that one step can visit.
    pub step_bound: usize,
}

/// What a brick's program is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// It runs the robot.
    Run,
    /// It shows the ports and the inputs, and moves nothing.
    Probe,
}

/// A controller that has been sliced and packed, ready for any target.
pub struct Firmware {
    sliced: Controller,
    context: templates::controller::Controller,
}

impl Firmware {
    pub fn new(controller: &Controller) -> Result<Self, Error> {
        let sliced = controller.sliced();
        Ok(Self { context: crate::controller::context(&sliced)?, sliced })
    }

    pub fn size(&self) -> Size {
        let table = &self.context.table;
        Size {
            table_bytes: table.slots.len() * table.slot_bytes + table.edges.len(),
            nodes: table.nodes,
            step_bound: self.sliced.step_bound(),
        }
    }

    pub fn c(&self) -> Vec<File> {
        files(templates::c(&self.context))
    }

    pub fn rust(&self) -> Vec<File> {
        files(templates::rust(&self.context))
    }

    fn program(&self, robot: &Robot, purpose: Purpose) -> Program {
        match purpose {
            Purpose::Run => Program::new(robot, &Reports::from(&self.sliced)),
            Purpose::Probe => Program::probe(robot),
        }
    }

    /// The `ev3dev` target. `robot` was read against the controller's specification, and `hooks` is
    /// the user's `hooks.c`.
    pub fn ev3dev_sources(
        &self,
        robot: &Robot,
        hooks: Option<&str>,
        purpose: Purpose,
    ) -> Vec<File> {
        let program = self.program(robot, purpose);
        let mut sources = templates::ev3dev_sources(&self.context, robot, &program);
        sources.extend(hooks.map(|hooks| ("hooks.c", hooks.to_owned())));
        files(sources)
    }

    /// The `pybricks` target. `robot` was read against the controller's specification, and `hooks` is
    /// the user's `hooks.py`.
    pub fn pybricks_program(
        &self,
        robot: &Robot,
        hooks: Option<&str>,
        purpose: Purpose,
    ) -> Result<Vec<File>, Error> {
        for variable in &self.sliced.variables {
            let (_, high) = variable.domain.bounds();
            if matches!(variable.role, Role::Input | Role::Output) && high > PYBRICKS_GREATEST {
                return Err(Error::PybricksInteger { name: variable.name.clone(), high });
            }
        }
        let program = self.program(robot, purpose);
        let text = templates::pybricks_program(&self.context, robot, &program, hooks);
        match compiled_size(&text) {
            size if size > PYBRICKS_BYTES => Err(Error::PybricksSize(size)),
            _ => Ok(vec![File { name: "main.py", text }]),
        }
    }
}

/// An estimate from above, with no compiler at hand: the table compiles to its own bytes, and other
/// code to less than its text.
fn compiled_size(program: &str) -> usize {
    let is_code = |line: &&str| !line.starts_with('#');
    let size = |line: &str| match line.strip_prefix("b\"\\x") {
        Some(escapes) => escapes.len().div_ceil(4),
        None => line.len(),
    };
    program.lines().map(str::trim).filter(is_code).map(size).sum()
}

fn files(sources: Vec<(&'static str, String)>) -> Vec<File> {
    sources.into_iter().map(|(name, text)| File { name, text }).collect()
}
