//! Whatever the user calls things, every target is correct.

use crate::agreement::agree;
use crate::common::Folder;
use crate::pybricks::pass_the_official_tools;
use crate::rig::Rig;
use crate::runs;
use crate::tools::{FAN, FAN_TOML, call, compile, synthesize};

pub(crate) const AWKWARD: &str = "spec main
env boolean int; env boolean class; env boolean Class; env boolean errno; env boolean self;
env boolean[2] a; env boolean a_0; env {None, NULL, EOF, Self, b_c} main; env {c, fn} main_b;
env Int(3..3) _;
sys boolean None_; sys {def, lambda, struct, STRUCT} stdin; sys Int(1..6) unused; sys boolean Int_;
asm static: alw !(int & class);
gar alw None_ <-> a[0] & !a_0;
gar alw stdin = struct <-> main = NULL;
gar alw next(unused) != unused;
gar alw Int_ <-> Class != errno;
";

const SLUGS: &str = "[INPUT]\nb@0.0.10\n*/??/\\\"\n1é\n[OUTPUT]\n%s{}\n[SYS_TRANS]\n^ %s{}' 1é'\n";

#[test]
fn awkward_names_and_empty_sides_agree_with_the_interpreter() {
    let folder = Folder::new();
    let specs = [
        ("awkward.spectra", AWKWARD),
        ("odd.slugsin", SLUGS),
        ("deaf.spectra", "sys boolean tick; gar alw next(tick) != tick;"),
        ("mute.spectra", "env boolean x; asm ini x;"),
        ("bitless.spectra", "env Int(2..2) x; sys {ONLY} y;"),
    ];
    let subjects = specs.map(|(name, text)| {
        folder.write(name, text);
        synthesize(&folder.path(name))
    });
    assert_eq!(agree(&subjects, runs::fair, 1, 30), [30; 5]);
}

#[test]
fn the_named_interfaces_of_c_and_rust_work() {
    let folder = Folder::with_spec(AWKWARD);
    folder.synth(&["build", ".", "--target=c", "--target=rust"]).exits(0);
    let c = r#"#include <errno.h>
        #include <stdio.h>
        #include "controller.h"
        int main(void) {
            controller_inputs in = {.env_a_0 = true, .env_main = env_main_NULL, .env_main_b = env_main_b_c_, .env__ = 3};
            controller_outputs out;
            controller_state state;
            controller_init(&state);
            printf("%d", controller_step(&state, &in, &out));
            printf(" %d %d", out.sys_None_, out.sys_stdin == sys_stdin_struct);
            in.env_int = in.env_class = true;
            printf(" %s", controller_refusal_name(controller_step(&state, &in, &out)));
            in.env__ = 4;
            return !printf(" %s", controller_refusal_name(controller_step(&state, &in, &out)));
        }"#;
    folder.write("build/c/main.c", c);
    compile(&folder, "cc", "build/c", &[]);
    assert_eq!(call(&folder, folder.path("program"), &[]).exits(0).out, "0 1 1 static _");

    let rust = r#"mod controller;
        use controller::*;
        fn main() {
            let mut inputs = Inputs { int: false, class: true, Class: false, errno: false, self_: false, a_0: true,
                a_1: false, a_0_: false, main: EnvMain::NULL, main_b: EnvMainB::fn_, __: 3 };
            let mut controller = Controller::new();
            let outputs = controller.step(&inputs).unwrap();
            assert!(outputs.None_ && outputs.stdin == SysStdin::struct_);
            inputs.int = true;
            assert_eq!(controller.step(&inputs), Err(Refusal::Assumption { name: "static", line: 6 }));
        }"#;
    folder.write("build/rust/main.rs", rust);
    call(&folder, "rustc", &["-Dwarnings", "--edition=2021", "build/rust/main.rs"]).exits(0);
    call(&folder, folder.path("main"), &[]).exits(0);
}

#[test]
fn any_device_name_stays_text() {
    let name = r#""*/ ??/ %s%n {0} \"\\ '\n\u0000 é 🤖 $(x)""#;
    let toml = FAN_TOML.replace("motors.fan", &format!("motors.{name}")).replace("\"fan\"", name);
    let rig = Rig::new(FAN, &toml, "A=l-motor 1=touch");
    for run in rig.all("10 A/position !19", 4) {
        run.says(r#"the motor `*/ ??/ %s%n {0} "\ '?? é 🤖 $(x)` is unplugged"#);
    }
    pass_the_official_tools(&rig.folder, &["build/pybricks/main.py".into()]);
}

#[test]
fn devices_in_place_give_clean_programs_and_a_probe_without_timers() {
    let spec = include_str!("../sim/fixtures/porter/porter.spectra");
    let robot = crate::tools::project(spec, include_str!("../sim/fixtures/porter/robot.toml"));
    robot.synth(&["build", ".", "--target=ev3dev", "--target=pybricks"]).exits(0);
    compile(&robot, "cc", "build/ev3dev", &["-fsyntax-only"]);
    robot.synth(&["flash", ".", "--target=pybricks", "--probe", "--dry-run"]).exits(0);
    let probe = robot.read("build/probe/pybricks/main.py");
    assert!(probe.contains("sonar.distance_mm<200 = ") && !probe.contains("timer>=11s = "));
    robot.write("run.py", robot.read("build/pybricks/main.py"));
    robot.write("probe.py", probe);
    pass_the_official_tools(&robot, &["run.py".to_owned(), "probe.py".to_owned()]);
}
