//! What a scenario expects, and whether it came true.

use super::condition::Condition;
use super::miss::ClosestMiss;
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
    /// One or more conditions that must come in this order, with how long each must last.
    Eventually(Vec<Condition>, u64),
    /// `always` (with `true`) or `never` (with `false`).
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
    /// When each of an `eventually`'s conditions was met, so far.
    met: Vec<u64>,
    /// Since when the next of them has held, and how close it has come.
    holding: Option<u64>,
    miss: ClosestMiss,
    /// The assumption broke, or the program spoke, within the window.
    heard: bool,
}

pub(super) type Verdict = Result<(), Box<Violation>>;

impl<'a> Pending<'a> {
    pub(super) fn new(expectation: &'a Expectation) -> Self {
        let opened = expectation.when.is_none().then_some(expectation.from);
        let miss = ClosestMiss::default();
        Self { expectation, opened, met: Vec::new(), holding: None, miss, heard: false }
    }

    fn is_open(&self, time: u64) -> bool {
        self.opened.is_some_and(|opened| opened <= time)
    }

    /// Takes note that an assumption broke, and says whether this expectation asked for that.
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

    /// Evaluates it at one moment. The result is `None` while it is undecided, but never at the `last`.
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
            Claim::Eventually(all, lasting) if self.advance(all, *lasting, moment) => Some(Ok(())),
            Claim::Eventually(all, lasting) => {
                closes.then(|| self.missed(all, *lasting, opened, moment))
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

    /// Looks for the next of the conditions of an `eventually`, and says whether that was the last.
    fn advance(&mut self, conditions: &[Condition], lasting: u64, moment: &Moment) -> bool {
        let (condition, now) = (&conditions[self.met.len()], moment.time);
        self.holding = condition.holds(moment).then(|| self.holding.unwrap_or(now));
        if self.holding.is_some_and(|since| now - since >= lasting) {
            self.met.push(now);
            (self.holding, self.miss) = (None, ClosestMiss::default());
        } else {
            self.miss.look(condition, moment, self.holding);
        }
        self.met.len() == conditions.len()
    }

    /// The failure of an `eventually` whose window opened at `opened` and closes now.
    fn missed(&self, all: &[Condition], lasting: u64, opened: u64, moment: &Moment) -> Verdict {
        let how_long = match lasting {
            0 => "at any time".into(),
            _ => format!("for {}", seconds(lasting)),
        };
        let (from, to) = (seconds(*self.met.last().unwrap_or(&opened)), seconds(moment.time));
        let predicate = format!("did not hold {how_long} from {from} to {to}");
        self.fail(moment, &all[self.met.len()], predicate).map_err(|mut violation| {
            let before = all.iter().zip(&self.met);
            violation.notes.extend(
                before.map(|(it, &at)| format!("before it, `{}` held at {}", it.text, seconds(at))),
            );
            violation.notes.extend(self.miss.notes());
            violation
        })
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
