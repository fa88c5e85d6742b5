//! How time and memory grow with a specification.

use std::fmt;

use crate::Result;
use crate::build::Built;
use crate::families::Family;
use crate::figures::table;
use crate::process::Verdict;
use crate::session::Session;

/// Check and build generated specifications of growing size
#[derive(clap::Args)]
#[command(after_help = "Example:\n  synth-bench scale --family elevator --sizes 3,10,30")]
pub(crate) struct Args {
    /// May be repeated
    #[arg(long = "family", value_name = "FAMILY", default_values = ["elevator", "arbiter", "task"])]
    families: Vec<Family>,
    /// Floors, clients or statements [default: from the usual size to twenty times that]
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = clap::value_parser!(u16).range(2..))]
    sizes: Vec<u16>,
    #[command(flatten)]
    session: Session,
}

struct Member(Family, usize);

impl fmt::Display for Member {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self(Family::Elevator, size) => write!(f, "elevator, {size} floors"),
            Self(Family::Arbiter, size) => write!(f, "arbiter, {size} clients"),
            Self(Family::Task, size) => write!(f, "task, {size} statements"),
        }
    }
}

pub(crate) fn run(args: &Args) -> Result<bool> {
    let chosen: Vec<usize> = args.sizes.iter().map(|&size| size.into()).collect();
    let members = args.families.iter().flat_map(|&family| {
        let sizes = if chosen.is_empty() { family.sizes() } else { &chosen };
        sizes.iter().map(move |&size| Member(family, size))
    });
    let members: Vec<Member> = members.collect();
    let rows = args.session.each("scale", &members, |&Member(family, size)| {
        let folder = tempfile::tempdir()?;
        let file = folder.path().join("member.spectra");
        std::fs::write(&file, family.spec(size))?;
        if let Some(robot) = family.robot() {
            std::fs::write(folder.path().join("robot.toml"), robot)?;
        }
        Built::measure(&args.session, &file)
    })?;

    let all = || members.iter().zip(&rows);
    let lines = all().map(|(member, row)| [&[member.to_string()][..], &row.cells()].concat());
    let summary = table(&[&["Specification"][..], &Built::HEADING].concat(), lines);
    let wrong = |row: &Built| {
        row.runs().iter().any(|run| matches!(run.verdict, Verdict::Unrealizable | Verdict::Failed))
    };
    let faults = all()
        .filter(|(_, row)| wrong(row))
        .map(|(member, _)| format!("no controller for {member}"));
    args.session.conclude("scale", &summary, &faults.collect::<Vec<String>>())
}
