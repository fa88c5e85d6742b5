//! Limits that the system sets on the process, as clusters and benchmark runners do.

use crate::common::{Folder, Ran, SYNTH, repo, run};

/// Runs synth with so many KiB of address space.
fn within(folder: &Folder, kibibytes: u64, args: &[&str]) -> Ran {
    let script = format!("ulimit -v {kibibytes} && exec \"$@\"");
    run(folder.command("sh", &[&["-c", &script, "sh", SYNTH], args].concat()), "")
}

fn works_within_a_gigabyte(starter: &str) {
    let folder = Folder::new();
    folder.synth(&["new", "robot", "--from", starter]).exits(0);
    within(&folder, 1_000_000, &["sim", "robot", "--timeout", "600"]).exits(0);
    within(&folder, 1_000_000, &["build", "robot", "--target", "c", "--out", "tight"]).exits(0);
    folder.synth(&["build", "robot", "--target", "c", "--out", "roomy"]).exits(0);
    assert_eq!(folder.read("tight/controller.json"), folder.read("roomy/controller.json"));
}

#[test]
fn a_starter_is_built_and_simulated_within_a_gigabyte() {
    works_within_a_gigabyte("mission");
}

#[test]
#[ignore = "takes minutes"]
fn every_starter_is_built_and_simulated_within_a_gigabyte() {
    let folders = std::fs::read_dir(repo("robots")).unwrap().map(|entry| entry.unwrap().path());
    for folder in folders.filter(|it| it.is_dir()) {
        works_within_a_gigabyte(&folder.file_name().unwrap().to_string_lossy());
    }
}

#[test]
fn a_job_that_does_not_fit_has_no_verdict() {
    let folder = Folder::with_spec(
        "env Int(0..60000) a; env Int(0..60000) b; sys Int(0..2000000000) c; gar alw a * b = c;",
    );
    // The first is too little even to read it.
    for kibibytes in [100_000, 200_000] {
        let ran = within(&folder, kibibytes, &["check", ".", "--json"]).exits(3);
        assert!(
            ran.err.contains("the memory limit was reached, so the verdict is unknown"),
            "{}",
            ran.err
        );
        assert!(ran.err.contains("ulimit"), "{}", ran.err);
        assert_eq!(ran.json()["error"], "limit");
    }
}

/// Runs synth where it can have so many threads at once, its first one included. Such a limit of the
/// system's does not bind root, and counts all of a user's processes, so the C library is made to refuse.
#[cfg(target_os = "linux")]
fn with_threads(folder: &Folder, threads: usize, args: &[&str]) -> Ran {
    if !folder.path("scarce.so").exists() {
        folder.write("scarce.c", include_str!("fixtures/scarce.c"));
        run(folder.command("gcc", &["-shared", "-fPIC", "-o", "scarce.so", "scarce.c"]), "")
            .exits(0);
    }
    let mut command = folder.command(SYNTH, args);
    command.env("LD_PRELOAD", folder.path("scarce.so")).env("THREADS", threads.to_string());
    run(command, "")
}

#[test]
#[cfg(target_os = "linux")]
fn three_threads_are_enough_and_fewer_are_no_panic() {
    let folder = Folder::new();
    folder.synth(&["new", "robot"]).exits(0);
    for threads in [3, 4, 6] {
        let out = format!("with-{threads}");
        let ran =
            with_threads(&folder, threads, &["build", "robot", "--target", "c", "--out", &out]);
        assert_eq!(ran.exits(0).err, "");
    }
    with_threads(&folder, 3, &["sim", "robot"]).exits(0);
    // OxiDD starts its two threads in different ways.
    std::thread::scope(|scope| {
        for threads in [1, 2] {
            let folder = &folder;
            scope.spawn(move || {
                let err = with_threads(folder, threads, &["check", "robot"]).exits(3).err;
                assert!(err.starts_with("error: the system refused to start a thread"), "{err}");
            });
        }
    });
}

#[test]
#[cfg(target_os = "linux")]
fn a_language_server_without_threads_is_no_panic() {
    let err = with_threads(&Folder::new(), 1, &["lsp"]).exits(3).err;
    assert!(err.starts_with("error: the system refused to start a thread"), "{err}");
}
