//! What texts mean, judged by evaluating the specifications that they read as.

mod assumptions;
mod bounded;
mod expressions;
mod flat;
mod invariants;
mod limits;
mod ltl;
mod names;
mod oracle;
mod past;
mod patterns;
mod positions;
mod sequences;
mod slugs;
mod support;
mod triggers;
mod typos;
