//! Runs the controller that `build.rs` made from `door.spectra`.

mod controller {
    include!(concat!(env!("OUT_DIR"), "/controller.rs"));
}

use controller::{Controller, Inputs, Refusal};

fn main() -> Result<(), Refusal> {
    let mut controller = Controller::new();
    for (button, blocked) in [(true, false), (false, true), (false, false)] {
        let outputs = controller.step(&Inputs { button, blocked })?;
        println!("button={button} blocked={blocked} -> door={:?}", outputs.door);
    }
    Ok(())
}
