//! The `python` target's interface. `agreement.rs` holds it to the interpreter.

use std::path::PathBuf;

use crate::common::{Folder, repo, run};
use crate::names::AWKWARD;
use crate::tools::{call, venv};

/// CPython and MicroPython.
pub(crate) fn interpreters() -> [PathBuf; 2] {
    [venv("python"), venv("micropython")]
}

fn built(text: &str, out: &str, folder: &Folder) {
    folder.write("spec.spectra", text);
    folder.synth(&["build", "spec.spectra", "--target", "python", "--out", out]).exits(0);
}

fn door() -> Folder {
    let folder = Folder::new();
    built(&std::fs::read_to_string(repo("examples/door/door.spectra")).unwrap(), ".", &folder);
    std::fs::copy(repo("examples/door/loop.py"), folder.path("python/loop.py")).unwrap();
    folder
}

#[test]
fn the_example_loop_runs_and_is_the_one_in_the_docs() {
    let folder = door();
    for python in interpreters() {
        let ran = call(&folder, python, &["python/loop.py"]).exits(0);
        assert_eq!(ran.out, "opening\nopening\nshutting\n");
    }
    let example = folder.read("python/loop.py");
    let (_, code) = example.split_once("\"\"\"\n\n").unwrap();
    assert!(std::fs::read_to_string(repo("docs/firmware.md")).unwrap().contains(code));
}

const USER: &str = r#"
from controller import VERIFIED, Controller, Refusal
inputs = dict(int=False, class_=True, Class=False, errno=False, self_=False, a_0=True, a_1=False,
              a_0_=False, main="NULL", main_b="fn", _=3)
controller = Controller()
first = controller.step(**inputs)
print(VERIFIED, first.None_, first.stdin)
for wrong in [{"int": True}, {"_": 4}, {"main": "Null"}, {"errno": 0.5}]:
    try:
        controller.step(**dict(inputs, **wrong))
    except Refusal as refusal:
        print(refusal.name, refusal.line, refusal)
    except ValueError as error:
        print(error)
twin = Controller()
twin.step(**inputs)
print(repr(controller.step(**inputs)) == repr(twin.step(**inputs)))
"#;

#[test]
fn inputs_and_outputs_have_names_and_a_refused_step_changes_nothing() {
    let folder = Folder::new();
    built(AWKWARD, ".", &folder);
    folder.write("python/user.py", USER);
    for python in interpreters() {
        assert_eq!(
            call(&folder, python, &["python/user.py"]).exits(0).out,
            "True True struct\nstatic 6 the assumption static (line 6) is broken\nno such value: `_=4`\n\
             no such value: `main=Null`\nno such value: `errno=0.5`\nTrue\n"
        );
    }
}

#[test]
fn a_line_that_makes_no_sense_gets_what_the_c_program_says() {
    let folder = Folder::with_spec("env Int(2..9) n; env {A, B} e; sys boolean y;");
    folder.synth(&["build", ".", "--target=python", "--target=c"]).exits(0);
    crate::tools::compile(&folder, "cc", "build/c", &[]);
    let lines =
        ["n=1 e=A", "n=x e=A", "n= e=A", "n=2 e=0", "n=2", "n=2 n=2", "m=1", "n", "", "n=+2 e=B"];
    for line in lines {
        let input = format!("e=A\tn=9\r\n{line}\n");
        let c = run(folder.command(folder.path("program"), &[]), &input);
        for python in interpreters() {
            let ran = run(folder.command(python, &["build/python/controller.py"]), &input);
            assert_eq!((ran.code, &ran.out, &ran.err), (c.code, &c.out, &c.err), "{line}");
        }
    }
}

#[test]
fn mypy_strict_and_ruff_pass_it_and_mypy_catches_a_misspelt_value() {
    let folder = door();
    let others = [
        AWKWARD,
        "sys boolean tick;",
        "env boolean __x; env Int(2..2) Outputs; sys {ONLY} _values;",
    ];
    let mut files = vec!["python/controller.py".to_owned(), "python/loop.py".to_owned()];
    for (number, text) in others.into_iter().enumerate() {
        built(text, "other", &folder);
        files.push(format!("python/other{number}.py"));
        folder.write(&files[files.len() - 1], folder.read("other/python/controller.py"));
    }
    let files = Vec::from_iter(files.iter().map(String::as_str));
    call(&folder, venv("ruff"), &[&["check", "--no-cache"], &files[..]].concat()).exits(0);

    folder.write("python/typo.py", folder.read("python/loop.py").replace("\"OPEN\"", "\"OPNE\""));
    let ran = call(&folder, venv("mypy"), &[&["--strict", "python/typo.py"], &files[..]].concat());
    let errors = Vec::from_iter(ran.out.lines().filter(|line| line.contains("error:")));
    assert!(matches!(errors[..], [only] if only.starts_with("python/typo.py")), "{ran:?}");
}

#[test]
fn sim_runs_it_against_a_random_environment() {
    let ran = door().synth(&["sim", "spec.spectra", "--target", "python", "--steps", "50"]);
    assert!(ran.exits(0).out.contains("the Python controller"));
}
