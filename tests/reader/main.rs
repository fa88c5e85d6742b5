//! Reading specifications, as a user of the command line meets it.

#[path = "../common/mod.rs"]
mod common;

mod corpus;
mod errors;
mod files;
mod folders;
mod warnings;
mod wiring;

/// Snapshots a specification beside what `synth check` says about it on standard error.
#[track_caller]
fn snapshot(name: &str, is_accepted: bool, text: &str) {
    let ran = common::Folder::with_spec(text).synth(&["check", "spec.spectra", "--json"]);
    assert_eq!(matches!(ran.code, 0 | 1), is_accepted, "{ran:?}");
    let settings = {
        let mut settings = insta::Settings::clone_current();
        settings.set_omit_expression(true);
        settings.set_prepend_module_to_snapshot(false);
        settings
    };
    settings.bind(|| insta::assert_snapshot!(name, format!("{text}\n----\n{}", ran.err)));
}
