//! What the templates know of a controller.

use crate::Text;
use crate::text::bytes_literal;

pub struct Controller {
    /// The lines of the comment that heads each file.
    pub banner: Vec<String>,
    pub verified: bool,
    pub bits: usize,
    pub inputs: Vec<Variable>,
    pub outputs: Vec<Variable>,
    pub assumptions: Vec<Assumption>,
    pub table: Table,
}

impl Controller {
    pub(crate) fn sides(&self) -> [(&str, &[Variable]); 2] {
        [("input", &self.inputs), ("output", &self.outputs)]
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = &Variable> {
        self.inputs.iter().chain(&self.outputs)
    }

    /// The bytes of the longest input name and value together.
    pub(crate) fn longest_assignment(&self) -> usize {
        let length = |variable: &Variable| {
            let value = variable.constants.iter().map(|constant| constant.name.0.len()).max();
            variable.name.0.len() + value.unwrap_or(0)
        };
        self.inputs.iter().map(length).max().unwrap_or(0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Boolean,
    Int,
    Enum,
}

pub struct Variable {
    pub name: Text,
    pub c_name: String,
    pub rust_name: String,
    pub rust_type: String,
    pub kind: Kind,
    pub low: i64,
    pub high: i64,
    /// One for each value; none for an integer.
    pub constants: Vec<Constant>,
    pub first_bit: usize,
    pub width: usize,
}

pub struct Constant {
    pub name: Text,
    pub c_name: String,
    pub rust_name: String,
}

pub struct Assumption {
    pub name: Text,
    pub line: usize,
}

impl Assumption {
    /// `NAME (line N)`. Line 0 is in no file of the user's, and is left out.
    pub(crate) fn with_line(&self) -> Text {
        match self.line {
            0 => self.name.clone(),
            line => Text(format!("{} (line {line})", self.name.0)),
        }
    }
}

/// Rows of a slot and two edges, as each emitted controller describes them.
pub struct Table {
    pub nodes: usize,
    /// The row at which the first step's instructions start, and that of the later steps'.
    pub first: usize,
    pub later: usize,
    pub slots: Vec<u16>,
    pub slot_bytes: usize,
    pub edges: Vec<u8>,
    pub edge_bits: usize,
}

impl Table {
    pub(crate) fn slot_lines(&self) -> Vec<String> {
        number_lines(&self.slots)
    }

    pub(crate) fn edge_lines(&self) -> Vec<String> {
        number_lines(&self.edges)
    }

    pub(crate) fn slot_literals(&self) -> Vec<String> {
        let bytes = |slot: &u16| slot.to_le_bytes().into_iter().take(self.slot_bytes);
        literal_lines(&Vec::from_iter(self.slots.iter().flat_map(bytes)))
    }

    pub(crate) fn edge_literals(&self) -> Vec<String> {
        literal_lines(&self.edges)
    }

    pub(crate) fn edge_mask(&self) -> u32 {
        (1 << self.edge_bits) - 1
    }

    pub(crate) fn spans_three_bytes(&self) -> bool {
        (0..8).any(|index| index * self.edge_bits % 8 + self.edge_bits > 16)
    }
}

fn number_lines(numbers: &[impl ToString]) -> Vec<String> {
    let line = |numbers: &[_]| Vec::from_iter(numbers.iter().map(ToString::to_string)).join(", ");
    numbers.chunks(20).map(|numbers| line(numbers) + ",").collect()
}

fn literal_lines(bytes: &[u8]) -> Vec<String> {
    bytes.chunks(24).map(bytes_literal).collect()
}
