//! What every benchmark shares: the binary under test, the limit, and results saved as they come.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Result;
use crate::process::{Finished, Run, Verdict, measure};

/// How long a program that has its own time limit gets to notice it.
pub(crate) const GRACE_SECONDS: f64 = 5.0;

#[derive(clap::Args)]
pub(crate) struct Session {
    /// The binary to measure [default: the synth beside this program]
    #[arg(long, value_name = "FILE")]
    synth: Option<PathBuf>,
    /// Stop a run after this long, and count it as this long
    #[arg(long, value_name = "SECONDS", default_value_t = 120.0, value_parser = positive)]
    pub(crate) limit: f64,
    /// Take the median of this many runs
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    pub(crate) repetitions: u16,
    /// Where results are saved
    #[arg(long, value_name = "DIR", default_value = "target/bench")]
    out: PathBuf,
    /// Keep the results that are already in --out, and measure only the rest
    #[arg(long)]
    resume: bool,
}

fn positive(text: &str) -> std::result::Result<f64, String> {
    let seconds = text.parse().ok().filter(|seconds| (1e-3..=1e9).contains(seconds));
    seconds.ok_or_else(|| "expected a positive number of seconds".into())
}

impl Session {
    /// Runs `synth COMMAND FILE OPTIONS` once. The exit status gives the verdict.
    pub(crate) fn synth(&self, command: &str, file: &Path, options: &[&str]) -> Result<Finished> {
        self.run(self.command()?, command, file, options)
    }

    /// The same with any binary of `synth`.
    pub(crate) fn run(
        &self,
        mut synth: Command,
        command: &str,
        file: &Path,
        options: &[&str],
    ) -> Result<Finished> {
        synth.arg(command).arg(file).args(options).args(["--timeout", &self.limit.to_string()]);
        let mut finished = measure(&mut synth, self.limit + GRACE_SECONDS)?;
        finished.run.verdict = match finished.code {
            Some(0) => Verdict::Realizable,
            Some(1) => Verdict::Unrealizable,
            Some(3) => Verdict::Stopped,
            _ => finished.run.verdict,
        };
        if finished.run.verdict == Verdict::Failed {
            eprintln!("synth {command} failed on {}:\n{}", file.display(), finished.err);
        }
        finished.run = finished.run.within(self.limit);
        Ok(finished)
    }

    pub(crate) fn check(&self, file: &Path) -> Result<Run> {
        self.repeat(|| Ok(self.synth("check", file, &[])?.run))
    }

    /// The median run. One that gives no answer is not repeated.
    pub(crate) fn repeat(&self, mut once: impl FnMut() -> Result<Run>) -> Result<Run> {
        let mut runs = vec![once()?];
        while runs.len() < self.repetitions.into() && runs[0].verdict.is_answer() {
            runs.push(once()?);
        }
        Ok(Run::median(runs))
    }

    pub(crate) fn command(&self) -> Result<Command> {
        let name = format!("synth{}", std::env::consts::EXE_SUFFIX);
        let beside = std::env::current_exe()?.with_file_name(name);
        if self.synth.is_none() && !beside.exists() {
            let path = beside.display();
            return Err(
                format!("{path} is missing: run `cargo build --release`, or give --synth").into()
            );
        }
        Ok(Command::new(self.synth.as_ref().unwrap_or(&beside)))
    }

    /// Measures each case in turn, and appends its result to `NAME.jsonl` at once.
    pub(crate) fn each<C: std::fmt::Display, R: Serialize + DeserializeOwned>(
        &self,
        name: &str,
        cases: &[C],
        mut measure: impl FnMut(&C) -> Result<R>,
    ) -> Result<Vec<R>> {
        std::fs::create_dir_all(&self.out)?;
        let path = self.out.join(format!("{name}.jsonl"));
        let kept = if self.resume { std::fs::read_to_string(&path).ok() } else { None };
        let lines = kept.iter().flat_map(|text| text.lines());
        let mut saved: Vec<(String, f64, R)> =
            lines.filter_map(|line| serde_json::from_str(line).ok()).collect();
        let mut file = File::options().create(true).append(true).open(&path)?;
        if !self.resume {
            file.set_len(0)?;
        }
        let mut results = Vec::new();
        for (index, case) in cases.iter().enumerate() {
            let key = case.to_string();
            match saved.iter().position(|(name, limit, _)| *name == key && *limit == self.limit) {
                Some(at) => results.push(saved.swap_remove(at).2),
                None => {
                    eprintln!("[{}/{}] {key}", index + 1, cases.len());
                    let result = measure(case)?;
                    writeln!(file, "{}", serde_json::to_string(&(key, self.limit, &result))?)?;
                    results.push(result);
                }
            }
        }
        Ok(results)
    }

    pub(crate) fn save(&self, name: &str, text: &str) -> Result<()> {
        Ok(std::fs::write(self.out.join(name), text)?)
    }

    /// Prints and saves the summary, with the method and any `faults`. Says whether there were none.
    pub(crate) fn conclude(&self, name: &str, summary: &str, faults: &[String]) -> Result<bool> {
        let (limit, repetitions) = (self.limit, self.repetitions);
        let mut text =
            format!("{summary}\nLimit: {limit} s. Runs for each figure: {repetitions}.\n");
        text.extend(faults.iter().map(|fault| format!("\n**Fault:** {fault}\n")));
        print!("{text}");
        self.save(&format!("{name}.md"), &text)?;
        Ok(faults.is_empty())
    }
}
