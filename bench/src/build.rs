//! What a whole build costs beside a verdict, and how large its table is.

use std::path::Path;
use std::process::Command;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::Result;
use crate::corpus::{Case, Selection};
use crate::figures::{greatest, median, memory, outcome, ratio, table, time};
use crate::process::{Run, Verdict};
use crate::session::Session;

/// Shorter checks are mostly the start of the process.
const LEAST_CHECK_SECONDS: f64 = 0.1;

/// Time `synth build --target c` against `synth check` on the realizable files, and measure the tables
#[derive(clap::Args)]
#[command(after_help = "Example:\n  synth-bench build CORPUS --set SYNTECH15")]
pub(crate) struct Args {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    session: Session,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Built {
    pub(crate) check: Run,
    /// Nothing, if the check did not find the file realizable.
    pub(crate) build: Option<Run>,
    pub(crate) table_bytes: Option<f64>,
}

impl Built {
    pub(crate) fn measure(session: &Session, file: &Path) -> Result<Self> {
        let check = session.check(file)?;
        let mut table_bytes = None;
        let once = || build_with(session, session.command()?, file, &mut table_bytes);
        let build =
            (check.verdict == Verdict::Realizable).then(|| session.repeat(once)).transpose()?;
        Ok(Self { check, build, table_bytes })
    }

    pub(crate) fn runs(&self) -> Vec<Run> {
        [self.check].into_iter().chain(self.build).collect()
    }

    pub(crate) const HEADING: [&str; 5] = ["check", "Its memory", "build", "Its memory", "Table"];

    pub(crate) fn cells(&self) -> [String; 5] {
        [
            outcome(&self.check),
            memory(self.check.peak_bytes),
            self.build.as_ref().map_or("-".into(), outcome),
            self.build.map_or("-".into(), |run| memory(run.peak_bytes)),
            size(self.table_bytes),
        ]
    }
}

/// Builds `file` once with the binary `synth`, and notes the size of the table.
pub(crate) fn build_with(
    session: &Session,
    synth: Command,
    file: &Path,
    table_bytes: &mut Option<f64>,
) -> Result<Run> {
    // A fresh folder, so that no stored controller is reused.
    let out = tempfile::tempdir()?;
    let options = ["--target", "c", "--json", "--out", &out.path().to_string_lossy()];
    let finished = session.run(synth, "build", file, &options)?;
    let report: Value = serde_json::from_str(&finished.out).unwrap_or_default();
    *table_bytes = report["table_bytes"].as_f64();
    Ok(finished.run)
}

fn size(bytes: Option<f64>) -> String {
    bytes.map_or("-".into(), |bytes| format!("{:.1} KiB", bytes / 1024.0))
}

pub(crate) fn run(args: &Args) -> Result<bool> {
    let mut cases = args.selection.cases()?;
    cases.retain(|case| case.label != Some(Verdict::Unrealizable));
    let rows =
        args.session.each("build", &cases, |case| Built::measure(&args.session, &case.path))?;
    let all: Vec<(&Case, &Built)> = cases.iter().zip(&rows).collect();

    let heading = [
        "Set",
        "Built and verified",
        "Median build",
        "Longest build",
        "Peak memory",
        "Checks over 0.1 s",
        "build / check on those, median",
        "Worst",
        "Median table",
        "Largest table",
    ];
    let line = |set: &String| {
        let members = all.iter().filter(|(case, _)| case.is_in(set));
        overview(set, &members.map(|&(_, row)| row).collect::<Vec<&Built>>())
    };
    let overview = table(&heading, args.selection.sets.iter().map(line));
    let slow = all.iter().filter(|(_, row)| row.runs().iter().any(|run| run.seconds > 1.0));
    let slow = slow.map(|(case, row)| [&[case.name.clone()][..], &row.cells()].concat());
    let slow = table(&[&["Files over 1 s"][..], &Built::HEADING].concat(), slow);
    let faults: Vec<String> =
        all.iter().filter_map(|(case, row)| case.fault(&row.runs(), &[])).collect();
    args.session.conclude("build", &format!("{overview}\n{slow}"), &faults)
}

fn overview(set: &str, rows: &[&Built]) -> Vec<String> {
    let pairs: Vec<(Run, Run)> =
        rows.iter().filter_map(|row| Some((row.check, row.build?))).collect();
    let done = pairs.iter().filter(|(_, build)| build.verdict == Verdict::Realizable).count();
    let wanted = rows.iter().filter(|row| row.check.verdict != Verdict::Unrealizable).count();
    let times: Vec<f64> = pairs.iter().map(|(_, build)| build.seconds).collect();
    let long = pairs.iter().filter(|(check, _)| check.seconds > LEAST_CHECK_SECONDS);
    let ratios: Vec<f64> = long.map(|(check, build)| build.seconds / check.seconds).collect();
    let tables: Vec<f64> = rows.iter().filter_map(|row| row.table_bytes).collect();
    vec![
        set.into(),
        format!("{done} of {wanted}"),
        median(&times).map_or("-".into(), time),
        greatest(&times).map_or("-".into(), time),
        memory(pairs.iter().map(|(_, build)| build.peak_bytes).max().unwrap_or(0)),
        ratios.len().to_string(),
        ratio(median(&ratios)),
        ratio(greatest(&ratios)),
        size(median(&tables)),
        size(greatest(&tables)),
    ]
}
