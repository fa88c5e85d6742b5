//! Two binaries of synth, side by side on the same files.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::build::build_with;
use crate::corpus::{Case, Selection};
use crate::figures::{geometric_mean, memory, outcome, quantile, ratio, table};
use crate::process::{Run, Verdict};
use crate::session::Session;

/// Time synth against another binary of it, such as the last release, taking turns on each file
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  synth-bench compare CORPUS --set hard --baseline old/synth --build"
)]
pub(crate) struct Args {
    #[command(flatten)]
    selection: Selection,
    /// The binary to compare with
    #[arg(long, value_name = "FILE")]
    baseline: PathBuf,
    /// Time `build --target c` on the realizable files, and not `check`
    #[arg(long)]
    build: bool,
    /// Take ratios of time only over the files on which the baseline takes longer than this
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0)]
    over: f64,
    #[command(flatten)]
    session: Session,
}

#[derive(Serialize, Deserialize)]
struct Side {
    run: Run,
    table_bytes: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct Pair {
    baseline: Side,
    new: Side,
}

pub(crate) fn run(args: &Args) -> Result<bool> {
    let mut cases = args.selection.cases()?;
    cases.retain(|case| !args.build || case.label != Some(Verdict::Unrealizable));
    let name = if args.build { "compare-build" } else { "compare-check" };
    let pairs = args.session.each(name, &cases, |case| {
        let baseline = measure(args, &case.path, || Ok(Command::new(&args.baseline)))?;
        Ok(Pair { baseline, new: measure(args, &case.path, || args.session.command())? })
    })?;
    let all: Vec<(&Case, &Pair)> = cases.iter().zip(&pairs).collect();

    let heading =
        ["New ÷ baseline", "Files", "Geometric mean", "Least", "Q1", "Median", "Q3", "Worst"];
    let lines = args.selection.sets.iter().flat_map(|set| {
        let members = all.iter().filter(|(case, _)| case.is_in(set)).map(|&(_, pair)| pair);
        spreads(set, &members.collect::<Vec<&Pair>>(), args.over)
    });
    let overview = table(&heading, lines);
    let slow =
        all.iter().filter(|(_, pair)| pair.baseline.run.seconds.max(pair.new.run.seconds) > 1.0);
    let slow = slow.map(|(case, Pair { baseline, new })| {
        let cells = [baseline, new].map(|side| [outcome(&side.run), memory(side.run.peak_bytes)]);
        [vec![case.name.clone()], cells.concat()].concat()
    });
    let slow = table(&["Files over 1 s", "Baseline", "Its memory", "New", "Its memory"], slow);
    let faults =
        all.iter().filter_map(|(case, pair)| case.fault(&[pair.baseline.run, pair.new.run], &[]));
    args.session.conclude(name, &format!("{overview}\n{slow}"), &faults.collect::<Vec<String>>())
}

fn measure(args: &Args, file: &Path, binary: impl Fn() -> Result<Command>) -> Result<Side> {
    let (session, mut table_bytes) = (&args.session, None);
    let run = session.repeat(|| match args.build {
        true => build_with(session, binary()?, file, &mut table_bytes),
        false => Ok(session.run(binary()?, "check", file, &[])?.run),
    })?;
    Ok(Side { run, table_bytes })
}

/// A line for each of wall time, CPU time and table size, over the `pairs` that have such a ratio.
fn spreads(set: &str, pairs: &[&Pair], over: f64) -> Vec<Vec<String>> {
    let timed = || pairs.iter().filter(|pair| pair.baseline.run.seconds > over);
    let wall = timed().map(|pair| pair.new.run.seconds / pair.baseline.run.seconds);
    let cpu = timed().map(|pair| pair.new.run.cpu_seconds / pair.baseline.run.cpu_seconds);
    let tables =
        pairs.iter().filter_map(|pair| Some(pair.new.table_bytes? / pair.baseline.table_bytes?));
    let measures: [(&str, Vec<f64>); 3] =
        [("wall time", wall.collect()), ("CPU time", cpu.collect()), ("table", tables.collect())];
    let line = |(measure, mut ratios): (&str, Vec<f64>)| {
        // A very short run can have a CPU time of zero.
        ratios.retain(|ratio| ratio.is_normal());
        let first = [
            format!("{set}, {measure}"),
            ratios.len().to_string(),
            ratio(Some(geometric_mean(&ratios)?)),
        ];
        let spread = [0.0, 0.25, 0.5, 0.75, 1.0].map(|at| ratio(quantile(&ratios, at)));
        Some(first.into_iter().chain(spread).collect())
    };
    measures.into_iter().filter_map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quick_files_count_for_the_table_and_not_for_the_time() {
        let side = |seconds, cpu_seconds, bytes| Side {
            run: Run { verdict: Verdict::Realizable, seconds, cpu_seconds, peak_bytes: 0 },
            table_bytes: Some(bytes),
        };
        let slow = Pair { baseline: side(4.0, 4.0, 100.0), new: side(1.0, 2.0, 400.0) };
        let quick = Pair { baseline: side(0.1, 0.1, 100.0), new: side(0.2, 0.2, 100.0) };
        let lines = spreads("all", &[&slow, &quick], 0.5);
        let means = Vec::from_iter(lines.iter().map(|line| line[..3].join(" ")));
        assert_eq!(means, ["all, wall time 1 0.25", "all, CPU time 1 0.50", "all, table 2 2.00"]);
    }
}
