//! `flash`, against a real sshd on loopback.

use std::io::{self, BufRead, BufReader, Read};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::time::{Duration, Instant};

use crate::common::{Folder, Ran, repo, run};
use crate::rig::{Rig, plug_in};
use crate::tools::{FAN, FAN_TOML, call, fixture, venv};

/// A folder name that a shell would make much of.
const ROBOT: &str = "my 'fan' $(touch x)";
const UPLOADED: &str = "home/synth/my__fan____touch_x_";

/// Redirects as Pybricks 2.0 does, and then does what the test has put in `behaviour`.
const INTERPRETER: &str = r#"#!/bin/bash
[[ -v PYBRICKS_NO_REDIRECT_STDOUT ]] || exec >&2
source ~/behaviour
"#;

/// Runs until it is told to stop.
const WHIRRS: &str = r#"
stop() { touch ~/"stopped-$1"; echo '# outcome: stopped'; exit; }
trap 'stop SIGTERM' TERM
trap '[[ -e ~/deaf ]] || stop SIGINT' INT
echo whirr
for _ in {1..600}; do sleep 0.1; done
"#;

/// An sshd whose home is a scratch folder, and an `ssh` that knows it as `brick`.
struct Brick {
    folder: Folder,
    link: Arc<Link>,
}

struct Link {
    connections: AtomicU64,
    /// How many bytes of a connection reach the brick before it drops.
    capacity: AtomicU64,
}

fn script(folder: &Folder, path: &str, text: &str) {
    folder.write(path, text);
    std::fs::set_permissions(folder.path(path), PermissionsExt::from_mode(0o755)).unwrap();
}

fn serve(stream: &TcpStream, config: &Path, capacity: u64) -> io::Result<()> {
    let mut sshd = Command::new("/usr/sbin/sshd");
    let mut sshd =
        sshd.args(["-i", "-f"]).arg(config).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut to, mut from) = (sshd.stdin.take().unwrap(), sshd.stdout.take().unwrap());
    // With io::copy, a splice would hold the pipe while it waits.
    let pump = |from: &mut dyn Read, to: &mut dyn io::Write| io::copy(from, to);
    std::thread::scope(|scope| {
        scope.spawn(|| pump(&mut from, &mut &*stream));
        let _ = pump(&mut stream.take(capacity), &mut to);
        let _ = stream.shutdown(Shutdown::Both);
        drop(to);
    });
    sshd.wait().map(drop)
}

impl Brick {
    fn new() -> Self {
        let folder = Folder::new();
        folder.write(&format!("{ROBOT}/fan.spectra"), FAN);
        folder.write(&format!("{ROBOT}/robot.toml"), FAN_TOML);
        for key in ["host", "id"] {
            call(&folder, "ssh-keygen", &["-q", "-t", "ed25519", "-N", "", "-f", key]).exits(0);
        }
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (root, port) =
            (folder.path("").display().to_string(), listener.local_addr().unwrap().port());
        let server = format!(
            "HostKey {root}host\nAuthorizedKeysFile {root}id.pub\nStrictModes no\nUsePAM no\n\
             PasswordAuthentication no\nSetEnv PATH={root}brick:/usr/bin:/bin HOME={root}home\n"
        );
        folder.write("sshd_config", server);
        let client = format!(
            "HostName 127.0.0.1\nPort {port}\nIdentityFile {root}id\nIdentitiesOnly yes\nIdentityAgent none\n\
             BatchMode yes\nUserKnownHostsFile {root}known\nStrictHostKeyChecking accept-new\nLogLevel ERROR\n"
        );
        folder.write("ssh_config", client);
        script(
            &folder,
            "bin/ssh",
            &format!("#!/bin/sh\nexec /usr/bin/ssh -F {root}ssh_config \"$@\"\n"),
        );
        for tool in ["brick/brickrun", "brick/conrun-kill"] {
            script(&folder, tool, include_str!("fixtures/brickrun.py"));
        }
        script(&folder, "brick/pybricks-micropython", INTERPRETER);
        folder.write("home/behaviour", WHIRRS);
        symlink(venv("python").canonicalize().unwrap(), folder.path("brick/python3")).unwrap();

        let link = Arc::new(Link { connections: 0.into(), capacity: u64::MAX.into() });
        let (shared, config) = (Arc::clone(&link), folder.path("sshd_config"));
        std::thread::spawn(move || {
            for stream in listener.incoming() {
                shared.connections.fetch_add(1, SeqCst);
                serve(&stream.unwrap(), &config, shared.capacity.load(SeqCst)).unwrap();
            }
        });
        Self { folder, link }
    }

    fn command(&self, args: &[&str]) -> Command {
        let mut command = self.folder.interruptible(&[&["flash", ROBOT], args].concat());
        let path =
            format!("{}:{}", self.folder.path("bin").display(), std::env::var("PATH").unwrap());
        command.env("PATH", path).env_remove("SYNTH_HOST").env_remove("SYNTH_UPLOAD");
        command
    }

    fn flash(&self, args: &[&str]) -> Ran {
        run(self.command(args), "")
    }

    fn flash_python(&self, args: &[&str]) -> Ran {
        self.flash(&[&["--target=pybricks", "--host=brick"], args].concat())
    }

    fn bytes(&self, path: &str) -> Vec<u8> {
        std::fs::read(self.folder.path(path)).unwrap()
    }

    #[track_caller]
    fn until(&self, holds: impl Fn() -> bool) {
        let deadline = Instant::now() + Duration::from_secs(20);
        while !holds() {
            assert!(Instant::now() < deadline, "waited in vain");
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}

#[test]
fn a_program_arrives_whole_or_the_old_one_stays() {
    let brick = Brick::new();
    let result = brick.flash(&["--host", "brick", "--json"]).exits(0).json();
    assert_eq!(format!("home/{}", result["path"].as_str().unwrap()), UPLOADED);
    let old = brick.bytes(UPLOADED);
    assert!(old == brick.bytes(&format!("{ROBOT}/build/ev3dev/robot")));
    assert_ne!(brick.folder.path(UPLOADED).metadata().unwrap().permissions().mode() & 0o100, 0);
    assert_eq!(brick.link.connections.load(SeqCst), 1);
    assert!(!brick.folder.path("home/log").exists());

    brick.folder.write(&format!("{ROBOT}/robot.toml"), FAN_TOML.replace("300", "301"));
    brick.link.capacity.store(old.len() as u64 / 2, SeqCst);
    assert!(brick.flash(&["--host", "brick"]).exits(4).err.contains("the link dropped"));
    brick.until(|| brick.folder.path("home/synth").read_dir().unwrap().count() == 1);
    assert!(brick.bytes(UPLOADED) == old);

    brick.link.capacity.store(u64::MAX, SeqCst);
    script(&brick.folder, "brick/head", "#!/bin/sh\n/usr/bin/head \"$@\" | tr a b\n");
    assert!(brick.flash(&["--host", "brick"]).exits(4).err.contains("damaged"));
    assert!(brick.bytes(UPLOADED) == old);

    std::fs::remove_file(brick.folder.path("brick/head")).unwrap();
    brick.flash(&["--host", "brick"]).exits(0);
    assert!(brick.bytes(UPLOADED) != old);
}

#[test]
fn run_goes_through_brickrun_and_ctrl_c_or_silence_stops_the_robot() {
    let brick = Brick::new();
    for (signal, stopped) in [("INT", "home/stopped-SIGINT"), ("STOP", "home/stopped-SIGTERM")] {
        let mut command = brick.command(&["--target=pybricks", "--host=brick", "--run"]);
        let mut flash =
            command.stdout(Stdio::piped()).stderr(Stdio::null()).process_group(0).spawn().unwrap();
        let mut lines = BufReader::new(flash.stdout.take().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap() == "whirr"));
        assert!(!brick.folder.path(stopped).exists());
        let send = |name: &str| {
            call(&brick.folder, "bash", &["-c", &format!("kill -{name} -- -{}", flash.id())])
        };
        send(signal).exits(0);
        brick.until(|| brick.folder.path(stopped).exists());
        brick.until(|| !brick.folder.path("home/running").exists());
        brick.folder.write("home/deaf", "");
        send("KILL");
        flash.wait().unwrap();
    }
    assert!(brick.folder.read("home/log").contains(&format!("{UPLOADED}.py\n")));
    assert_eq!(brick.link.connections.load(SeqCst), 2);
}

#[test]
fn the_status_comes_from_the_last_line_where_brickruns_would_mislead() {
    let brick = Brick::new();
    let ends = |behaviour: &str| {
        brick.folder.write("home/behaviour", behaviour);
        brick.flash_python(&["--run", "--json"])
    };
    assert_eq!(ends("echo '# outcome: violation'; exit 1").exits(1).json()["outcome"], "violation");
    assert!(ends("echo outcome: device >&2; exit 4").exits(4).err.contains("a motor or a sensor"));
    // The back button, with the ev3dev program's guard and without.
    for behaviour in ["echo outcome: killed >&2; kill -KILL $$", "kill -KILL $$"] {
        assert_eq!(ends(behaviour).exits(0).json()["outcome"], "stopped");
    }
    // The guard speaks only after the program has died.
    let hang = "(sleep 0.5; echo outcome: hang >&2) & kill -KILL $$";
    assert!(ends(hang).exits(4).err.contains("the program hung"));
    for crash in
        ["echo outcome: killed >&2; kill -SEGV $$", "echo '# outcome: crash'; exit 1", "exit 1"]
    {
        assert!(ends(crash).exits(4).err.contains("crashed"), "{crash}");
    }
    std::fs::remove_file(brick.folder.path("brick/brickrun")).unwrap();
    assert!(brick.flash_python(&["--run"]).exits(4).err.contains("has no brickrun"));
}

#[test]
fn a_run_starts_only_after_the_last_programs_brickrun_has_reset_the_motors() {
    let brick = Brick::new();
    let mut old = brick.folder.command(brick.folder.path("brick/brickrun"), &["--", "sleep", "60"]);
    let mut old = old.env("HOME", brick.folder.path("home")).stderr(Stdio::null()).spawn().unwrap();
    brick.until(|| brick.folder.path("home/running").exists());
    brick.folder.write("home/behaviour", "echo '# outcome: stopped'");
    brick.flash_python(&["--run"]).exits(0);
    old.wait().unwrap();
    let log = brick.folder.read("home/log");
    let order = Vec::from_iter(log.lines().filter_map(|line| line.split(' ').next()));
    assert_eq!(order, ["start", "reset", "start", "reset"]);
}

#[test]
fn the_trace_of_pybricks_2_reaches_standard_output_and_replays() {
    let brick = Brick::new();
    plug_in(&brick.folder, "A=l-motor 1=touch");
    brick.folder.write("script", "30 1/value0 1\n90 end .\n");
    let (root, python) = (brick.folder.path(""), venv("micropython"));
    let behaviour = format!(
        "cd '{}'; cp \"$1\" main.py; MICROPYPATH=. '{}' '{}' 2 | grep -v '^>'",
        root.display(),
        python.display(),
        fixture("scripted_brick.py")
    );
    brick.folder.write("home/behaviour", behaviour);
    let ran = brick.flash_python(&["--run"]).exits(0);
    assert!(ran.out.contains("@40 on=true -> spin=true") && ran.err.contains("stopped: signal"));
    brick.folder.write("run.trace", ran.out);
    brick.folder.synth(&["sim", ROBOT, "--replay", "run.trace"]).exits(0);
}

#[test]
fn unverified_firmware_needs_force_and_a_dry_run_touches_nothing() {
    let brick = Brick::new();
    brick.folder.synth(&["build", ROBOT, "--target=pybricks", "--no-verify"]).exits(0);
    assert!(brick.flash_python(&[]).exits(2).err.contains("--force"));
    assert!(
        brick
            .flash_python(&["--force", "--dry-run", "--run"])
            .exits(0)
            .out
            .starts_with("would flash")
    );
    assert_eq!(brick.link.connections.load(SeqCst), 0);
    assert_eq!(brick.flash_python(&["--force", "--json"]).exits(0).json()["verified"], false);
}

#[test]
fn the_host_comes_from_the_flag_the_environment_or_robot_toml_and_is_never_syntax() {
    let brick = Brick::new();
    assert!(brick.flash(&[]).exits(2).err.contains("no brick is named"));
    assert_eq!(
        brick.flash(&["--target=pybricks", "--dry-run", "--json"]).exits(0).json()["uploaded"],
        false
    );
    for host in ["-v", "me@-v", "a b", "a;b", "$(b)", "a@b@c", "", "a\nb", "ssh://-v"] {
        assert!(brick.flash(&[&format!("--host={host}")]).exits(2).err.contains("is not a host"));
    }
    let toml = format!("targets = ['pybricks']\nflash.host = 'me@file'\n{FAN_TOML}");
    brick.folder.write(&format!("{ROBOT}/robot.toml"), toml);
    let host = |variable: &str, args: &[&str]| {
        let mut command = brick.command(&[&["--dry-run", "--json"], args].concat());
        command.env("SYNTH_HOST", variable);
        run(command, "").exits(0).json()["host"].clone()
    };
    assert_eq!(
        [host("", &[]), host("env", &[]), host("env", &["--host=flag"])],
        ["me@file", "env", "flag"]
    );
    assert_eq!(brick.link.connections.load(SeqCst), 0);
}

#[test]
fn an_unreachable_brick_or_a_missing_tool_is_exit_4_with_the_cure() {
    let brick = Brick::new();
    brick.link.capacity.store(0, SeqCst);
    assert!(brick.flash_python(&[]).exits(4).err.contains("check that the brick is on"));
    for (target, cure) in
        [("pybricks", "install openssh-client"), ("ev3dev", "install gcc-arm-linux-gnueabi")]
    {
        let mut command = brick.command(&["--host=brick", "--target", target]);
        command.env("PATH", "");
        assert!(run(command, "").exits(4).err.contains(cure));
    }
    assert!(brick.flash(&["--upload", "./absent"]).exits(4).err.contains("install it"));
    brick.flash(&["--upload", "false"]).exits(4);
}

#[test]
fn pybricks_4_is_flashed_by_the_users_command() {
    let brick = Brick::new();
    script(&brick.folder, "bin/uploader", "#!/bin/sh\nprintf '%s\\n' \"$@\" | tee arguments\n");
    let file = brick.folder.path(ROBOT).canonicalize().unwrap().join("build/pybricks/main.py");
    assert_eq!(
        brick.flash(&["--upload", "uploader run {no-start}", "--json"]).exits(0).json()["uploaded"],
        true
    );
    assert_eq!(brick.folder.read("arguments"), format!("run\n--no-start\n{}\n", file.display()));

    let toml = format!(
        "targets = ['pybricks']\nflash.upload = ['uploader', '{{no-start}}', '--in={{file}}', 'a b']\n{FAN_TOML}"
    );
    brick.folder.write(&format!("{ROBOT}/robot.toml"), toml);
    brick.flash(&["--run"]).exits(0);
    assert_eq!(brick.folder.read("arguments"), format!("--in={}\na b\n", file.display()));
}

#[test]
fn a_later_hub_is_flashed_over_bluetooth() {
    let brick = Brick::new();
    brick.folder.write(&format!("{ROBOT}/robot.toml"), crate::hubs::fan_toml("prime"));
    let uploader = "#!/bin/sh\necho \"$1 $2 $3\" >arguments\necho '# outcome: violation'\n";
    script(&brick.folder, "bin/pybricksdev", uploader);
    brick.flash(&[]).exits(0);
    assert_eq!(brick.folder.read("arguments"), "run ble --no-start\n");
    let ran = brick.flash(&["--run"]).exits(1);
    assert!(ran.err.contains("only the SPIKE Prime hub's centre button stops the robot"));
    assert!(brick.folder.read("arguments").ends_with("build/pybricks/main.py\n"));
    assert!(brick.flash(&["--host=brick"]).exits(2).err.contains("cannot be reached over ssh"));
}

#[test]
fn the_probe_lists_the_ports_shows_the_inputs_and_moves_nothing() {
    let brick = Brick::new();
    let folder = &brick.folder;
    brick.flash_python(&[]).exits(0);
    let program = format!("{UPLOADED}.py");
    let before = brick.bytes(&program);
    folder.write("home/behaviour", "echo '# outcome: stopped'");
    assert!(brick.flash_python(&["--probe"]).exits(0).err.contains("no motor moves"));
    assert!(folder.read("home/log").contains(&format!("{UPLOADED}-probe.py\n")));
    assert!(brick.bytes(&program) == before);
    assert!(brick.bytes(&format!("{ROBOT}/build/pybricks/main.py")) == before);

    brick.flash(&["--probe", "--dry-run"]).exits(0);
    let built = format!("{ROBOT}/build/probe");
    let rig = Rig::built(brick.folder, &built, "A=l-motor C=m-motor 1=touch 4=us");
    let script = "300 1/value0 1, 900 end .";
    let runs = [rig.ev3dev(script), rig.pybricks("2", script), rig.pybricks("4", script)];
    let ports =
        ["port C: lego-ev3-m-motor", "port C: lego-ev3-m-motor", "port 4: ultrasonic sensor"];
    for (run, port) in runs.iter().zip(ports) {
        for line in [port, "port B: nothing", "on = true", "ms of its 20 ms"] {
            run.says(line);
        }
        assert_eq!((run.commands(" A/"), run.outcome()), (vec![], "stopped"));
    }
}

#[test]
fn the_known_uploaders_start_the_robot_only_with_run() {
    let brick = Brick::new();
    let command = |upload: &str, args: &[&str]| {
        let ran = brick.flash(&[&["--dry-run", "--json", "--upload", upload], args].concat());
        let words: Vec<String> =
            serde_json::from_value(ran.exits(0).json()["command"].take()).unwrap();
        Vec::from_iter(words.into_iter().filter(|word| !word.ends_with("main.py"))).join(" ")
    };
    assert_eq!(command("pb run {file}", &[]), "pb download");
    assert_eq!(command("pb run {file}", &["--run"]), "pb run");
    assert_eq!(command("uvx pb download", &["--run"]), "uvx pb run");
    assert_eq!(command("pybricksdev run usb", &[]), "pybricksdev run usb --no-start");
    assert_eq!(command("pybricksdev run usb {no-start}", &[]), "pybricksdev run usb --no-start");
    assert_eq!(command("pybricksdev run usb", &["--run"]), "pybricksdev run usb");
}

#[test]
fn on_pybricks_4_the_last_line_gives_the_status_and_ctrl_c_is_warned_of() {
    let brick = Brick::new();
    brick.folder.write(&format!("{ROBOT}/robot.toml"), format!("trace = true\n{FAN_TOML}"));
    // Like pybricksdev, it succeeds however the program ends.
    let ends = |lines: &str| {
        brick.folder.write("lines", lines);
        script(&brick.folder, "bin/uploader", "#!/bin/sh\necho Searching...\ncat lines\n");
        brick.flash(&["--upload", "uploader", "--run"])
    };
    let trace = "# synth-trace 1\n@0 on=false -> spin=false\n";
    let stopped = format!("{trace}# outcome: stopped\n");
    let ran = ends(&stopped).exits(0);
    assert_eq!(ran.out, stopped);
    let at = |text| ran.err.find(text).unwrap_or_else(|| panic!("no {text} in {}", ran.err));
    assert!(at("only the EV3's back button stops the robot") < at("Searching"));
    ends(&format!("{trace}# outcome: violation\r\n")).exits(1);
    ends("# outcome: device\n").exits(4);
    ends("# outcome: crash\n").exits(4);
    ends("Traceback (most recent call last):\nImportError\n").exits(4);
    assert!(ends(trace).exits(4).err.contains("may still be running"));
    assert!(ends("").exits(0).err.contains("its outcome is unknown"));
}

/// Runs the real pybricksdev against a mock of the link, until the hub notes `event`. Then sends a
/// signal, to the whole process group if `whom` is `-`. Gives the status, the messages and the hub's log.
fn interrupted(
    upload: &str,
    quirk: &str,
    event: &str,
    (signal, whom): (&str, &str),
) -> (Option<i32>, String, String) {
    let brick = Brick::new();
    let (folder, tools) = (&brick.folder, repo("target/tools/uploader/bin"));
    assert!(tools.is_dir(), "run scripts/install-test-tools");
    symlink(tools.join("pybricksdev"), folder.path("bin/pybricksdev")).unwrap();
    script(folder, "bin/python", &format!("#!/bin/sh\nexec '{}/python' \"$@\"\n", tools.display()));
    folder.write("mock/sitecustomize.py", include_str!("fixtures/linked_hub.py"));
    folder.write("questionary.py", "raise ImportError('this is no library')");
    folder.write("quirk", quirk);
    folder.write("log", "");
    let mut command = brick.command(&["--upload", upload, "--run"]);
    command.env("PYTHONPATH", folder.path("mock")).stdout(Stdio::piped()).stderr(Stdio::piped());
    let flash = command.process_group(0).spawn().unwrap();
    brick.until(|| folder.read("log").contains(event));
    call(folder, "bash", &["-c", &format!("kill -{signal} -- {whom}{}", flash.id())]).exits(0);
    // The uploader shares standard error, so this waits for it too.
    let ended = flash.wait_with_output().unwrap();
    let said = String::from_utf8([ended.stdout, ended.stderr].concat()).unwrap();
    (ended.status.code(), said, folder.read("log"))
}

const CTRL_C: (&str, &str) = ("INT", "-");

#[test]
fn ctrl_c_stops_a_robot_that_pybricksdev_started() {
    for (upload, quirk, event, signal) in [
        ("pybricksdev run ble --name Fan", "", "running", CTRL_C),
        ("pybricksdev run usb {no-start} {file}", "", "start", CTRL_C),
        ("python -m pybricksdev run ble", "loading", "running", ("INT", "")),
    ] {
        let (status, said, log) = interrupted(upload, quirk, event, signal);
        assert_eq!((status, &*log), (Some(0), "start\nrunning\nstopped\n"), "{upload}: {said}");
        assert!(said.contains("Ctrl-C stops the robot") && !said.contains("synth: "), "{said}");
        assert_eq!(said.contains("# outcome: stopped"), quirk.is_empty(), "{said}");
    }
}

#[test]
fn the_robot_stops_when_flash_is_killed_and_never_starts_after_ctrl_c() {
    let (_, said, log) = interrupted("pybricksdev run usb", "", "running", ("KILL", ""));
    assert!(log.ends_with("stopped\n"), "{said}");
    let (status, said, log) = interrupted("pybricksdev run ble", "slow", "loading", CTRL_C);
    assert!(status == Some(4) && said.contains("before the program was started"), "{said}");
    assert!(!log.contains("start"));
}

#[test]
fn a_stop_that_the_hub_does_not_confirm_is_an_error() {
    std::thread::scope(|scope| {
        for (link, quirk) in [("ble", "deaf"), ("ble", "gone"), ("usb", "gone")] {
            scope.spawn(move || {
                let upload = format!("pybricksdev run {link}");
                let (status, said, _) = interrupted(&upload, quirk, "running", CTRL_C);
                assert!(status == Some(4) && said.contains("may still be running"), "{said}");
            });
        }
    });
}
