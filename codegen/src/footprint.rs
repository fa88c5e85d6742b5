//! How much room a Pybricks program takes on a hub, estimated from its text, since `build` has no compiler.
//!
//! MicroPython stores each distinct name once, and compiles each token to a few bytes. The weights below
//! follow its format, and margins make the estimate err on the safe side.

use std::collections::BTreeSet;

/// Room for the garbage of a tick, and for gaps between the blocks of the heap.
const WORKING_HEAP: usize = 3072;

/// The count of the code is within about 3 % of the compiler's, either way.
const MARGIN_PERCENT: usize = 107;

const KEYWORDS: &str = "and as class def elif else except finally for from global if import in is lambda \
    not or pass raise return try while with None True False";

/// An estimate from above, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Footprint {
    /// The compiled program, which stays in memory while it runs.
    pub compiled: usize,
    /// What it needs beside that.
    pub heap: usize,
}

/// What a program is made of.
#[derive(Default)]
struct Tally<'a> {
    /// The names of attributes, parameters and globals, and the strings.
    stored: BTreeSet<&'a str>,
    /// The bytes of instructions.
    code: usize,
    /// The bytes of the controller's table, which are known exactly.
    table: usize,
    functions: usize,
    classes: usize,
    /// The lists and tuples that are built as the program is loaded.
    containers: usize,
}

impl Footprint {
    /// `instructions` is the number of those in the controller's table, which the program unpacks.
    pub(crate) fn of(program: &str, instructions: usize) -> Self {
        let mut tally = Tally::default();
        let mut in_docstring = false;
        for line in program.lines() {
            let quotes = line.matches("\"\"\"").count();
            if quotes == 0 && !in_docstring {
                tally.line(line);
            }
            in_docstring ^= quotes % 2 == 1;
        }
        let Tally { stored, code, table, functions, classes, containers } = tally;
        let names: usize = stored.iter().map(|name| name.len() + 3).sum();
        let objects = 64 * functions + 128 * classes + 40 * (containers + instructions);
        Self {
            compiled: table + (code + names) * MARGIN_PERCENT / 100,
            heap: WORKING_HEAP + 20 * stored.len() + objects,
        }
    }
}

impl<'a> Tally<'a> {
    fn line(&mut self, line: &'a str) {
        let mut rest = line.trim_start();
        if let Some(escapes) = rest.strip_prefix("b\"\\x") {
            self.table += escapes.len().div_ceil(4);
        } else if let Some(head) = rest.strip_prefix("def ") {
            // Annotations are not compiled.
            let names = head.split(['(', ',']).filter_map(|part| word(part.trim_start()));
            self.code += 8 + names.map(|name| self.stored.insert(name)).count() * 2;
            self.functions += 1;
        } else {
            self.code += usize::from(!rest.is_empty() && !rest.starts_with('#'));
            let is_data = !line.starts_with(' ') || rest.starts_with(['(', '[']);
            while !rest.is_empty() && !rest.starts_with('#') {
                self.containers += usize::from(is_data && rest.starts_with(['(', '[']));
                rest = rest[self.token(rest)..].trim_start();
            }
        }
    }

    /// Counts the token that `text` starts with, and gives its length.
    fn token(&mut self, text: &'a str) -> usize {
        if let Some(string) = text.strip_prefix('"') {
            let string = string.split('"').next().unwrap_or("");
            self.stored.insert(string);
            self.code += 3;
            return text.len().min(string.len() + 2);
        }
        let is_attribute = text.starts_with('.');
        let Some(word) = word(&text[usize::from(is_attribute)..]) else {
            let symbol = text.chars().next().unwrap_or(' ');
            self.code += usize::from(!")],:=".contains(symbol));
            return symbol.len_utf8();
        };
        self.functions += usize::from(word == "lambda");
        self.classes += usize::from(word == "class");
        self.code += match word {
            "lambda" | "class" | "for" | "try" | "import" => 8,
            _ if KEYWORDS.split_whitespace().any(|keyword| keyword == word) => 2,
            _ if word.starts_with(|c: char| c.is_ascii_digit()) => word.len().min(4),
            // A local variable has a number in place of its name.
            _ if !is_attribute && word.starts_with(char::is_lowercase) => 1,
            _ => {
                self.stored.insert(word);
                3
            }
        };
        word.len() + usize::from(is_attribute)
    }
}

/// The name or number that `text` starts with.
fn word(text: &str) -> Option<&str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').next().filter(|word| !word.is_empty())
}
