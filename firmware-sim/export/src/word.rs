//! Integer arithmetic on wires.
//!
//! A word holds its value less its lower bound. Sums and products are taken modulo the width of the
//! result, which is exact because the result is known to lie within its bounds.

use super::circuit::{Circuit, Wire};

pub(super) type Bounds = (i64, i64);

#[derive(Clone, Debug)]
pub(super) struct Word {
    pub(super) bounds: Bounds,
    /// Least significant first.
    pub(super) bits: Vec<Wire>,
}

impl Word {
    /// The bits of all the `words`, one after the other.
    pub(super) fn bits_of(words: &[Word]) -> Vec<Wire> {
        words.iter().flat_map(|word| word.bits.iter().copied()).collect()
    }

    pub(super) fn constant(value: i64) -> Self {
        Self { bounds: (value, value), bits: Vec::new() }
    }

    pub(super) fn boolean(wire: Wire) -> Self {
        Self { bounds: (0, 1), bits: vec![wire] }
    }
}

fn width((low, high): Bounds) -> usize {
    (i64::BITS - (high - low).leading_zeros()) as usize
}

fn constant_bits(value: i64, width: usize) -> Vec<Wire> {
    (0..width).map(|place| Wire::constant(value >> place.min(63) & 1 == 1)).collect()
}

fn resized(bits: &[Wire], width: usize) -> Vec<Wire> {
    bits.iter().copied().chain(std::iter::repeat(Wire::FALSE)).take(width).collect()
}

fn inverted(bits: &[Wire]) -> Vec<Wire> {
    bits.iter().map(|&bit| !bit).collect()
}

impl Circuit {
    pub(super) fn truth(&mut self, word: &Word) -> Wire {
        self.above(word, 0, 1)[0]
    }

    /// Whether the bits of a variable are a value of its domain.
    pub(super) fn in_bounds(&mut self, word: &Word) -> Wire {
        let (low, high) = word.bounds;
        !self.bits_less(&constant_bits(high - low, word.bits.len()), &word.bits)
    }

    pub(super) fn equal(&mut self, a: &Word, b: &Word) -> Wire {
        let (a, b) = self.aligned(a, b);
        let differences: Vec<Wire> = a.iter().zip(&b).map(|(&a, &b)| self.xor(a, b)).collect();
        !self.any(differences)
    }

    pub(super) fn less(&mut self, a: &Word, b: &Word) -> Wire {
        let (a, b) = self.aligned(a, b);
        self.bits_less(&a, &b)
    }

    pub(super) fn add(&mut self, a: &Word, b: &Word, bounds: Bounds) -> Word {
        let b = self.above(b, bounds.0 - a.bounds.0, width(bounds));
        Word { bounds, bits: self.sum(&resized(&a.bits, b.len()), &b, Wire::FALSE) }
    }

    pub(super) fn subtract(&mut self, a: &Word, b: &Word, bounds: Bounds) -> Word {
        let a = self.above(a, bounds.0 + b.bounds.0, width(bounds));
        Word { bounds, bits: self.difference(&a, &resized(&b.bits, a.len())) }
    }

    pub(super) fn multiply(&mut self, a: &Word, b: &Word, bounds: Bounds) -> Word {
        let width = width(bounds);
        let (a, b) = (self.above(a, 0, width), self.above(b, 0, width));
        let mut bits = constant_bits(-bounds.0, width);
        for (place, &bit) in b.iter().enumerate() {
            let mut row = vec![Wire::FALSE; place];
            row.extend(a[..width - place].iter().map(|&a| self.and(a, bit)));
            bits = self.sum(&bits, &row, Wire::FALSE);
        }
        Word { bounds, bits }
    }

    /// Truncates towards zero. `b` is positive.
    pub(super) fn divide(&mut self, a: &Word, b: &Word, bounds: Bounds) -> Word {
        let (negative, quotient, _) = self.divide_magnitude(a, b);
        let quotient = resized(&quotient, width(bounds));
        let signed = self.negate_if(negative, &quotient);
        Word { bounds, bits: self.plus(&signed, -bounds.0) }
    }

    /// Never negative. `b` is positive.
    pub(super) fn modulo(&mut self, a: &Word, b: &Word, bounds: Bounds) -> Word {
        let (negative, _, remainder) = self.divide_magnitude(a, b);
        let inexact = self.any(remainder.iter().copied());
        let wraps = self.and(negative, inexact);
        let divisor = self.above(b, 0, remainder.len());
        let wrapped = self.difference(&divisor, &remainder);
        let bits = resized(&self.select(wraps, &wrapped, &remainder), width(bounds));
        Word { bounds, bits: self.plus(&bits, -bounds.0) }
    }

    pub(super) fn choose(&mut self, condition: Wire, a: &Word, b: &Word, bounds: Bounds) -> Word {
        let [a, b] = [a, b].map(|word| self.above(word, bounds.0, width(bounds)));
        Word { bounds, bits: self.select(condition, &a, &b) }
    }

    pub(super) fn select(&mut self, condition: Wire, a: &[Wire], b: &[Wire]) -> Vec<Wire> {
        a.iter().zip(b).map(|(&a, &b)| self.ite(condition, a, b)).collect()
    }

    /// Whether `a` is negative, and the quotient and remainder of its magnitude by long division.
    fn divide_magnitude(&mut self, a: &Word, b: &Word) -> (Wire, Vec<Wire>, Vec<Wire>) {
        let negative = if a.bounds.0 < 0 { self.less(a, &Word::constant(0)) } else { Wire::FALSE };
        let dividend = self.above(a, 0, width((0, a.bounds.1.max(-a.bounds.0))));
        let dividend = self.negate_if(negative, &dividend);
        let divisor = self.above(b, 0, width((0, b.bounds.1)) + 1);
        let mut remainder = constant_bits(0, divisor.len());
        let mut quotient = Vec::new();
        for &bit in dividend.iter().rev() {
            remainder.pop();
            remainder.insert(0, bit);
            let fits = !self.bits_less(&remainder, &divisor);
            let reduced = self.difference(&remainder, &divisor);
            remainder = self.select(fits, &reduced, &remainder);
            quotient.insert(0, fits);
        }
        (negative, quotient, remainder)
    }

    /// The low `width` bits of the word's value less `base`.
    fn above(&mut self, word: &Word, base: i64, width: usize) -> Vec<Wire> {
        self.plus(&resized(&word.bits, width), word.bounds.0 - base)
    }

    fn aligned(&mut self, a: &Word, b: &Word) -> (Vec<Wire>, Vec<Wire>) {
        let hull = (a.bounds.0.min(b.bounds.0), a.bounds.1.max(b.bounds.1));
        (self.above(a, hull.0, width(hull)), self.above(b, hull.0, width(hull)))
    }

    fn negate_if(&mut self, negate: Wire, bits: &[Wire]) -> Vec<Wire> {
        let negated = self.plus(&inverted(bits), 1);
        self.select(negate, &negated, bits)
    }

    fn plus(&mut self, bits: &[Wire], constant: i64) -> Vec<Wire> {
        self.sum(bits, &constant_bits(constant, bits.len()), Wire::FALSE)
    }

    fn difference(&mut self, a: &[Wire], b: &[Wire]) -> Vec<Wire> {
        self.sum(a, &inverted(b), Wire::TRUE)
    }

    fn sum(&mut self, a: &[Wire], b: &[Wire], mut carry: Wire) -> Vec<Wire> {
        let add_place = |(&a, &b)| {
            let half = self.xor(a, b);
            let bit = self.xor(half, carry);
            carry = self.majority(a, b, carry);
            bit
        };
        a.iter().zip(b).map(add_place).collect()
    }

    fn bits_less(&mut self, a: &[Wire], b: &[Wire]) -> Wire {
        a.iter().zip(b).fold(Wire::FALSE, |borrow, (&a, &b)| self.majority(!a, b, borrow))
    }

    fn majority(&mut self, a: Wire, b: Wire, c: Wire) -> Wire {
        let (either, both) = (self.or(a, b), self.and(a, b));
        self.ite(c, either, both)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Build = fn(&mut Circuit, &Word, &Word, Bounds) -> Word;

    /// Compares a circuit with `meaning` on every pair of values.
    fn agrees(build: Build, meaning: fn(i64, i64) -> i64, left: Bounds, right: Bounds) {
        let pairs = || (left.0..=left.1).flat_map(|a| (right.0..=right.1).map(move |b| (a, b)));
        let results = || pairs().map(|(a, b)| meaning(a, b));
        let bounds = (results().min().unwrap(), results().max().unwrap());
        let mut circuit = Circuit::new();
        let [a, b] =
            [left, right].map(|bounds| Word { bounds, bits: circuit.leaves(width(bounds)) });
        let result = build(&mut circuit, &a, &b, bounds);
        for (x, y) in pairs() {
            let ones = |word: &Word, value: i64| -> Vec<Wire> {
                let places = 0..word.bits.len();
                let set = places.filter(|place| (value - word.bounds.0) >> place & 1 == 1);
                set.map(|place| word.bits[place]).collect()
            };
            let value = circuit.simulate(&[ones(&a, x), ones(&b, y)].concat());
            let offset =
                result.bits.iter().rev().fold(0, |sum, &bit| 2 * sum + i64::from(value(bit)));
            assert_eq!(
                result.bounds.0 + offset,
                meaning(x, y),
                "{x} in {left:?}, {y} in {right:?}"
            );
        }
    }

    #[test]
    fn every_operation_is_exact_within_its_bounds() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..150 {
            let mut range = |least: i64| {
                let low = random.i64(least..12);
                (low, low + random.i64(0..10))
            };
            let (a, b, positive) = (range(-20), range(-20), range(1));
            agrees(Circuit::add, |a, b| a + b, a, b);
            agrees(Circuit::subtract, |a, b| a - b, a, b);
            agrees(Circuit::multiply, |a, b| a * b, a, b);
            agrees(Circuit::divide, |a, b| a / b, a, positive);
            agrees(Circuit::modulo, i64::rem_euclid, a, positive);
            agrees(|c, a, b, _| Word::boolean(c.equal(a, b)), |a, b| (a == b).into(), a, b);
            agrees(|c, a, b, _| Word::boolean(c.less(a, b)), |a, b| (a < b).into(), a, b);
            let least: Build = |circuit, a, b, bounds| {
                let less = circuit.less(a, b);
                circuit.choose(less, a, b, bounds)
            };
            agrees(least, i64::min, a, b);
        }
    }
}
