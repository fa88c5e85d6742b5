//! The monkey: random faults on top of a robot's scenarios.

mod faults;
mod script;
mod subject;

use std::path::Path;

use script::Script;
use subject::Subject;
use synth_brick::{BrickError, Firmware};

use super::{Bench, Scenario};

/// What a robot did about a broken assumption or a lost device, from the mildest to the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reaction {
    /// It answered the step, and went on.
    Recovered,
    /// It held its motors, to go on when it could.
    Paused,
    /// It forgot its memory, and began again.
    Restarted,
    /// It stopped for good.
    Stopped,
}

impl Reaction {
    /// One word, as the terminal and JSON have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Recovered => "recovered",
            Self::Paused => "paused",
            Self::Restarted => "restarted",
            Self::Stopped => "stopped",
        }
    }
}

/// One run with faults.
#[derive(Clone, Debug)]
pub struct Trial {
    /// The file of the scenario that they were added to.
    pub scenario: String,
    /// Each as a scenario has it: `at = 2.5, stall = "A", for = 1`.
    pub faults: Vec<String>,
    /// Each assumption that broke, with what the robot did about it.
    pub broken: Vec<(String, Reaction)>,
    /// The gravest thing that the robot did. None if it noticed nothing.
    pub reaction: Option<Reaction>,
    /// For a bad run, the name of the expectation or of the check that failed.
    pub harm: Option<String>,
}

/// A bad run, shrunk.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The first trial that did this harm, as an index.
    pub trial: usize,
    script: Script,
}

impl Finding {
    /// A scenario file that reproduces it. `home` leads from that file's folder to the original's.
    pub fn text(&self, home: &Path) -> String {
        let mut script = self.script.clone();
        if let Some(toml::Value::String(world)) = script.head.get_mut("world") {
            // Every system reads `/`, so the file can be shared.
            *world = home.join(&world).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        }
        script.text()
    }
}

/// What the monkey did, and what it found.
#[derive(Clone, Debug, Default)]
pub struct Campaign {
    /// In the order in which they were run.
    pub trials: Vec<Trial>,
    /// One for each different harm.
    pub findings: Vec<Finding>,
}

/// Plays `runs` of these scenarios, which pass as they are, in turn, with faults that follow `seed`.
pub fn run(
    bench: Bench,
    scenarios: &[Scenario],
    firmware: &Firmware,
    runs: usize,
    seed: u64,
) -> Result<Campaign, BrickError> {
    let subjects = scenarios.iter().map(|scenario| Subject::new(bench, firmware, scenario));
    let mut subjects = subjects.collect::<Result<Vec<_>, _>>()?;
    // A scenario that stops the robot by itself would be counted against the monkey's faults.
    if subjects.iter().any(|subject| subject.is_calm) {
        subjects.retain(|subject| subject.is_calm);
    }
    let (mut campaign, mut rng) = (Campaign::default(), fastrand::Rng::with_seed(seed));
    for subject in subjects.iter().cycle().take(runs) {
        let original = subject.original;
        let script = subject.with(faults::draw(&original.world, subject.span, &mut rng.fork()));
        let Some(judged) = subject.judge(&script)? else { continue };
        let faults = Vec::from_iter(script.faults.iter().map(|it| script::lines(it).join(", ")));
        let harm = judged.harm.as_ref().map(|harm| harm.what.clone());
        if let Some(new) = judged.harm.filter(|_| campaign.trials.iter().all(|it| it.harm != harm))
        {
            let mut script = subject.shrink(script, &new)?;
            script.head.insert("title".into(), format!("With faults: {}", original.title).into());
            campaign.findings.push(Finding { trial: campaign.trials.len(), script });
        }
        let (scenario, broken, reaction) = (original.file.clone(), judged.broken, judged.reaction);
        campaign.trials.push(Trial { scenario, faults, broken, reaction, harm });
    }
    Ok(campaign)
}
