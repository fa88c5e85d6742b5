//! What the templates know of a controller.

use crate::Text;
use crate::text::bytes_literal;

/// A controller, with its names ready for each language.
pub struct Controller {
    /// The lines of the comment that heads each file.
    pub banner: Vec<String>,
    /// Whether the model checker passed it.
    pub verified: bool,
    /// How many bits one state has.
    pub bits: usize,
    /// In the specification's order.
    pub inputs: Vec<Variable>,
    /// In the specification's order.
    pub outputs: Vec<Variable>,
    /// Those that a step can be refused for. The table counts them from 1.
    pub assumptions: Vec<Assumption>,
    /// The decisions and the instructions.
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

/// The type of a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// False is 0, and true is 1.
    Boolean,
    /// A range of integers.
    Int,
    /// Named constants, numbered from 0.
    Enum,
}

/// An input or an output.
pub struct Variable {
    /// As the user wrote it.
    pub name: Text,
    /// Its field in C.
    pub c_name: String,
    /// Its field in Rust.
    pub rust_name: String,
    /// That field's type.
    pub rust_type: String,
    /// Its type.
    pub kind: Kind,
    /// Its least value.
    pub low: i64,
    /// Its greatest value.
    pub high: i64,
    /// One for each value; none for an integer.
    pub constants: Vec<Constant>,
    /// Where its bits start. They hold `value - low`, least significant first.
    pub first_bit: usize,
    /// How many bits it has.
    pub width: usize,
}

/// A value of a Boolean or an enum.
pub struct Constant {
    /// As the user wrote it.
    pub name: Text,
    /// Its enumerator in C.
    pub c_name: String,
    /// Its variant in Rust.
    pub rust_name: String,
}

/// An assumption, as messages name it.
pub struct Assumption {
    /// Its label, or `asm@LINE`.
    pub name: Text,
    /// Its line in the specification.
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
    /// How many rows are decisions.
    pub nodes: usize,
    /// The row at which the first step's instructions start.
    pub first: usize,
    /// The row at which the later steps' instructions start.
    pub later: usize,
    /// Each row's slot.
    pub slots: Vec<u16>,
    /// How many bytes a slot takes: 1 or 2.
    pub slot_bytes: usize,
    /// Two for each row, packed without gaps, least significant bit first.
    pub edges: Vec<u8>,
    /// How many bits an edge takes.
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
