//! `when … do …, …;`. Its words are keywords only where a name could not stand.

use super::Parser;
use crate::problems::Fallible;
use crate::spectra::ast::{Sequence, Step};

impl Parser<'_> {
    /// Whether the rest of this constraint is a sequence.
    pub(super) fn at_sequence(&self) -> bool {
        let rest = (1..).take_while(|&ahead| !matches!(self.peek(ahead).text, ";" | ""));
        let follows_an_operand = |word: &str| {
            rest.clone().any(|at| self.peek(at).text == word && self.ends_operand(at - 1))
        };
        match self.peek(0).text {
            "when" => follows_an_operand("do"),
            // `do (a)` may be a call of a predicate.
            "do" if self.peek(1).text == "(" => {
                follows_an_operand("until") || rest.clone().any(|at| self.has_a_bare_comma(at))
            }
            "do" => self.starts_expression(1) && self.peek(1).text != "-",
            _ => false,
        }
    }

    fn has_a_bare_comma(&self, ahead: usize) -> bool {
        let depth = |at| match self.peek(at).text {
            "(" | "{" => 1,
            ")" | "}" => -1,
            _ => 0,
        };
        self.peek(ahead).text == "," && (0..ahead).map(depth).sum::<i32>() == 0
    }

    pub(super) fn sequence(&mut self) -> Fallible<Sequence> {
        let trigger = if self.accept("when") { Some(self.expr()?) } else { None };
        self.expect("do")?;
        let mut steps: Vec<Step> = Vec::new();
        for step in self.list(";", Self::step)? {
            // A `wait` belongs to the action before it, which must still hold.
            match steps.last_mut() {
                Some(last) if last.condition.is_none() && step.action.is_none() => {
                    (last.condition, last.span) = (step.condition, last.span.to(step.span));
                }
                _ => steps.push(step),
            }
        }
        Ok(Sequence { trigger, steps })
    }

    fn step(&mut self) -> Fallible<Step> {
        let start = self.here();
        if self.at("wait") && self.starts_expression(1) {
            let is_wait_until = self.peek(1).text == "until" && self.starts_expression(2);
            // In `wait until done`, an output called `wait` is not meant.
            self.position += 1 + usize::from(is_wait_until);
            let condition = Some(self.expr()?);
            return Ok(Step { action: None, condition, ends: false, span: self.since(start) });
        }
        let action = Some(self.expr()?);
        let condition = if self.accept("until") { Some(self.expr()?) } else { None };
        if !self.at(",") && !self.at(";") && !self.at_fresh_declaration() {
            return Err(self.expected(if condition.is_some() {
                "`,` or `;`"
            } else {
                "`until`, `,` or `;`"
            }));
        }
        Ok(Step { action, ends: condition.is_some(), condition, span: self.since(start) })
    }
}
