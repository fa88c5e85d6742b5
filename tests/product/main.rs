//! The product as a newcomer meets it: its docs, its help, and its manners in a terminal.

#[path = "../common/mod.rs"]
mod common;

mod examples;
mod formats;
mod help;
mod links;
mod manual;
mod page;
#[cfg(unix)]
mod programs;
#[cfg(unix)]
mod sessions;
mod structure;
#[cfg(unix)]
mod terminal;
#[cfg(unix)]
mod timeouts;
mod warnings;
