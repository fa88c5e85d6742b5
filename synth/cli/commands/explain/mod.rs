//! `synth explain`.

mod cures;
mod findings;
mod interactive;
mod play;
mod tasks;
mod text;
mod unrealizable;

use std::time::Instant;

use serde_json::{Value, json};
use synth_bdd::Budget;
use synth_engine::explain::{CoreOptions, CoreStats, Effort, Explainer, Findings, Search};
use synth_engine::{GameKind, Heuristics};
use synth_spec::Spec;

use super::check;
use crate::diagnostics;
use crate::limits::LimitArgs;
use crate::outcome::{Answer, Failure, Outcome};
use crate::project::{Project, SpecArgs};
use crate::terminal::{self, BAD, DIM, GOOD};
pub(super) use text::mentions;
use unrealizable::Explanation;
pub(super) use unrealizable::verify as verify_counter_strategy;

/// Say why a specification is unrealizable, or what is suspect about a realizable one
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  synth explain robots/elevator
  synth explain door.spectra --play
  synth explain door.spectra --all-cores --timeout 30
  synth explain door.spectra --core-only --search ddmin --core-heuristics sets --stats")]
pub(crate) struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// Choose the outputs yourself, step by step, against the environment's winning strategy
    #[arg(long, conflicts_with_all = ["json", "core_only"])]
    play: bool,
    /// List the other cores too, as many as the time limit allows
    #[arg(long)]
    all_cores: bool,
    /// Let each analysis run to its end, or to the time limit, and not just for some seconds
    #[arg(long)]
    thorough: bool,
    /// Stop at the verdict and the core
    #[arg(long)]
    core_only: bool,
    #[command(flatten)]
    limits: LimitArgs,
    /// Print the result as JSON
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    search: SearchArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Core search")]
struct SearchArgs {
    /// Take justice, safety and initial guarantees in turn (quick), or all at once (ddmin)
    #[arg(long, value_enum, default_value = "quick")]
    search: Algorithm,
    /// all, none, or some of sets (skip contained sets) and inc (start from earlier games)
    #[arg(long, value_name = "LIST", default_value = "all", value_parser = core_heuristics)]
    core_heuristics: CoreHeuristics,
    /// The game that checks each set of guarantees
    #[arg(long, value_enum, default_value = "gr1")]
    game: Game,
    /// The heuristics of that game, as for `synth check`
    #[arg(long, value_name = "LIST", default_value = "all", value_parser = check::heuristics)]
    heuristics: Heuristics,
    /// Solve that game with no shortcut but those heuristics
    #[arg(long)]
    plain: bool,
    /// Also print how many checks and games the search took
    #[arg(long)]
    stats: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Algorithm {
    Quick,
    Ddmin,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Game {
    Gr1,
    Rabin,
}

#[derive(Clone, Copy)]
struct CoreHeuristics {
    sets: bool,
    inc: bool,
}

fn core_heuristics(list: &str) -> Result<CoreHeuristics, String> {
    let names: Vec<&str> = list.split(',').map(str::trim).collect();
    match names.iter().find(|name| !["all", "none", "sets", "inc"].contains(name)) {
        Some(name) => Err(format!("`{name}` is not all, none, sets or inc")),
        None => {
            let has = |name| names.contains(&name) || names.contains(&"all");
            Ok(CoreHeuristics { sets: has("sets"), inc: has("inc") })
        }
    }
}

impl SearchArgs {
    fn options(&self) -> CoreOptions {
        let mut options = CoreOptions::default();
        options.search = match self.search {
            Algorithm::Quick => Search::Quick,
            Algorithm::Ddmin => Search::Ddmin,
        };
        options.contained_sets = self.core_heuristics.sets;
        options.incremental = self.core_heuristics.inc;
        options.solver.game = match self.game {
            Game::Gr1 => GameKind::Gr1,
            Game::Rabin => GameKind::Rabin,
        };
        options.solver.heuristics = self.heuristics;
        options.solver.plain = self.plain;
        options
    }
}

enum Verdict {
    /// No findings were sought, with `--core-only`.
    Realizable(Option<Findings>),
    Unrealizable(Box<Explanation>),
}

struct Report {
    verdict: Verdict,
    stats: CoreStats,
    /// What the core search took.
    seconds: f64,
}

pub(super) fn run(args: &Args) -> Outcome {
    let project = Project::open(&args.spec, &args.limits)?;
    diagnostics::show(&synth_spec::phrases::suspicions(&project.spec), &project.spec.sources);
    let spec = &*crate::start::to_explain(&project.spec, &args.limits)?;
    let report = args.limits.run(|budget| examine(args, &project, spec, budget))?;
    if args.json {
        terminal::json(&to_json(args, spec, &report));
    } else {
        show(args, spec, &report);
    }
    let Verdict::Unrealizable(explanation) = &report.verdict else {
        if args.play {
            terminal::note(
                "There is no counter-strategy to play against; try `synth sim --interactive`.",
            );
        }
        return Ok(Answer::Yes);
    };
    if args.play && explanation.play.is_some() {
        args.limits.run(|budget| interactive::play(spec, &explanation.core, budget))?;
    } else if args.play {
        terminal::note("There is no counter-strategy to play against.");
    }
    Ok(Answer::No)
}

fn examine(
    args: &Args,
    project: &Project,
    spec: &Spec,
    budget: &Budget,
) -> Result<Report, Failure> {
    let effort = |unbounded| if unbounded { Effort::Unbounded } else { Effort::Bounded };
    let (effort, for_cores) =
        (effort(args.thorough), effort(args.thorough || budget.deadline.is_some()));
    Explainer::run(spec, args.search.options(), budget, |explainer| {
        let start = Instant::now();
        let core = explainer.core();
        let (seconds, stats) = (start.elapsed().as_secs_f64(), explainer.stats());
        let verdict = match core {
            None => Verdict::Realizable((!args.core_only).then(|| explainer.findings(effort))),
            Some(core) => {
                let mut explanation = Explanation::new(core);
                // What is known is said at once, since the cures can take seconds.
                let say = |parts: Vec<String>| {
                    parts.iter().filter(|_| !args.json).for_each(|it| text::say_now(it));
                };
                say(vec![format!(
                    "{BAD}unrealizable{BAD:#}\n\n{}",
                    unrealizable::core_text(spec, &explanation.core)
                )]);
                if !args.core_only {
                    let cures =
                        |it: &Explainer, core: &[_]| project.cures(it, core, effort, budget);
                    explanation.complete(explainer, spec, cures, say, budget)?;
                }
                explanation.cores =
                    args.all_cores.then(|| explainer.all_cores(&explanation.core, for_cores));
                Verdict::Unrealizable(Box::new(explanation))
            }
        };
        Ok(Report { verdict, stats, seconds })
    })?
}

fn to_json(args: &Args, spec: &Spec, report: &Report) -> Value {
    let mut result = match &report.verdict {
        Verdict::Realizable(found) => {
            findings::to_json(spec, found.as_ref().unwrap_or(&Findings::default()))
        }
        Verdict::Unrealizable(explanation) => explanation.to_json(spec),
    };
    let realizable = matches!(report.verdict, Verdict::Realizable(_));
    result["verdict"] = json!(if realizable { "realizable" } else { "unrealizable" });
    result["realizable"] = json!(realizable);
    if args.search.stats {
        result["stats"] = json!(report.stats);
        result["stats"]["seconds"] = json!(report.seconds);
    }
    result
}

fn show(args: &Args, spec: &Spec, report: &Report) {
    match &report.verdict {
        Verdict::Realizable(found) => {
            terminal::say(format_args!("{GOOD}realizable{GOOD:#}"));
            found.iter().for_each(|found| terminal::say(findings::text(spec, found)));
        }
        Verdict::Unrealizable(explanation) => {
            explanation.conclusion(spec).iter().for_each(terminal::say);
            if explanation.play.is_some() && !args.play && !args.all_cores {
                let hint =
                    "--play lets you try your own outputs; --all-cores looks for other conflicts.";
                terminal::note(format_args!("\n{DIM}{hint}{DIM:#}"));
            }
        }
    }
    if args.search.stats {
        let CoreStats { checks, contained, reused, games, .. } = report.stats;
        terminal::say(format_args!(
            "\nchecks: {checks}\nanswered by contained sets: {contained}\n\
             answered by earlier games: {reused}\ngames solved: {games}"
        ));
    }
}

/// For an unrealizable specification: prints a core, unless `quiet`, and returns it as JSON. A limit
/// that ends the search leaves the verdict standing, and the core null.
pub(super) fn show_core(spec: &Spec, limits: &LimitArgs, quiet: bool) -> Value {
    let core = limits.run(|budget| synth_engine::explain::core(spec, budget));
    match core {
        Ok(Some(core)) => {
            if !quiet {
                terminal::say(format_args!("\n{}", unrealizable::core_text(spec, &core)));
                let hint = match core.iter().any(|&id| spec.task(id).is_some()) {
                    true => "`synth explain` shows where a task gets stuck, and what would help.",
                    false => "`synth explain` shows how the environment wins, and what would help.",
                };
                terminal::note(format_args!("\n{DIM}{hint}{DIM:#}"));
            }
            text::mentions_json(spec, &core)
        }
        Ok(None) => Value::Null,
        Err(limit) => {
            diagnostics::warn(format_args!("{limit} before a core was found"));
            Value::Null
        }
    }
}
