//! Stored controllers stay readable, and mean what `docs/formats.md` says.

use crate::common::{Folder, repo};
use crate::page::Page;

fn verify(spec: &str, controller: &str, status: i32) -> String {
    let folder = Folder::with_spec(spec);
    folder.write("build/controller.json", controller);
    folder.synth(&["verify", "."]).exits(status).err
}

#[test]
fn a_controller_of_version_1_verifies_and_a_later_one_is_refused() {
    let spec = include_str!("fixtures/hoist.spectra");
    let controller = include_str!("fixtures/controller-1.json");
    verify(spec, controller, 0);
    verify(&spec.replace("!= DOWN", "= DOWN"), controller, 1);
    let later = controller.replace("\"version\": 1", "\"version\": 99");
    assert!(verify(spec, &later, 2).contains("version 99"));
}

#[test]
fn a_controller_of_version_2_verifies_with_its_reports() {
    let spec = include_str!("fixtures/hoist.spectra");
    let controller = include_str!("fixtures/controller-2.json");
    verify(spec, controller, 0);
    // Bit 10 is the report `#met:called`.
    verify(spec, &controller.replace("\"bit\":10,\"root\":2", "\"bit\":10,\"root\":3"), 1);
    assert!(verify(spec, &controller.replace("#met:called", "#met:other"), 2).contains("damaged"));
}

#[test]
fn the_example_in_the_docs_is_a_controller_for_its_specification() {
    let page = Page::at(repo("docs/formats.md"));
    let spec = page.text.split('`').find(|code| code.starts_with("env ")).unwrap();
    let (_, controller) = page.blocks().find(|(tag, _)| *tag == "json").unwrap();
    verify(spec, controller, 0);
    // The edge 2 is the negation of the edge 3.
    verify(spec, &controller.replace("\"root\":3", "\"root\":2"), 1);
}
