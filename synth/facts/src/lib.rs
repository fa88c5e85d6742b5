//! The facts that follow from `robot.toml`: a timer starts at 0, `done` falls when a move starts, and so on.
//!
//! [`read`] gives them, as Spectra assumptions, to a specification that has `import "synth:wiring"`.
//! [`unkept`] and [`can_keep`] compare hand-written assumptions with them. `docs/facts.md` lists them.

mod audit;
mod commands;
mod condition;
mod done;
mod load;
mod positions;
mod reader;
mod readings;
mod sheet;
mod timers;
mod values;

pub use audit::{can_keep, unkept};
pub use load::{options, read};
use sheet::Sheet;
use synth_spec::Spec;
use synth_wiring::{Robot, Source};

/// The facts about a robot, as the text that `import "synth:wiring"` stands for.
///
/// ```
/// let spec = "env boolean late;".parse()?;
/// let toml = "version = 1\ninputs.late = { read = 'timer_ms', above = 500 }";
/// let robot = synth_wiring::read("robot.toml".into(), toml.into(), &spec).expect("it is valid");
/// assert!(synth_facts::text(&spec, &robot).contains("asm wiring_late_starts: ini !late;"));
/// # Ok::<(), synth_spec::ReadError>(())
/// ```
pub fn text(spec: &Spec, robot: &Robot) -> String {
    write(spec, robot, timers::Ticks::MayBeLate)
}

fn write(spec: &Spec, robot: &Robot, ticks: timers::Ticks) -> String {
    let mut sheet = Sheet::new(spec, robot);
    for input in &robot.inputs {
        match &input.source {
            Source::Timer(timer) => timers::write(&mut sheet, spec, input, timer, ticks),
            Source::Done(movers) => done::write(&mut sheet, input, movers),
            _ => positions::write(&mut sheet, input),
        }
    }
    readings::write(&mut sheet);
    reader::write(&mut sheet, spec);
    sheet.finish()
}
