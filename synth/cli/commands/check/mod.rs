//! `synth check`.

use serde_json::json;
use synth_engine::{GameKind, Heuristics, Options, Stats};

use crate::deny::WarningArgs;
use crate::limits::LimitArgs;
use crate::outcome::{Failure, Outcome};
use crate::project::{Project, SpecArgs};
use crate::terminal::{self, BAD, DIM, GOOD};
use crate::{warnings, watch};

/// Say whether a controller exists for a specification
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  synth check robots/elevator
  synth check door.spectra --watch
  synth check door.spectra --game rabin --heuristics efp,eun --plain --stats")]
pub(crate) struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// Solve for the system's winning states (gr1) or the environment's (rabin)
    #[arg(long, value_enum, default_value = "gr1")]
    game: Game,
    /// all, none, or some of efp (early fixed point), eun (early unrealizability) and fpr (recycling)
    #[arg(long, value_name = "LIST", default_value = "all", value_parser = heuristics)]
    heuristics: Heuristics,
    /// Run the published algorithm with no shortcut but those heuristics
    #[arg(long)]
    plain: bool,
    /// Also print how often each loop of the algorithm ran, on one thread
    #[arg(long)]
    stats: bool,
    /// Check again whenever the specification, an import or robot.toml is saved
    #[arg(long)]
    watch: bool,
    /// Print the assumptions that `import "synth:wiring"` derives from robot.toml, and solve nothing
    #[arg(long, conflicts_with_all = ["watch", "stats", "json"])]
    facts: bool,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    warnings: WarningArgs,
    /// Print the result as JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Game {
    Gr1,
    Rabin,
}

pub(super) fn run(args: &Args) -> Outcome {
    if args.facts {
        show_facts(&Project::open(&args.spec, &args.limits)?)
    } else if args.watch {
        watch::each_save(&args.spec.path, args.json, watch::specification, || {
            let limits = args.limits.clone();
            check(args, &Project::open(&args.spec, &limits)?, &limits)
        })
    } else {
        check(args, &Project::open(&args.spec, &args.limits)?, &args.limits)
    }
}

fn check(args: &Args, project: &Project, limits: &LimitArgs) -> Outcome {
    let mut options = Options::default();
    options.heuristics = args.heuristics;
    options.plain = args.plain;
    options.game = match args.game {
        Game::Gr1 => GameKind::Gr1,
        Game::Rabin => GameKind::Rabin,
    };
    let verdict = limits.run(|budget| {
        let mut budget = budget.clone();
        if args.stats {
            // On several threads, the counts would differ from run to run.
            budget.jobs = 1;
        }
        project.check(options, &budget)
    })?;
    if !verdict.can_start {
        let caveats = limits.run(|budget| project.caveats(budget));
        crate::diagnostics::show(&caveats, &project.spec.sources);
    } else if verdict.realizable {
        let caveats = limits.run(|budget| project.task_caveats(budget));
        crate::diagnostics::show(&caveats, &project.spec.sources);
    }
    let (word, style) =
        if verdict.realizable { ("realizable", GOOD) } else { ("unrealizable", BAD) };

    if args.json {
        let mut result = json!({ "verdict": word, "realizable": verdict.realizable });
        if args.stats {
            result["stats"] = json!(verdict.stats);
            result["stats"]["seconds"] = json!(verdict.solving.as_secs_f64());
        }
        terminal::json(&warnings::added_to(result));
    } else {
        terminal::say(format_args!("{style}{word}{style:#}"));
        if args.stats {
            show_stats(&verdict.stats);
        }
        if !verdict.realizable {
            let hint = match project.spec.has_tasks() {
                true => "`synth explain` shows where a task gets stuck, and what would help.",
                false => "`synth explain` shows why.",
            };
            terminal::note(format_args!("{DIM}{hint}{DIM:#}"));
        }
    }
    Ok(args.warnings.judge(verdict.realizable.into()))
}

fn show_facts(project: &Project) -> Outcome {
    let facts = project.facts()?.ok_or_else(|| {
        Failure::input(format!("there is no robot.toml beside {}", project.spec_path.display()))
    })?;
    terminal::say(facts.trim_end());
    Ok(true.into())
}

fn show_stats(stats: &Stats) {
    for (name, count) in [
        ("Z", stats.z_iterations),
        ("justice", stats.justice_iterations),
        ("Y", stats.y_iterations),
        ("X", stats.x_iterations),
        ("attractor", stats.attractor_iterations),
    ] {
        terminal::say(format_args!("{name} iterations: {count}"));
    }
}

pub(super) fn heuristics(list: &str) -> Result<Heuristics, String> {
    let mut chosen = Heuristics::NONE;
    for name in list.split(',').map(str::trim) {
        match name {
            "all" => chosen = Heuristics::ALL,
            "none" => {}
            "efp" => chosen.efp = true,
            "eun" => chosen.eun = true,
            "fpr" => chosen.fpr = true,
            _ => return Err(format!("`{name}` is not all, none, efp, eun or fpr")),
        }
    }
    Ok(chosen)
}
