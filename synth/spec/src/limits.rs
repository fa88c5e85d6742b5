//! How much a specification may ask of the reader. `docs/language.md` states each of these.

use crate::{Diagnostic, Span};

/// Of all the files of one specification together.
pub(crate) const BYTES: usize = 8 << 20;
pub(crate) const FILES: usize = 256;
/// Levels of brackets and operators, counting those of the defines and predicates on the way.
pub(crate) const NESTING: usize = 10_000;
/// Holds [`NESTING`] levels of the largest frames of a debug build. Only what is used is ever touched.
const STACK_BYTES: usize = 128 << 20;
/// Roughly one for each operator and operand, once everything is expanded.
pub(crate) const STEPS: usize = 20_000_000;
/// Distinct subexpressions.
pub(crate) const EXPRESSIONS: usize = 2_000_000;
/// Of the state. A variable with one value counts as one bit.
pub(crate) const BITS: usize = 50_000;
pub(crate) const DIMENSIONS: usize = 32;
/// Letters and operators of one regular expression, with the names in it expanded.
pub(crate) const REGEX_SIZE: usize = 5_000;
pub(crate) const AUTOMATON_STATES: usize = 20_000;
/// Of an integer as written, and of a variable.
pub(crate) const INTEGER: i64 = i32::MAX as i64;
/// Of an intermediate value.
pub(crate) const MAGNITUDE: i64 = 1 << 60;

/// Runs `work`, which may recurse up to [`NESTING`] levels, on a stack that holds them. The caller's need not.
pub(crate) fn on_a_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    cfg_select! {
        all(unix, any(target_arch = "x86_64", target_arch = "aarch64")) => {
            Ok(corosensei::on_stack(corosensei::stack::DefaultStack::new(STACK_BYTES)?, work))
        }
        // A thread takes longer to start than a small file takes to read, but every platform has one.
        _ => {
            std::thread::scope(|scope| {
                let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
                let ended = builder.spawn_scoped(scope, work)?.join();
                Ok(ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            })
        }
    }
}

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(format!("this is nested more than {NESTING} levels deep"))
        .at(span, "the limit is reached here")
}

pub(crate) fn too_large(span: Span) -> Diagnostic {
    Diagnostic::error("the specification expands to more than the limit")
        .at(span, "the limit is reached here")
        .with_help(format!(
            "expansion may take {STEPS} steps and give {EXPRESSIONS} distinct subexpressions"
        ))
}

pub(crate) fn too_many_bits(span: Span) -> Diagnostic {
    Diagnostic::error(format!("the variables need more than the limit of {BITS} bits"))
        .at(span, "the limit is reached here")
}

pub(crate) fn number_too_large(span: Span) -> Diagnostic {
    Diagnostic::error("this number is too large").at(span, format!("the limit is {INTEGER}"))
}

pub(crate) fn value_too_large(span: Span) -> Diagnostic {
    Diagnostic::error("this value can be too large").at(span, "the limit is 2^60 either side of 0")
}
