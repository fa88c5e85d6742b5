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
use synth_wiring::{Input, Robot, Source};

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
    let is_of_a_task =
        |it: &&Input| matches!(it.source, Source::Timer(_)) && spec.wire(it.variable).is_some();
    let (of_tasks, others): (Vec<&Input>, Vec<&Input>) =
        robot.inputs.iter().partition(is_of_a_task);
    for (index, output) in robot.outputs.iter().enumerate() {
        let is_own =
            |it: &&Input| matches!(&it.source, Source::Timer(timer) if timer.since == Some(index));
        let own = Vec::from_iter(of_tasks.iter().copied().filter(is_own));
        if !own.is_empty() {
            timers::write_in_place(&mut sheet, spec, &own, output);
        }
    }
    for input in &others {
        match &input.source {
            Source::Timer(timer) => timers::write(&mut sheet, input, timer, ticks),
            Source::Done(movers) => done::write(&mut sheet, input, movers),
            _ => positions::write(&mut sheet, input),
        }
    }
    readings::write(&mut sheet, &others);
    reader::write(&mut sheet, spec);
    sheet.finish()
}
