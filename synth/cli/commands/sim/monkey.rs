//! `--monkey`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use synth_scenario::monkey::{Campaign, Finding, Reaction, Trial};
use synth_scenario::{Bench, Firmware, Scenario};

use super::{Job, Results, bricks, reading, show};
use crate::disk;
use crate::outcome::Failure;
use crate::terminal::{self, BAD, BOLD, GOOD, count};

const DEFAULT_RUNS: u32 = 50;
/// The folder, beside the specification, in which bad runs are kept.
const FOLDER: &str = "monkey";

/// What the monkey did, and where each of its findings is kept.
pub(super) struct Outcome {
    campaign: Campaign,
    seed: u64,
    files: Vec<PathBuf>,
}

/// Adds faults to scenarios that pass. Each bad run is shrunk, saved, and played again from its file.
pub(super) fn run(
    job: &Job,
    bench: Bench,
    firmware: &Firmware,
    passed: &[Scenario],
    results: &mut Results,
) -> Result<(), Failure> {
    let (runs, seed) = (job.args.runs.unwrap_or(DEFAULT_RUNS), job.args.seed.unwrap_or(0));
    let campaign = synth_scenario::monkey::run(bench, passed, firmware, runs as usize, seed);
    let campaign = campaign.map_err(bricks::failure)?;
    let files = campaign.findings.iter().map(|it| save(job, it, &campaign.trials[it.trial], seed));
    let files = files.collect::<Result<Vec<_>, _>>()?;
    if !job.args.json && !files.is_empty() {
        terminal::say("");
    }
    for scenario in reading::scenarios(job, bench.robot, &files)? {
        let run = bench.play(&scenario, firmware).map_err(bricks::failure)?;
        show::run(job, &run);
        results.runs.push(run);
    }
    results.monkey = Some(Outcome { campaign, seed, files });
    Ok(())
}

/// Writes a finding under a name that no other file has, so that one which the user has edited is kept.
fn save(job: &Job, finding: &Finding, trial: &Trial, seed: u64) -> Result<PathBuf, Failure> {
    let (original, folder) =
        (Path::new(&trial.scenario), job.project.spec_path.with_file_name(FOLDER));
    let home = disk::real_path(original).map_err(|error| Failure::cannot_read(original, &error))?;
    let home = home.parent().unwrap_or(&home);
    let is_own = disk::real_path(&folder.with_file_name("scenarios")).is_ok_and(|own| own == home);
    let text = finding.text(if is_own { Path::new("../scenarios") } else { home });
    let stem = original.file_stem().unwrap_or_default().to_string_lossy();
    let mut name = format!("{stem}-{seed}-{}", finding.trial + 1);
    loop {
        let path = folder.join(format!("{name}.toml"));
        if !path.exists() {
            let written =
                std::fs::create_dir_all(&folder).and_then(|()| std::fs::write(&path, &text));
            written.map_err(|error| Failure::cannot_write(&path, &error))?;
        } else if !std::fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            name += "-new";
            continue;
        }
        return Ok(path);
    }
}

/// One word for how a trial ended, as JSON has it.
fn verdict(trial: &Trial) -> &'static str {
    match (&trial.harm, trial.reaction) {
        (Some(_), _) => "bad",
        (None, Some(reaction)) => reaction.name(),
        (None, None) => "unharmed",
    }
}

impl Outcome {
    pub(super) fn passed(&self) -> bool {
        self.files.is_empty()
    }

    /// Each finding's harm, the number of trials that did it, and its file.
    fn findings(&self) -> impl Iterator<Item = (&str, usize, &Path)> {
        let Campaign { trials, findings } = &self.campaign;
        findings.iter().zip(&self.files).map(|(finding, file)| {
            let harm = &trials[finding.trial].harm;
            let runs = trials.iter().filter(|trial| trial.harm == *harm).count();
            (harm.as_deref().unwrap_or_default(), runs, file.as_path())
        })
    }

    /// For each assumption that broke, in how many trials the robot reacted in each way.
    fn broken(&self) -> BTreeMap<&str, BTreeMap<Reaction, usize>> {
        let mut broken: BTreeMap<&str, BTreeMap<_, _>> = BTreeMap::new();
        for (name, reaction) in self.campaign.trials.iter().flat_map(|trial| &trial.broken) {
            *broken.entry(name).or_default().entry(*reaction).or_default() += 1;
        }
        broken
    }

    pub(super) fn show(&self) {
        let trials = &self.campaign.trials;
        let (all, seed) = (count(trials.len(), "run"), self.seed);
        match trials.iter().filter(|trial| trial.harm.is_some()).count() {
            0 => terminal::say(format_args!(
                "\n{GOOD}none of {all} with faults went wrong{GOOD:#} (seed {seed})"
            )),
            bad => terminal::say(format_args!(
                "\n{BAD}{bad} of {all} with faults went wrong{BAD:#} (seed {seed})"
            )),
        }
        for (wanted, text) in [
            ("unharmed", "went on, and no assumption broke"),
            ("recovered", "recovered from a broken assumption"),
            ("paused", "paused"),
            ("restarted", "restarted"),
            ("stopped", "stopped safely, over a broken assumption or a lost device"),
        ] {
            if let runs @ 1.. = trials.iter().filter(|trial| verdict(trial) == wanted).count() {
                terminal::say(format_args!("  {runs:>4}  {text}"));
            }
        }
        let broken = self.broken();
        if let Some(width) = broken.keys().map(|name| name.chars().count()).max() {
            terminal::say(format_args!(
                "\n{BOLD}assumptions that broke, and what the robot did{BOLD:#}"
            ));
            for (name, reactions) in broken {
                let each = reactions
                    .iter()
                    .map(|(it, &runs)| format!("{} in {}", it.name(), count(runs, "run")));
                terminal::say(format_args!(
                    "  {name:<width$}  {}",
                    Vec::from_iter(each).join(", ")
                ));
            }
        }
        if !self.passed() {
            terminal::say(format_args!(
                "\n{BOLD}what went wrong, each with a small scenario for `--scenario`{BOLD:#}"
            ));
        }
        for (harm, runs, file) in self.findings() {
            terminal::say(format_args!(
                "  {harm} ({})\n    {}",
                count(runs, "run"),
                file.display()
            ));
        }
    }

    pub(super) fn json(&self) -> Value {
        let trial = |trial: &Trial| {
            let broken = trial
                .broken
                .iter()
                .map(|(name, it)| json!({ "name": name, "reaction": it.name() }));
            json!({
                "scenario": trial.scenario,
                "faults": trial.faults,
                "broken": broken.collect::<Value>(),
                "outcome": verdict(trial),
                "harm": trial.harm,
            })
        };
        let finding = |(harm, runs, file): (&str, usize, &Path)| json!({ "harm": harm, "runs": runs, "file": file.display().to_string() });
        json!({
            "seed": self.seed,
            "trials": self.campaign.trials.iter().map(trial).collect::<Value>(),
            "findings": self.findings().map(finding).collect::<Value>(),
        })
    }
}
