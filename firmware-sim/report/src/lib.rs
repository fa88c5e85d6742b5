//! The HTML report: one page that holds its runs, its style and its script, and needs no network.
//!
//! The runs travel as JSON, and the script puts their text on the page only as text nodes or on a
//! canvas, so nothing that a user wrote is ever read as markup.
//!
//! This crate is internal to synth, which pins its exact version: any release may change it. Use it
//! through `synth-firmware-sim`.

mod column;
mod data;
mod tasks;

use askama::Template;
use synth_spec::Spec;

use synth_run::Run;

#[derive(Template)]
#[template(path = "report/page.html")]
struct Page<'a> {
    title: &'a str,
    version: &'a str,
    advice: Option<&'a str>,
    warnings: &'a [String],
    data: &'a str,
}

/// The page for these runs of one specification, with a sentence of advice above them if there is one.
pub fn render(spec: &Spec, runs: &[Run], advice: Option<&str>) -> String {
    let own = runs.iter().flat_map(|run| &run.warnings).map(|it| it.render(&spec.sources, false));
    render_with_warnings(spec, runs, advice, &Vec::from_iter(own))
}

/// The same with these warnings at the top, each as plain text, in place of the runs' own.
pub fn render_with_warnings(
    spec: &Spec,
    runs: &[Run],
    advice: Option<&str>,
    warnings: &[String],
) -> String {
    // Without a `<`, nothing can end the script element that holds the data.
    let data = data::of(runs, spec).to_string().replace('<', "\\u003c");
    Page { title: &spec.name, version: env!("CARGO_PKG_VERSION"), advice, warnings, data: &data }
        .to_string()
}
