//! How synth finds the programs that it runs. `scripts/windows/compare.py` tries the same on Windows.

use std::os::unix::fs::PermissionsExt;

use crate::common::{Folder, SYNTH, run};

fn add_program(folder: &Folder, name: &str) {
    folder.write(name, "#!/bin/sh\necho sent\n");
    std::fs::set_permissions(folder.path(name), PermissionsExt::from_mode(0o755))
        .expect("a file of our own");
}

#[test]
fn a_tool_beside_synth_is_found_and_a_file_that_cannot_run_is_not() {
    let folder = Folder::new();
    add_program(&folder, "bin/pybricksdev");
    folder.write("bin/ssh", "notes");
    run(folder.command("cp", &[SYNTH, "bin/synth"]), "").exits(0);
    let mut doctor =
        folder.command(folder.path("bin/synth").to_str().unwrap(), &["doctor", "--json"]);
    doctor.env("PATH", "");
    let tools = run(doctor, "").exits(0).json()["tools"].take();
    let found = |name: &str| {
        tools.as_array().unwrap().iter().find(|it| it["name"] == name).unwrap()["found"] == true
    };
    assert!(found("uploader") && !found("ssh"), "{tools}");
}

#[test]
fn an_uploader_may_lie_in_a_folder_with_spaces() {
    let folder = Folder::new();
    add_program(&folder, "my tools/send");
    folder.synth(&["new", "lift"]).exits(0);
    let ran = folder.synth(&["flash", "lift", "--upload", "\"my tools/send\" {file}"]).exits(0);
    assert!(ran.out.contains("sent\n"), "{}", ran.out);
}
