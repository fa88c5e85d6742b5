//! What the tasks wait for, and the assumptions that only tasks need.

use super::{Literal, Vocabulary};
use crate::spectra::tokens::{Binding, operand, words};
use crate::{Awaited, Statement};

impl Vocabulary<'_> {
    /// A condition that would end `statement`, and then its parts, as far as a constraint can say them.
    pub fn awaited(&self, statement: &Statement, awaited: &Awaited) -> Vec<Literal> {
        let calls = &statement.calls[..awaited.depth];
        let own = self.tested.conditions.iter();
        let own = own.filter(|it| it.whole == awaited.span && it.calls == calls);
        let phrases = own.filter_map(|it| self.by_tokens.get(&words(&it.text).join(" ")));
        phrases.map(|&phrase| Literal::new(phrase)).collect()
    }

    /// The text and the meaning of "again and again, `now` holds in a step, and `before` in the one before".
    pub fn recurs_after(&self, now: &[Literal], before: &[Literal]) -> (String, String) {
        let past = |&it: &Literal| {
            let text = operand(&self.literal(Literal { holds: true, ..it }), Binding::Operand);
            format!("{}Y {text}", if it.holds { "" } else { "!" })
        };
        let present = now.iter().map(|&it| operand(&self.literal(it), Binding::And));
        let all = Vec::from_iter(present.chain(before.iter().map(past)));
        let meaning =
            format!("again and again, {} a step after {}", self.said(now), self.said(before));
        (format!("asm GF {};", all.join(" & ")), meaning)
    }

    /// The text and the meaning of "as long as `task` runs, sooner or later `now` holds".
    pub fn recurs_during(&self, task: &str, now: &[Literal]) -> (String, String) {
        let condition = operand(&self.condition(now, false), Binding::Or);
        let meaning = format!("as long as {task} runs, sooner or later {}", self.said(now));
        (format!("asm GF {task} -> {condition};"), meaning)
    }

    /// The text and the meaning of "once `now` holds, it stays so until `task` is over".
    pub fn stays_during(&self, task: &str, now: Literal) -> (String, String) {
        let condition = self.literal(now);
        let text =
            format!("asm G {task} & {} -> next({condition});", operand(&condition, Binding::And));
        (text, format!("once {}, it stays so until {task} is over", self.sentence(now)))
    }

    fn said(&self, literals: &[Literal]) -> String {
        Vec::from_iter(literals.iter().map(|&it| self.sentence(it))).join(" and ")
    }
}
