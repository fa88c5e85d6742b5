fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (project, budget) = (synth::Project::read("door.spectra")?, synth::Budget::default());
    let verified = project.verify(&project.synthesize(&budget)?, &budget)?;
    for caveat in verified.caveats() {
        println!("cargo::warning={}", caveat.message);
    }
    Ok(project.emit(&verified, synth::Target::Rust)?.write(std::env::var("OUT_DIR")?)?)
}
