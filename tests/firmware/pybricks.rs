//! The Pybricks program against both versions' own tools and limits.

use crate::common::{Folder, repo};
use crate::tools::{ROBOTS, call, fixture, micropython, project, venv};

/// Compiles with MicroPython 1.11, on which Pybricks 2.0 is built.
pub(crate) fn compiled_size(folder: &Folder, program: &str) -> u64 {
    let found =
        call(folder, venv("python"), &["-c", "import mpy_cross; print(mpy_cross.mpy_cross)"]);
    call(folder, found.exits(0).out.trim(), &[program, "-o", "compiled.mpy"]).exits(0);
    folder.path("compiled.mpy").metadata().unwrap().len()
}

/// Compiles each program for Pybricks 2.0, and type-checks them all against both versions' stubs.
pub(crate) fn pass_the_official_tools(folder: &Folder, programs: &[String]) {
    assert!(programs.iter().all(|program| compiled_size(folder, program) < 192 * 1024));
    pass_mypy(folder, &["venv", "pybricks2"], programs);
}

/// Type-checks the programs against the official stubs in each of these environments.
pub(crate) fn pass_mypy(folder: &Folder, environments: &[&str], programs: &[String]) {
    for stubs in environments {
        let python = repo("target/tools").join(stubs).join("bin/python");
        let mut mypy =
            folder.command(venv("mypy"), &["--check-untyped-defs", "--python-executable"]);
        mypy.arg(python)
            .arg("--cache-dir")
            .arg(repo(&format!("target/tools/{stubs}-cache")))
            .args(programs);
        crate::common::run(mypy, "").exits(0);
    }
}

#[test]
fn the_six_robots_build_for_both_bricks() {
    let folder = Folder::new();
    let programs = ROBOTS.map(|robot| {
        let path = repo("robots").join(robot);
        let built = folder.synth(&[
            "build",
            path.to_str().unwrap(),
            "--target=ev3dev",
            "--target=pybricks",
            "--out",
            robot,
        ]);
        assert_eq!(built.exits(0).err, "", "{robot} builds without a warning");
        assert!(folder.path(robot).join("ev3dev/robot").is_file());
        let program = folder.read(&format!("{robot}/pybricks/main.py"));
        assert!(program.starts_with("#!/usr/bin/env pybricks-micropython\n"));
        folder.write(&format!("{robot}.py"), program);
        format!("{robot}.py")
    });
    pass_the_official_tools(&folder, &programs);
}

#[test]
fn an_integer_past_31_bits_is_refused() {
    let toml = "version = 1\ninputs.far.read = 'timer_ms'";
    let build = |high: u32| {
        project(&format!("env Int(0..{high}) far;"), toml).synth(&[
            "build",
            ".",
            "--target=pybricks",
        ])
    };
    build((1 << 30) - 1).exits(0);
    assert!(build(1 << 30).exits(2).err.contains("`far` goes up to 1073741824"));
}

#[test]
fn no_intermediate_value_passes_31_bits() {
    let spec = "env Int(0..1073741823) far; env Int(0..1073741823) coarse; env boolean high; env Int(0..9) wrapped;
        sys Int(1..1073741823) top; gar alw high <-> top = 1073741823;";
    let toml = "version = 1
        inputs.far = { hook = 'wild', hysteresis = 1000000 }
        inputs.coarse = { hook = 'wild', per = 1000000, hysteresis = 1000000 }
        inputs.high = { hook = 'wild', above = 0, hysteresis = 1000000 }
        inputs.wrapped = { hook = 'wild', modulo = 1000000000 }
        outputs.top = { safe = 1, otherwise = [] }";
    let folder = project(spec, toml);
    folder.write("script", "90 end .\n");
    let run = |extreme: &str| {
        let hooks = format!(
            "WILD = ([{extreme}] * 8 + [-{extreme}] * 4) * 2\ndef hook_wild(): return WILD.pop(0)\n"
        );
        folder.write("hooks.py", hooks);
        folder.synth(&["build", ".", "--target=pybricks", "--out=."]).exits(0);
        folder.write("main.py", folder.read("pybricks/main.py"));
        call(&folder, venv("python"), &[&fixture("small_integers.py"), "main.py"]).exits(0);
        micropython(&folder, ".", "4")
    };
    let trace = run("1073741823").exits(0).out;
    assert!(trace.contains("far=1000000000 coarse=1000 high=true wrapped=0 -> top=1073741823"));
    assert!(trace.contains("far=0 coarse=0 high=false"));
    let ran = run("(1073741823 + 1)");
    assert!((ran.out + &ran.err).contains("too large for Pybricks 4"));
}

/// Builds a robot's program and its probe, and gives both for Pybricks.
pub(crate) fn programs(robot: &Folder) -> [String; 2] {
    robot.synth(&["build", ".", "--target=pybricks"]).exits(0);
    robot.synth(&["flash", ".", "--target=pybricks", "--probe", "--dry-run"]).exits(0);
    ["build", "build/probe"].map(|folder| robot.read(&format!("{folder}/pybricks/main.py")))
}

/// Writes a robot's [`programs`] into `all`, and gives their names there.
pub(crate) fn write_programs(all: &Folder, name: &str, robot: &Folder) -> [String; 2] {
    let names = ["run", "probe"].map(|kind| format!("{name}_{kind}.py"));
    names.iter().zip(programs(robot)).for_each(|(name, text)| all.write(name, text));
    names
}
