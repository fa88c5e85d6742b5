//! The Spectra language: text to syntax trees, and those to a flat specification.

mod ast;
mod automaton;
mod comments;
pub mod completion;
mod conditions;
mod imports;
mod lexer;
mod library;
mod lower;
mod ltl;
mod parser;
mod quotes;
mod regex;
mod rewrite;
mod slips;
mod statements;
pub(crate) mod tokens;

pub(crate) use conditions::Tested;
pub(crate) use imports::imported_paths;
pub(crate) use lower::{lower_extra, lower_versions};
pub(crate) use quotes::{Dimension, Quotes, quotes};
pub(crate) use rewrite::{counter_clauses, versions};
pub(crate) use slips::{chained_implications, slips};

use crate::FileId;
use crate::flat::Draft;
use crate::read::Session;

pub(crate) fn read(session: &mut Session, file: FileId) -> Draft {
    let program = imports::load(session, file);
    lower::lower(&program, session)
}
