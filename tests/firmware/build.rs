//! `build`, `doctor` and `completions`, as a user meets them.

use synth_controller::Controller;

use crate::common::{Folder, SYNTH, run};
use crate::tools::{FAN, FAN_TOML, compile, project};

fn targets(folder: &Folder, args: &[&str]) -> Vec<String> {
    let built = folder.synth(&[&["build", ".", "--json"], args].concat()).exits(0).json();
    built["targets"]
        .as_array()
        .unwrap()
        .iter()
        .map(|t| t["target"].as_str().unwrap().into())
        .collect()
}

#[test]
fn the_default_target_follows_robot_toml() {
    assert_eq!(targets(&Folder::with_spec(FAN), &[]), ["c"]);
    assert_eq!(targets(&project(FAN, FAN_TOML), &[]), ["ev3dev"]);
    let listed = project(FAN, &format!("targets = ['rust', 'pybricks']\n{FAN_TOML}"));
    assert_eq!(targets(&listed, &[]), ["pybricks", "rust"]);
    assert_eq!(targets(&listed, &["--target=c", "--target=c"]), ["c"]);
    let unwired = Folder::with_spec(FAN).synth(&["build", ".", "--target=pybricks"]).exits(2);
    assert!(unwired.err.contains("needs a robot.toml"));
}

#[test]
fn the_report_gives_the_size_and_the_bound() {
    let folder = Folder::with_spec(FAN);
    let json = folder.synth(&["build", ".", "--json"]).exits(0).json();
    assert_eq!([&json["nodes"], &json["step_bound"], &json["table_bytes"]], [1, 1, 8]);
    insta::assert_snapshot!(folder.synth(&["build", "spec.spectra"]).exits(0).out);
}

#[test]
fn a_change_to_robot_toml_alone_is_not_solved_again() {
    let folder = project(FAN, FAN_TOML);
    let build = || folder.synth(&["build", ".", "--json"]).exits(0).json();
    assert_eq!(build()["reused"], false);
    let binary = || std::fs::read(folder.path("build/ev3dev/robot")).unwrap();
    let first = binary();
    folder.write("robot.toml", FAN_TOML.replace("300", "301"));
    let again = build();
    assert_eq!([&again["reused"], &again["verified"]], [true, true]);
    assert!(binary() != first);
    folder.write("robot.toml", FAN_TOML);
    build();
    assert!(binary() == first, "the same input gives the same bytes");
}

#[test]
fn a_changed_import_or_a_wrong_stored_controller_is_solved_again() {
    let folder = Folder::with_spec(
        "import \"rule.spectra\"\nspec S\nenv boolean x;\nsys boolean y;\ngar follows(x, y);\n",
    );
    let rule = |relation: &str| {
        let text =
            format!("spec Rule\npattern follows(a, b) {{ alw a {relation} b; alwEv true; }}\n");
        folder.write("rule.spectra", text);
    };
    let reused = || {
        let built = folder.synth(&["build", "spec.spectra", "--json"]).exits(0).json();
        assert_eq!(built["verified"], true);
        built["reused"] == true
    };
    rule("=");
    assert_eq!([reused(), reused()], [false, true]);
    rule("!=");
    assert_eq!([reused(), reused()], [false, true]);

    let good = folder.read("build/controller.json");
    let mut wrong = Controller::from_json(&good).unwrap();
    wrong.later.assignments[0].root.0 ^= 1;
    folder.write("build/controller.json", wrong.to_json());
    assert!(!reused());
    assert_eq!(folder.read("build/controller.json"), good);
}

#[test]
fn unverified_output_says_so_everywhere() {
    let folder = project(FAN, FAN_TOML);
    let args = ["build", ".", "--target=c", "--target=rust", "--target=pybricks"];
    let files = ["c/controller.h", "c/controller.c", "rust/controller.rs", "pybricks/main.py"];
    let marked = || files.map(|file| folder.read(&format!("build/{file}")).contains("UNVERIFIED"));
    assert!(
        folder.synth(&[&args[..], &["--no-verify"]].concat()).exits(0).out.contains("UNVERIFIED")
    );
    assert!(folder.read("build/controller.json").contains("\"verified\":false"));
    assert_eq!(marked(), [true; 4]);
    folder.synth(&args).exits(0);
    assert_eq!(marked(), [false; 4]);
}

#[test]
fn an_unrealizable_specification_gets_its_core_and_no_files() {
    let folder = Folder::with_spec(&format!("{FAN}gar rests: alw !spin;\n"));
    let ran = folder.synth(&["build", "."]).exits(1);
    assert!(
        ran.out.starts_with("unrealizable") && ran.out.contains("gar rests: alw !spin;"),
        "{ran:?}"
    );
    let json = folder.synth(&["build", ".", "--json"]).exits(1).json();
    assert_eq!(json["core"][1]["name"], "rests");
    assert!(!folder.path("build").exists());
}

#[test]
fn a_controller_that_can_block_an_assumption_is_warned_of() {
    let folder = Folder::with_spec("env boolean x; sys boolean y; asm fair: alwEv y; gar alwEv x;");
    assert!(folder.synth(&["build", "."]).exits(0).err.contains("warning"));
}

#[test]
fn without_an_arm_compiler_the_sources_are_built_and_no_stale_binary_stays() {
    let folder = project(FAN, FAN_TOML);
    folder.synth(&["build", "."]).exits(0);
    folder.write("robot.toml", FAN_TOML.replace("300", "301"));
    let with = |variable: &str, value: &str| {
        let mut command = folder.command(SYNTH, &["build", "."]);
        command.env(variable, value);
        run(command, "")
    };
    std::os::unix::fs::symlink("/bin/false", folder.path("false")).unwrap();
    assert!(with("SYNTH_ARM_CC", "./false").exits(4).err.contains("./false failed"));
    assert!(
        folder.path("build/ev3dev/robot").exists()
            && !folder.read("build/ev3dev/robot.c").contains("301")
    );
    let ran = with("PATH", "").exits(0);
    assert!(ran.err.lines().count() == 1 && ran.err.contains("install gcc-arm-linux-gnueabi"));
    assert!(
        !folder.path("build/ev3dev/robot").exists()
            && folder.read("build/ev3dev/robot.c").contains("301")
    );
}

#[test]
fn the_c_program_rejects_lines_that_make_no_sense() {
    let folder =
        Folder::with_spec("env boolean a; env Int(1..3) n; sys boolean b; gar alw b <-> a;");
    folder.synth(&["build", "."]).exits(0);
    compile(&folder, "cc", "build/c", &["-fsanitize=address,undefined"]);
    let answer = |input: &str| run(folder.command(folder.path("program"), &[]), input);
    assert_eq!(answer(" n=2\ta=true \r\na=false n=3").exits(0).out, "b=true\nb=false\n");
    let long = "x".repeat(5000);
    let faults = [
        ("a=true", "no value for `n`"),
        ("a=true n=4", "no such value: `n=4`"),
        ("a=1 n=1", "no such value: `a=1`"),
        ("a=true a=true", "two values for `a`"),
        ("b=true", "no input is called `b`"),
        ("a", "expected name=value"),
        (&long, "too long a word"),
    ];
    for (line, fault) in faults {
        let ran = answer(&format!("a=true n=1\n{line}\n")).exits(2);
        assert!(ran.err.starts_with(&format!("line 2: {fault}")), "{}", ran.err);
    }
}

#[test]
fn doctor_finds_tools_and_says_how_to_get_the_missing() {
    let folder = Folder::new();
    let compiler = &folder.synth(&["doctor", "--json"]).exits(0).json()["tools"][0];
    assert!(compiler["name"] == "ARM compiler" && compiler["found"] == true);
    let mut bare = folder.command(SYNTH, &["doctor"]);
    bare.env("PATH", "");
    insta::assert_snapshot!(run(bare, "").exits(0).out);
}
