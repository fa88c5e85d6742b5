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

use std::hash::{DefaultHasher, Hash, Hasher};

use askama::Template;
use synth_spec::Spec;

use synth_run::Run;

/// What a page shows. The default has no runs.
#[derive(Default, Hash)]
pub struct Report {
    title: String,
    advice: Option<String>,
    warnings: Vec<String>,
    data: Option<String>,
}

#[derive(Template)]
#[template(path = "report/page.html")]
struct Page<'a> {
    report: &'a Report,
    version: &'a str,
    data: &'a str,
    following: Option<Following<'a>>,
}

struct Following<'a> {
    stamp: &'a str,
    stamp_file: &'a str,
    error: Option<&'a str>,
}

/// The page for these runs of one specification, with a sentence of advice above them if there is one.
pub fn render(spec: &Spec, runs: &[Run], advice: Option<&str>) -> String {
    let own = runs.iter().flat_map(|run| &run.warnings).map(|it| it.render(&spec.sources, false));
    Report::new(spec, runs, advice.map(str::to_owned), own.collect()).page()
}

impl Report {
    /// The warnings are plain text, and stand at the top.
    pub fn new(spec: &Spec, runs: &[Run], advice: Option<String>, warnings: Vec<String>) -> Self {
        // Without a `<`, nothing can end the script element that holds the data.
        let data = data::of(runs, spec).to_string().replace('<', "\\u003c");
        Self { title: spec.name.clone(), advice, warnings, data: Some(data) }
    }

    /// A page that stands alone.
    pub fn page(&self) -> String {
        self.with(None)
    }

    /// A page that follows later ones in its place, and the content of the `stamp_file` beside it. A
    /// browser lets a page on disk read no other file than a script, so the stamp is one. With an
    /// `error`, the page says that its runs are out of date.
    pub fn following_page(&self, stamp_file: &str, error: Option<&str>) -> (String, String) {
        let mut hasher = DefaultHasher::new();
        (self, error).hash(&mut hasher);
        let stamp = format!("{:016x}", hasher.finish());
        let page = self.with(Some(Following { stamp: &stamp, stamp_file, error }));
        (page, format!("follow(\"{stamp}\");\n"))
    }

    fn with(&self, following: Option<Following>) -> String {
        let data = self.data.as_deref().unwrap_or(r#"{"runs":[]}"#);
        Page { report: self, version: env!("CARGO_PKG_VERSION"), data, following }.to_string()
    }
}
