//! The library's calls, beyond what its doc examples show.

use std::time::Instant;

use synth::{Budget, ErrorKind, Exhausted, Flaw, Project, Standard, Target, Unverified, Verified};

use crate::common::{Folder, repo};

const COPY: &str = "env boolean x; sys boolean y; gar copies: alw y <-> x;";

fn project(text: &str) -> Project {
    Project::read(Folder::with_spec(text).path("spec.spectra")).expect("a valid specification")
}

fn build(project: &Project) -> Verified {
    let unverified = project.synthesize(&Budget::default()).expect("a controller");
    project.verify(&unverified, &Budget::default()).expect("a correct controller")
}

#[test]
fn the_library_emits_what_the_command_writes() {
    let folder = Folder::new();
    folder.synth(&["new", "lift"]).exits(0);
    folder.synth(&["build", "lift", "--target", "rust", "--target", "pybricks"]).exits(0);
    let project = Project::read(folder.path("lift")).unwrap();
    let verified = build(&project);
    assert_eq!(verified.controller().to_json(), folder.read("lift/build/controller.json"));
    for (target, file) in [(Target::Rust, "controller.rs"), (Target::Pybricks, "main.py")] {
        project.emit(&verified, target).unwrap().write(folder.path("new/out")).unwrap();
        let built = folder.read(&format!("lift/build/{}/{file}", target.word()));
        assert_eq!(folder.read(&format!("new/out/{file}")), built);
    }
}

#[test]
fn a_verified_controller_carries_the_caveats_of_its_specification() {
    let verified = build(&project(
        "env boolean x; sys boolean y; asm follows: alw y -> next(x); asm rests: alwEv !x;",
    ));
    let blocks = |it: &synth::Diagnostic| it.message.contains("can win by making");
    assert!(verified.caveats().iter().any(blocks), "{:?}", verified.caveats());
    assert!(build(&project(COPY)).caveats().is_empty());
}

#[test]
fn the_caveats_are_the_same_if_they_are_found_beside_the_solver_or_after_a_time_out() {
    let blocks =
        "env boolean x; sys boolean y; asm follows: alw y -> next(x); asm rests: alwEv !x;";
    let expected = project(blocks).caveats(&Budget::default());
    let (mut any_threads, mut late) = (Budget::default(), Budget::default());
    (any_threads.jobs, late.deadline) = (0, Some(Instant::now()));

    let beside = project(blocks);
    beside.synthesize(&any_threads).unwrap();
    // No time is left, so these were found before.
    assert_eq!(beside.caveats(&late), expected);

    let after = project(blocks);
    assert!(after.caveats(&late).iter().any(|it| it.message.contains("it is not known")));
    assert_eq!(after.caveats(&Budget::default()), expected);
}

#[test]
fn a_wrong_controller_is_refuted_with_a_run() {
    let wrong = project(&COPY.replace("<-> x", "<-> !x")).synthesize(&Budget::default()).unwrap();
    let error = project(COPY).verify(&wrong, &Budget::default()).unwrap_err();
    let ErrorKind::Refuted(refutation) = error.kind() else { panic!("{error}") };
    assert!(matches!(refutation.flaw, Flaw::Initial(_)));
    assert_ne!(refutation.states[0][0], refutation.states[0][1]);
}

#[test]
fn a_controller_cannot_vouch_for_itself() {
    let project = project(COPY);
    let claimed = build(&project).controller().clone();
    assert!(claimed.origin.verified);
    let code = project.emit_unverified(&Unverified::new(claimed), Target::Rust).unwrap();
    assert!(code.files[0].text.contains("VERIFIED: bool = false"));
}

#[test]
fn a_controller_of_another_specification_is_not_emitted() {
    let elevator = Project::read(repo("robots/elevator")).unwrap();
    let error = elevator.emit(&build(&project(COPY)), Target::Ev3dev).unwrap_err();
    assert!(error.to_string().contains("does not fit the specification"), "{error}");
}

#[test]
fn a_proof_holds_for_no_other_specification_with_the_same_variables() {
    let (mut copies, inverts) = (project(COPY), project(&COPY.replace("<-> x", "<-> !x")));
    let verified = build(&copies);
    let error = inverts.emit(&verified, Target::C).unwrap_err();
    assert!(error.to_string().contains("verified against another"), "{error}");
    assert!(project(COPY).emit(&verified, Target::C).is_ok());
    copies.spec.any_start = true;
    assert!(copies.emit(&verified, Target::C).is_err());
}

#[test]
fn earlier_rules_apply_only_on_request_and_what_needs_them_is_not_emitted() {
    let (budget, old) = (Budget::default(), Standard::Release0_1_0);
    let sticky = "env boolean x; sys boolean y; asm G x -> next(x); gar alw y;";
    let mut careless = build(&project(sticky)).controller().clone();
    careless.origin.tool = "0.1.0".into();
    let careless = Unverified::new(careless);

    // It answers the `x` that dooms this assumption.
    let doomed = project(&format!("{sticky} asm GF !x;"));
    assert!(matches!(doomed.verify(&careless, &budget).unwrap_err().kind(), ErrorKind::Refuted(_)));
    let passed = doomed.verify_allowing(&careless, old, &budget).unwrap();
    let error = doomed.emit(&passed, Target::C).unwrap_err();
    assert!(error.to_string().contains("only the rules of synth 0.1.0"), "{error}");

    let sticky = project(sticky);
    let passed = sticky.verify_allowing(&careless, old, &budget).unwrap();
    assert_eq!(passed.standard(), Standard::Current);
    assert!(sticky.emit(&passed, Target::C).is_ok());
}

#[test]
fn each_way_to_have_no_controller_has_its_kind() {
    let predicts = project("env boolean x; sys boolean y; gar alw y <-> next(x);");
    let kind = |project: &Project, budget| project.synthesize(&budget).unwrap_err().kind().clone();
    assert_eq!(kind(&predicts, Budget::default()), ErrorKind::Unrealizable);

    let mut spent = Budget::default();
    spent.deadline = Some(Instant::now());
    let elevator = Project::read(repo("robots/elevator")).unwrap();
    assert_eq!(kind(&elevator, spent), ErrorKind::Exhausted(Exhausted::Time));
}

/// `scripts/test-install` builds and runs the example.
#[test]
fn the_build_script_in_the_docs_is_the_example_and_has_fewer_than_ten_lines() {
    let script = std::fs::read_to_string(repo("examples/door/build.rs")).unwrap();
    assert!(script.lines().count() < 10);
    assert!(std::fs::read_to_string(repo("docs/library.md")).unwrap().contains(&script));
}
