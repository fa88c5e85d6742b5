//! The targets, and the limits that each must keep.

use synth_controller::{Controller, Role};
use synth_templates as templates;
use synth_wiring::{Devices, Hub, Program, Reports, Robot};

use crate::footprint::Footprint;

/// Pybricks 4 has no long integers.
const PYBRICKS_GREATEST: i64 = (1 << 30) - 1;

/// Why a controller does not fit a target.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The table is too large for any target.
    #[error("the controller has {nodes} nodes over {bits} bits, more than firmware can address")]
    TooLarge {
        /// The nodes of its table.
        nodes: usize,
        /// The bits of its state.
        bits: usize,
    },
    /// The program, of about this many bytes, is larger than an EV3 stores.
    #[error("the Pybricks program needs about {0} bytes, and the brick holds {has}", has = Hub::Ev3.devices().storage_bytes)]
    PybricksSize(usize),
    /// The compiled program is larger than a hub stores.
    #[error("the program compiles to about {needs} bytes, and {hub} stores {has}")]
    HubStorage {
        /// What messages call the hub.
        hub: &'static str,
        /// An estimate, in bytes.
        needs: usize,
        /// In bytes.
        has: usize,
    },
    /// The program and its heap together are larger than a hub's memory.
    #[error("the program needs about {needs} bytes of memory, and {hub} has {has}")]
    HubMemory {
        /// What messages call the hub.
        hub: &'static str,
        /// An estimate, in bytes.
        needs: usize,
        /// In bytes.
        has: usize,
    },
    /// A variable can be greater than the integers of Pybricks.
    #[error("`{name}` goes up to {high}, and integers in Pybricks end at {PYBRICKS_GREATEST}")]
    PybricksInteger {
        /// The variable.
        name: String,
        /// Its greatest value.
        high: i64,
    },
}

/// A source file of a target.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// Its name, without a folder.
    pub name: &'static str,
    /// Its content.
    pub text: String,
}

/// What the emitted table costs, in every target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The decisions and the instructions of both steps; not the names of things.
    pub table_bytes: usize,
    /// How many decisions the table has.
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
    /// Packs the table. This does not model-check: the `synth` library emits only what was verified.
    pub fn new(controller: &Controller) -> Result<Self, Error> {
        let sliced = controller.sliced();
        Ok(Self { context: crate::controller::context(&sliced)?, sliced })
    }

    /// What the table costs.
    pub fn size(&self) -> Size {
        let table = &self.context.table;
        Size {
            table_bytes: table.slots.len() * table.slot_bytes + table.edges.len(),
            nodes: table.nodes,
            step_bound: self.sliced.step_bound(),
        }
    }

    /// The `python` target: one module, for CPython and MicroPython.
    pub fn python(&self) -> Vec<File> {
        let names = |role| {
            let variables = self.sliced.variables.iter().filter(|variable| variable.role == role);
            crate::names::python(variables.map(|variable| variable.name.as_str()))
        };
        files(templates::python(&self.context, &names(Role::Input), &names(Role::Output)))
    }

    /// The `c` target: the controller, and a `main` that runs it on text.
    pub fn c(&self) -> Vec<File> {
        files(templates::c(&self.context))
    }

    /// The `rust` target: one `no_std` module.
    pub fn rust(&self) -> Vec<File> {
        files(templates::rust(&self.context))
    }

    fn program(
        &self,
        robot: &Robot,
        purpose: Purpose,
        run: fn(&Robot, &Reports) -> Program,
    ) -> Program {
        match purpose {
            Purpose::Run => run(robot, &Reports::from(&self.sliced)),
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
        let program = self.program(robot, purpose, Program::new);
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
        let program = self.program(robot, purpose, Program::for_pybricks);
        let text = templates::pybricks_program(&self.context, robot, &program, hooks);
        let Footprint { compiled, heap } = self.footprint(&text);
        let Devices { title: hub, storage_bytes, memory_bytes, .. } = *robot.hub.devices();
        if compiled > storage_bytes {
            return Err(match robot.hub {
                Hub::Ev3 => Error::PybricksSize(compiled),
                _ => Error::HubStorage { hub, needs: compiled, has: storage_bytes },
            });
        }
        if compiled + heap > memory_bytes {
            return Err(Error::HubMemory { hub, needs: compiled + heap, has: memory_bytes });
        }
        Ok(vec![File { name: "main.py", text }])
    }

    /// An estimate of the room that this controller's Pybricks program takes. Tests hold it against the
    /// real compiler and interpreter.
    #[doc(hidden)]
    pub fn footprint(&self, program: &str) -> Footprint {
        let table = &self.context.table;
        Footprint::of(program, table.slots.len() - table.first)
    }
}

fn files(sources: Vec<(&'static str, String)>) -> Vec<File> {
    sources.into_iter().map(|(name, text)| File { name, text }).collect()
}
