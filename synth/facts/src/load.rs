//! Gives the reader the facts that a specification imports.

use std::io::{self, ErrorKind};
use std::path::Path;

use synth_spec::{Diagnostic, Files, ReadError, ReadOptions, Reading, Span, Spec, WIRING};

/// As [`synth_spec::read`], for a specification that may have `import "synth:wiring"`.
pub fn read(path: &Path, files: &dyn Files, given: &ReadOptions) -> Result<Reading, ReadError> {
    match synth_spec::read(path, files, given) {
        Err(error) if error.lacks_wiring() => {
            synth_spec::read(path, files, &options(path, files, given)?)
        }
        result => result,
    }
}

/// The `given` options, with the facts that follow from the `robot.toml` beside the specification.
///
/// The error is about `robot.toml`. Mistakes in the specification are left for the reader to report.
pub fn options(
    path: &Path,
    files: &dyn Files,
    given: &ReadOptions,
) -> Result<ReadOptions, ReadError> {
    let mut options = given.clone();
    // robot.toml is checked against the variables, so the file is first read with no facts.
    options.wiring = Some(String::new());
    let Ok(reading) = synth_spec::read(path, files, &options) else { return Ok(options) };
    let (spec, toml) = (reading.spec, path.with_file_name("robot.toml"));
    let bytes = files.read(&toml).map_err(|error| unreadable(&spec, &toml, &error))?;
    let robot =
        synth_wiring::read_bindings(toml.display().to_string(), synth_spec::decode(&bytes), &spec)
            .map_err(|refused| ReadError::new(refused.diagnostics, refused.sources))?;
    options.wiring = Some(crate::text(&spec, &robot));
    Ok(options)
}

fn unreadable(spec: &Spec, toml: &Path, error: &io::Error) -> ReadError {
    let reason = match error.kind() {
        ErrorKind::NotFound => "there is no such file".to_owned(),
        _ => error.to_string(),
    };
    let text = &spec.sources.files()[0].text;
    let start = text.find(WIRING).unwrap_or_default();
    let span = Span { start, end: start + WIRING.len(), ..Span::default() };
    let error = Diagnostic::error(format!("cannot read {}: {reason}", toml.display()))
        .at(span, "these facts follow from it")
        .with_help("put the robot's robot.toml beside the specification");
    ReadError::new(vec![error], spec.sources.clone())
}

/// The specification again, with `more` at the end of its file and with `facts` as its wiring's facts.
pub(crate) fn again(spec: &Spec, more: &str, facts: String) -> Option<Spec> {
    struct Held<'a>(&'a Spec, &'a str);
    impl Files for Held<'_> {
        fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
            let files = self.0.sources.files();
            let is_it = |name: &str| self.identity(name.as_ref()) == self.identity(path);
            let at = files.iter().position(|file| is_it(&file.name)).ok_or(ErrorKind::NotFound)?;
            Ok(format!("{}\n{}", files[at].text, if at == 0 { self.1 } else { "" }).into())
        }
    }
    let mut options = ReadOptions::default();
    options.wiring = Some(facts);
    let path = Path::new(&spec.sources.files().first()?.name);
    synth_spec::read(path, &Held(spec, more), &options).ok().map(|reading| reading.spec)
}
