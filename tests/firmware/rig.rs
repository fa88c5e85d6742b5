//! A stand-in sysfs of plain files, and both runtimes played against a script of changes to it.

use std::os::unix::fs::symlink;

use crate::common::{Folder, Ran};
use crate::tools::{c_files, call, compile, fixture, micropython, project};

pub(crate) const BUTTONS: &str = "dev/input/by-path/platform-gpio_keys-event";

/// Lays out devices such as `A=l-motor 1=touch`. Each is also reached by its port, as `A/command`.
pub(crate) fn plug_in(folder: &Folder, devices: &str) {
    for (port, driver) in devices.split_whitespace().filter_map(|word| word.split_once('=')) {
        let (class, direction, files) = match driver.ends_with("motor") {
            true => (
                "tacho-motor",
                "out",
                "position speed state command speed_sp time_sp position_sp duty_cycle_sp stop_action",
            ),
            false => ("lego-sensor", "in", "mode value0"),
        };
        let device = format!("sys/class/{class}/{port}");
        files.split(' ').for_each(|file| folder.write(&format!("{device}/{file}"), "0\n"));
        folder.write(&format!("{device}/address"), format!("ev3-ports:{direction}{port}\n"));
        folder.write(&format!("{device}/driver_name"), format!("lego-ev3-{driver}\n"));
        folder.write(&format!("{device}/max_speed"), "1050\n");
        let _ = symlink(&device, folder.path(port));
    }
    for led in ["led0:green", "led0:red", "led1:green", "led1:red"] {
        for (file, value) in
            [("trigger", "heartbeat"), ("max_brightness", "255"), ("brightness", "0")]
        {
            folder.write(&format!("sys/class/leds/{led}:brick-status/{file}"), value);
        }
    }
    folder.write(BUTTONS, "");
    folder.write("dev/input/by-path/platform-sound-event", "");
}

/// A robot that is built for both bricks, with its ev3dev program compiled for this machine.
pub(crate) struct Rig {
    pub(crate) folder: Folder,
    /// The folder that holds those of the two targets.
    out: String,
    devices: &'static str,
}

/// What one runtime did.
pub(crate) struct Played(pub(crate) Ran);

impl Rig {
    pub(crate) fn new(spec: &str, robot_toml: &str, devices: &'static str) -> Self {
        Self::of(project(spec, robot_toml), devices)
    }

    pub(crate) fn of(folder: Folder, devices: &'static str) -> Self {
        // With no compiler to find, the build leaves the sources.
        let mut build = folder
            .command(crate::common::SYNTH, &["build", ".", "--target=ev3dev", "--target=pybricks"]);
        build.env("PATH", "").env_remove("SYNTH_ARM_CC");
        crate::common::run(build, "").exits(0);
        Self::built(folder, "build", devices)
    }

    /// Takes the programs that are already in `out`.
    pub(crate) fn built(folder: Folder, out: &str, devices: &'static str) -> Self {
        let sources = format!("{out}/ev3dev");
        assert!(!c_files(&folder, &sources).is_empty());
        let wrapped =
            ["clock_gettime", "clock_nanosleep", "opendir", "open64", "pread64", "pwrite64"];
        let wraps = format!("-Wl,--wrap={}", wrapped.join(",--wrap="));
        let flags = [
            &wraps,
            &fixture("scripted_brick.c"),
            "-fsanitize=undefined",
            "-fno-sanitize-recover=all",
        ];
        compile(&folder, "cc", &sources, &flags);
        Self { folder, out: out.into(), devices }
    }

    /// `script` is `TIME FILE VALUE` entries between commas. The time `init` is before the program starts.
    fn set(&self, script: &str) {
        plug_in(&self.folder, self.devices);
        let mut lines = String::new();
        for entry in script.split(',').map(str::trim) {
            match entry.strip_prefix("init ").and_then(|rest| rest.split_once(' ')) {
                Some((file, value)) => self.folder.write(file, value),
                None => lines += &format!("{entry}\n"),
            }
        }
        self.folder.write("script", lines);
    }

    pub(crate) fn ev3dev(&self, script: &str) -> Played {
        self.set(script);
        Played(call(&self.folder, self.folder.path("program"), &["--trace", "-"]))
    }

    pub(crate) fn pybricks(&self, version: &str, script: &str) -> Played {
        self.set(script);
        Played(micropython(&self.folder, &format!("{}/pybricks", self.out), version))
    }

    /// Plays on ev3dev, Pybricks 2 and Pybricks 4, which must give one trace and one outcome. The
    /// first two exit with this status; Pybricks 4 has none.
    #[track_caller]
    pub(crate) fn all(&self, script: &str, code: i32) -> [Played; 3] {
        let all = [self.ev3dev(script), self.pybricks("2", script), self.pybricks("4", script)];
        let mut codes = [code, code, 0].into_iter();
        let all = all.map(|played| Played(played.0.exits(codes.next().unwrap())));
        let outcome = match code {
            0 => "stopped",
            1 => "violation",
            _ => "device",
        };
        all.iter().for_each(|played| assert_eq!(played.outcome(), outcome));
        all[1..].iter().for_each(|played| assert_eq!(all[0].trace(), played.trace()));
        all
    }
}

impl Played {
    pub(crate) fn trace(&self) -> Vec<&str> {
        self.0.out.lines().filter(|line| line.starts_with('@') || *line == "# restart").collect()
    }

    /// The word on the last line that the program printed.
    #[track_caller]
    pub(crate) fn outcome(&self) -> &str {
        let Ran { out, err, .. } = &self.0;
        let last = err.lines().last().or(out.lines().last()).unwrap_or("");
        let word = last.trim_start_matches("# ").strip_prefix("outcome: ");
        word.unwrap_or_else(|| panic!("no outcome at the end of:\n{out}\n{err}"))
    }

    /// The values of one variable, step by step.
    pub(crate) fn values(&self, name: &str) -> String {
        let words = self.trace().into_iter().flat_map(str::split_whitespace);
        Vec::from_iter(words.filter_map(|word| word.strip_prefix(name)?.strip_prefix('=')))
            .join(" ")
    }

    /// The logged `TIME DEVICE/WHAT ARGUMENTS` that contain `part`, from the first tick on.
    pub(crate) fn commands(&self, part: &str) -> Vec<&str> {
        let commands = self.0.out.lines().filter_map(|line| line.strip_prefix("> "));
        commands.filter(|line| !line.starts_with('-') && line.contains(part)).collect()
    }

    /// When a motor was last told anything, if that was to stop.
    pub(crate) fn stopped_at(&self, port: &str) -> Option<u32> {
        let (time, last) = self.commands(&format!(" {port}/")).pop()?.split_once(' ')?;
        ["stop", "brake", "hold"]
            .iter()
            .any(|word| last.ends_with(word))
            .then(|| time.parse().unwrap())
    }

    #[track_caller]
    pub(crate) fn says(&self, message: &str) {
        let Ran { out, err, .. } = &self.0;
        assert!(out.contains(message) || err.contains(message), "no `{message}` in:\n{out}\n{err}");
    }
}
