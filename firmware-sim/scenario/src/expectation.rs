//! What a scenario expects, and whether it came true.

use super::condition::Condition;
use super::names::Moment;
use super::seconds;
use synth_run::{Blame, Violation};

#[derive(Clone, Debug)]
pub(super) struct Expectation {
    pub(super) name: String,
    /// Where it is written: `scenarios/serves.toml:12`.
    pub(super) place: String,
    pub(super) claim: Claim,
    pub(super) from: u64,
    pub(super) when: Option<Condition>,
    pub(super) within: Option<u64>,
}

#[derive(Clone, Debug)]
pub(super) enum Claim {
    /// With how long it must last.
    Eventually(Condition, u64),
    /// With the value that it must keep.
    Throughout(Condition, bool),
    Finally(Condition),
    Broken(String),
    Says(String),
}

/// An expectation that is still open.
pub(super) struct Pending<'a> {
    pub(super) expectation: &'a Expectation,
    /// When its window opened.
    opened: Option<u64>,
    /// Since when its condition has held.
    holding: Option<u64>,
    /// The assumption broke, or the program spoke, within the window.
    heard: bool,
}

pub(super) type Verdict = Result<(), Box<Violation>>;

impl<'a> Pending<'a> {
    pub(super) fn new(expectation: &'a Expectation) -> Self {
        let opened = expectation.when.is_none().then_some(expectation.from);
        Self { expectation, opened, holding: None, heard: false }
    }

    fn is_open(&self, time: u64) -> bool {
        self.opened.is_some_and(|opened| opened <= time)
    }

    /// Says whether it expected this assumption to break now.
    pub(super) fn hear_broken(&mut self, name: &str, time: u64) -> bool {
        let meant =
            matches!(&self.expectation.claim, Claim::Broken(expected) if names(expected, name));
        self.heard |= meant && self.is_open(time);
        meant && self.is_open(time)
    }

    pub(super) fn hear_message(&mut self, line: &str, time: u64) {
        let meant = matches!(&self.expectation.claim, Claim::Says(text) if line.contains(text));
        self.heard |= meant && self.is_open(time);
    }

    /// The verdict, once there is one. There is at the `last` moment.
    pub(super) fn look(&mut self, moment: &Moment, last: bool) -> Option<Verdict> {
        let Expectation { claim, from, when, within, .. } = self.expectation;
        let now = moment.time;
        if let Some(when) = when.as_ref().filter(|_| self.opened.is_none()) {
            if now < *from || !when.holds(moment) {
                return last.then(|| {
                    self.fail(moment, when, "never held, so the wait never began".into())
                });
            }
            self.opened = Some(now);
        }
        let opened = self.opened.filter(|&opened| opened <= now)?;
        let closes = last || within.is_some_and(|within| now >= opened + within);
        let window = || format!("from {} to {}", seconds(opened), seconds(now));
        match claim {
            Claim::Eventually(condition, lasting) => {
                self.holding = condition.holds(moment).then(|| self.holding.unwrap_or(now));
                if self.holding.is_some_and(|since| now - since >= *lasting) {
                    return Some(Ok(()));
                }
                let how_long = || {
                    if *lasting > 0 {
                        format!("for {}", seconds(*lasting))
                    } else {
                        "at any time".into()
                    }
                };
                closes.then(|| {
                    self.fail(
                        moment,
                        condition,
                        format!("did not hold {} {}", how_long(), window()),
                    )
                })
            }
            Claim::Throughout(condition, kept) if condition.holds(moment) != *kept => {
                let verb = if *kept { "does not hold" } else { "holds" };
                Some(self.fail(moment, condition, format!("{verb} at {}", seconds(now))))
            }
            Claim::Finally(condition) if closes && !condition.holds(moment) => {
                Some(self.fail(moment, condition, "does not hold at the end".into()))
            }
            Claim::Throughout(..) | Claim::Finally(_) => closes.then_some(Ok(())),
            Claim::Broken(_) | Claim::Says(_) if self.heard => closes.then_some(Ok(())),
            Claim::Broken(name) => {
                closes.then(|| self.violation(now, format!("`{name}` did not break {}", window())))
            }
            Claim::Says(text) => closes.then(|| {
                self.violation(now, format!("the program did not say \"{text}\" {}", window()))
            }),
        }
    }

    fn fail(&self, moment: &Moment, condition: &Condition, predicate: String) -> Verdict {
        let verdict = self.violation(moment.time, format!("`{}` {predicate}", condition.text));
        verdict.map_err(|mut violation| {
            violation
                .notes
                .extend(Some(condition.readings(moment)).filter(|readings| !readings.is_empty()));
            violation
        })
    }

    fn violation(&self, time: u64, finding: String) -> Verdict {
        let Expectation { name, place, .. } = self.expectation;
        let violation = Violation::new(Blame::Expectation, name, format!("expected: {name}"));
        let notes = vec![format!("{place}: {finding}")];
        Err(Box::new(violation.at(time).with_notes(notes)))
    }
}

/// Whether `written` names an assumption: `serve` stands for `serve{i=2}` too.
pub(super) fn names(written: &str, assumption: &str) -> bool {
    assumption.strip_prefix(written).is_some_and(|rest| rest.is_empty() || rest.starts_with('{'))
}
