//! `synth flash`.

mod ending;
mod pybricksdev;
mod ssh;
mod upload;

use std::path::{Path, PathBuf};

use serde_json::json;
use synth_controller::Controller;
use synth_wiring::{Hub, Robot, Target};

use self::ending::Ending;
use self::ssh::{Host, RemoteName, Session};
use self::upload::Upload;
use super::build::{Job, target_parser};
use crate::diagnostics;
use crate::firmware::{self, CONTROLLER_FILE, Compiler, is_brick};
use crate::limits::LimitArgs;
use crate::outcome::{Answer, Failure, Outcome};
use crate::project::{Project, SpecArgs};
use crate::shell;
use crate::terminal::{self, GOOD, count};

/// Build if needed, put the program on a brick, and optionally run it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  synth flash robots/elevator --host robot@192.168.0.5 --probe
  synth flash robots/elevator --host robot@192.168.0.5 --run
  synth flash robots/elevator --upload \"pybricksdev run usb {no-start} {file}\"")]
pub(crate) struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// A brick that runs ev3dev or Pybricks 2.0 [default: $SYNTH_HOST, or robot.toml's]
    #[arg(long, value_name = "USER@HOST")]
    host: Option<String>,
    /// The command that uploads to Pybricks 4 [default: $SYNTH_UPLOAD, or robot.toml's]
    #[arg(long, value_name = "COMMAND", conflicts_with = "host")]
    upload: Option<String>,
    /// Which program [default: the first of these among robot.toml's targets, or ev3dev]
    #[arg(long, value_parser = target_parser(is_brick))]
    target: Option<Target>,
    /// Start the program and show what it prints. Ctrl-C stops the robot
    #[arg(long)]
    run: bool,
    /// Run a program that moves no motor, and shows the ports, the inputs and the time of a tick
    #[arg(long, conflicts_with = "run")]
    probe: bool,
    /// Build, and say what would be uploaded, but leave the brick alone
    #[arg(long)]
    dry_run: bool,
    /// Flash firmware that was built with --no-verify
    #[arg(long)]
    force: bool,
    /// The build's folder [default: build, beside the specification]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
    /// Print the result as JSON
    #[arg(long)]
    pub(super) json: bool,
}

impl Args {
    /// Whether the program is started once it is there.
    fn runs(&self) -> bool {
        self.run || self.probe
    }
}

/// How a program gets to a hub that came after the EV3, unless the user says otherwise.
const OVER_BLUETOOTH: &str = "pybricksdev run ble {no-start} {file}";

/// How the program gets to the brick.
enum Route {
    Ssh(Host),
    Command(Vec<String>),
    /// A dry run needs no brick.
    Unnamed,
}

pub(super) fn run(args: &Args) -> Outcome {
    let project = Project::open(&args.spec, &args.limits)?;
    let robot = project.robot()?.ok_or_else(|| {
        Failure::input(
            "there is no robot.toml beside the specification, so there is nothing to flash",
        )
        .with_help("`synth new DIR` makes an example")
    })?;
    let listed = robot.targets.iter().copied().find(|&target| is_brick(target));
    let implied = (args.upload.is_some() || robot.hub != Hub::Ev3).then_some(Target::Pybricks);
    let target = args.target.or(implied).or(listed).unwrap_or(Target::Ev3dev);
    let route = route(args, robot, target)?;
    let out = args.out.clone().unwrap_or_else(|| project.default_out());
    let job = Job {
        project: &project,
        targets: &[target],
        out: &out,
        limits: &args.limits,
        warnings: Default::default(),
        verify: args.probe || must_verify(args, &project, &out)?,
        probe: args.probe,
        json: args.json,
    };
    let Some(built) = job.run()? else { return Ok(Answer::No) };
    let (file, program) = built.emitted.program(target).ok_or_else(|| {
        Failure::tool("the ev3dev program needs an ARM compiler")
            .with_help(format!("{}; `--target pybricks` needs none", Compiler::CURE))
    })?;
    if !built.verified {
        diagnostics::warn("this firmware is unverified");
    }

    let mut result = json!({
        "target": target.word(),
        "file": file.to_string_lossy(),
        "bytes": program.len(),
        "sha256": firmware::sha256(program),
        "verified": built.verified,
        "uploaded": !args.dry_run,
    });
    let what = format!("{} ({})", file.display(), count(program.len(), "byte"));
    let ending = match route {
        Route::Ssh(host) => {
            let name = remote_name(&project, target, args.probe);
            (result["host"], result["path"]) = (json!(host.0), json!(name.path()));
            let session =
                Session { host: &host, name: &name, program, run: args.runs(), json: args.json };
            over_ssh(args, &session, &format!("{what} to {}, as ~/{}", host.0, name.path()))?
        }
        Route::Command(words) => {
            let upload = Upload::new(&words, &file, args.runs());
            result["command"] = json!(upload.words());
            by_command(args, robot, &upload, &what)?
        }
        Route::Unnamed => {
            report(args, &format!("{what}, once a brick is named with --host or --upload"));
            None
        }
    };
    let answer = ending.map_or(Ok(Answer::Yes), Ending::outcome)?;
    if args.json {
        result["outcome"] = json!(ending.map(Ending::word));
        terminal::json(&result);
    }
    Ok(answer)
}

fn route(args: &Args, robot: &Robot, target: Target) -> Result<Route, Failure> {
    let variable = |name| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
    let split = |command: String| {
        let (program, rest) = shell::program_of(&command);
        let words = [program].into_iter().chain(rest.split_whitespace());
        Vec::from_iter(words.filter(|word| !word.is_empty()).map(str::to_owned))
    };
    let upload = args.upload.clone().or_else(|| variable("SYNTH_UPLOAD")).map(split);
    let upload = upload.or_else(|| robot.flash.upload.clone()).filter(|words| !words.is_empty());
    let host =
        args.host.clone().or_else(|| variable("SYNTH_HOST")).or_else(|| robot.flash.host.clone());
    if robot.hub != Hub::Ev3 && args.upload.is_none() {
        if args.host.is_some() {
            let message = format!("{} cannot be reached over ssh", robot.hub.devices().title);
            return Err(Failure::input(message).with_help("leave out `--host` to use Bluetooth"));
        }
        return Ok(Route::Command(upload.unwrap_or_else(|| split(OVER_BLUETOOTH.into()))));
    }
    match (upload, host) {
        (Some(words), _) if target == Target::Pybricks && args.host.is_none() => Ok(Route::Command(words)),
        _ if args.upload.is_some() => {
            Err(Failure::input("`--upload` needs a command, and the pybricks target"))
        }
        (_, Some(host)) => Host::parse(&host).map(Route::Ssh),
        (_, None) if args.dry_run => Ok(Route::Unnamed),
        (_, None) => Err(Failure::input("no brick is named").with_help(
            "give `--host robot@ADDRESS`, or set SYNTH_HOST, or `host` under [flash] in robot.toml; \
             for Pybricks 4, give `--upload COMMAND`",
        )),
    }
}

/// A controller that was built unverified is flashed only by force, and then as it is.
fn must_verify(args: &Args, project: &Project, out: &Path) -> Result<bool, Failure> {
    let text = std::fs::read_to_string(out.join(CONTROLLER_FILE)).unwrap_or_default();
    let stored = Controller::from_json(&text).map(|controller| controller.origin);
    let unverified =
        stored.is_ok_and(|origin| origin.hash == project.spec.hash && !origin.verified);
    if unverified && !args.force {
        return Err(Failure::input(format!("the firmware in {} is unverified", out.display()))
            .with_help("run `synth build` without `--no-verify`, or flash with `--force`"));
    }
    Ok(!unverified)
}

/// The program is called after the robot's folder.
fn remote_name(project: &Project, target: Target, probe: bool) -> RemoteName {
    let folder = Path::new(".").join(project.folder()).canonicalize().unwrap_or_default();
    let stem = folder.file_name().map_or("robot".into(), |name| name.to_string_lossy());
    let extension = if target == Target::Pybricks { ".py" } else { "" };
    RemoteName::new(&stem, &format!("{}{extension}", if probe { "-probe" } else { "" }))
}

fn report(args: &Args, what: &str) {
    let verb = if args.dry_run { "would flash" } else { "flashed" };
    let line = format_args!("{GOOD}{verb}{GOOD:#} {what}");
    if args.runs() && !args.dry_run {
        // Standard output is then the robot's, and may be a trace.
        terminal::note(line);
    } else if !args.json {
        terminal::say(line);
    }
}

fn over_ssh(args: &Args, session: &Session, what: &str) -> Result<Option<Ending>, Failure> {
    if args.dry_run {
        report(args, &format!("{what}{}", if args.runs() { ", and run it" } else { "" }));
        return Ok(None);
    }
    session.carry_out(|| {
        report(args, what);
        if args.runs() {
            terminal::note(if args.probe {
                "probing; no motor moves, and Ctrl-C ends it"
            } else {
                "running; Ctrl-C stops the robot"
            });
        }
    })
}

fn by_command(
    args: &Args,
    robot: &Robot,
    upload: &Upload,
    what: &str,
) -> Result<Option<Ending>, Failure> {
    let words = format!("{:?}", upload.words());
    if args.dry_run {
        report(args, &format!("{what} with {words}"));
        return Ok(None);
    }
    terminal::note(format_args!("running {words}"));
    if !args.runs() {
        upload.carry_out(args.json)?;
        report(args, what);
        return Ok(None);
    }
    let stop_button = robot.stop_button.describe(robot.hub);
    if args.probe {
        let ends = if upload.can_stop() { "Ctrl-C".into() } else { stop_button.to_string() };
        terminal::note(format_args!("probing; no motor moves, and {ends} ends it"));
        terminal::note("the probe replaces the robot's program there, so flash again afterwards");
    } else if upload.can_stop() {
        terminal::note(format_args!("Ctrl-C stops the robot, and so does {stop_button}"));
    } else {
        diagnostics::warn(format_args!(
            "with this uploader, only {stop_button} stops the robot; Ctrl-C just disconnects"
        ));
    }
    let ending = upload.run(args.json, robot.trace && !args.probe)?;
    if ending.is_none() {
        report(args, what);
        diagnostics::warn(
            "the uploader passed on nothing that the program said, so its outcome is unknown",
        );
    }
    Ok(ending)
}
