//! The moment at which a condition came closest to holding.

use super::condition::Condition;
use super::names::Moment;
use super::seconds;

/// What a failed `eventually` can say about how close it came.
#[derive(Default)]
pub(super) struct ClosestMiss {
    /// The least [`Condition::distance`] so far, and that moment in words.
    closest: Option<(f64, Vec<String>)>,
    /// The longest time for which it held, and when that began.
    longest: Option<(u64, u64)>,
}

impl ClosestMiss {
    /// Looks at a moment. `since` is when the condition began to hold, if it holds now.
    pub(super) fn look(&mut self, condition: &Condition, moment: &Moment, since: Option<u64>) {
        if let Some(since) = since {
            if self.longest.is_none_or(|(longest, _)| moment.time - since > longest) {
                self.longest = Some((moment.time - since, since));
            }
        } else if self.longest.is_none() {
            let distance = condition.distance(moment);
            if self.closest.as_ref().is_none_or(|(closest, _)| distance < closest - 1e-4) {
                self.closest = Some((distance, describe(condition, moment)));
            }
        }
    }

    pub(super) fn notes(&self) -> Vec<String> {
        match (self.longest, &self.closest) {
            (Some((lasted, since)), _) => vec![format!(
                "closest miss: it held for {}, from {}",
                seconds(lasted),
                seconds(since)
            )],
            (None, Some((_, lines))) => lines.clone(),
            (None, None) => Vec::new(),
        }
    }
}

/// A line for each part that is false. Nothing, if no part holds and none is a matter of degree.
fn describe(condition: &Condition, moment: &Moment) -> Vec<String> {
    let parts = condition.parts();
    let missed = Vec::from_iter(parts.iter().filter(|part| !part.holds(moment)));
    if missed.len() == parts.len() && missed.iter().all(|part| part.gap(moment).is_none()) {
        return Vec::new();
    }
    let rest = if missed.len() < parts.len() { ", when all the rest held" } else { "" };
    let line = |part: &&Condition| {
        let how = match part.gap(moment) {
            Some(gap) => format!("missed by {}", synth_world::Quantity::Number(gap)),
            None => "was false".into(),
        };
        format!("  `{}` {how} ({})", part.text, part.readings(moment))
    };
    let heading = format!("closest miss, at {}{rest}:", seconds(moment.time));
    [heading].into_iter().chain(missed.iter().map(line)).collect()
}
