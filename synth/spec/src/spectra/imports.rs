//! Follows imports.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::ast::{Module, Name};
use super::lexer::{self, Token};
use super::{library, parser};
use crate::read::{NO_WIRING, Session};
use crate::{Diagnostic, FileId, WIRING, files, limits};

/// A specification's own file, then all that it imports, in the order in which they were met.
pub(super) struct Program {
    pub(super) modules: Vec<Module>,
    /// Whether an import failed, so that an unknown name may be no further mistake.
    pub(super) is_incomplete: bool,
}

pub(super) fn load(session: &mut Session, file: FileId) -> Program {
    let path = session.path;
    let identity = session.files.identity(path);
    let program = Program { modules: Vec::new(), is_incomplete: false };
    let mut loader = Loader { session, program, seen: Vec::new(), chain: Vec::new() };
    loader.visit(file, path, identity);
    if loader.seen.iter().any(|it| it == Path::new(library::IMPORT)) {
        loader.built_in(library::CHAINS, library::CHAINS_TEXT);
    }
    if let Some(facts) = &loader.session.options.wiring {
        loader.built_in(WIRING, facts);
    }
    loader.program.modules.sort_by_key(|module| module.file);
    loader.program
}

pub(crate) fn imported_paths(importer: &Path, text: &str) -> Vec<PathBuf> {
    (lexer::lex(text).windows(2))
        .filter(|pair| pair[0].text == "import" && pair[1].token == Token::Text)
        .map(|pair| resolve(importer, lexer::unquoted(pair[1].text)))
        .collect()
}

fn resolve(importer: &Path, written: &str) -> PathBuf {
    if written == library::IMPORT || written == WIRING {
        return written.into();
    }
    let written = written.trim().replace("\\\\", "/").replace('\\', "/");
    importer.parent().unwrap_or(importer).join(written.trim_start_matches("./"))
}

struct Loader<'a, 'b> {
    session: &'a mut Session<'b>,
    program: Program,
    seen: Vec<PathBuf>,
    /// The identity and name of each file whose imports are being followed.
    chain: Vec<(PathBuf, String)>,
}

impl Loader<'_, '_> {
    fn visit(&mut self, file: FileId, path: &Path, identity: PathBuf) {
        let Session { sources, problems, .. } = &mut self.session;
        let module = parser::parse(file, &sources.file(file).text, problems);
        self.seen.push(identity.clone());
        self.chain.push((identity, path.file_name().unwrap_or_default().display().to_string()));
        for import in &module.imports {
            if let Err(error) = self.follow(import, &resolve(path, &import.text)) {
                self.session.problems.report(error.at(import.span, "imported here"));
                self.program.is_incomplete = true;
            }
            if self.session.problems.is_full() {
                break;
            }
        }
        self.chain.pop();
        self.program.modules.push(module);
    }

    fn built_in(&mut self, name: &str, text: &str) {
        if !self.seen.iter().any(|it| it == Path::new(name)) {
            let file = self.session.sources.add(name.to_owned(), text.to_owned());
            self.visit(file, Path::new(name), name.into());
        }
    }

    fn may_import_wiring(&self) -> Result<(), Diagnostic> {
        if self.chain.len() > 1 {
            return Err(Diagnostic::error(
                "only the specification's own file can import the wiring",
            ));
        }
        match self.session.options.wiring {
            Some(_) => Ok(()),
            None => Err(Diagnostic::error(NO_WIRING).with_help(
                "read this file with `synth::Project::read`, which derives them from robot.toml",
            )),
        }
    }

    fn follow(&mut self, import: &Name, path: &Path) -> Result<(), Diagnostic> {
        if &*import.text == WIRING {
            return self.may_import_wiring();
        }
        if &*import.text == library::IMPORT {
            self.built_in(library::IMPORT, library::TEXT);
            return Ok(());
        }
        let identity = self.session.files.identity(path);
        if let Some(at) = self.chain.iter().position(|(other, _)| *other == identity) {
            let cycle = self.chain[at..].iter().chain([&self.chain[at]]);
            let cycle: Vec<&str> = cycle.map(|(_, name)| name.as_str()).collect();
            return Err(Diagnostic::error(format!("imports form a cycle: {}", cycle.join(" -> "))));
        }
        if self.seen.contains(&identity) {
            return Ok(());
        }
        if self.seen.len() >= limits::FILES {
            let limit = limits::FILES;
            return Err(Diagnostic::error(format!(
                "the limit of {limit} imported files is passed"
            )));
        }
        let bytes = match self.session.files.read(path) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() != ErrorKind::NotFound => {
                return Err(files::cannot_read(path, &error));
            }
            Err(_) if let Some(note) = library::stands_in_for(path) => {
                self.session.problems.report(note.at(import.span, "there is no such file"));
                self.built_in(library::IMPORT, library::TEXT);
                return Ok(());
            }
            Err(error) => {
                let help = library::instead_of(&import.text);
                return Err(files::cannot_read(path, &error).or_help(help));
            }
        };
        let file = files::admit(&mut self.session.sources, path, &bytes)?;
        self.visit(file, path, identity);
        Ok(())
    }
}
