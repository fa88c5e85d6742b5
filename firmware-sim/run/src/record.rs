//! What a run leaves behind, for the terminal, JUnit and the HTML report to show.

use synth_spec::{Diagnostic, ElementId, Span};

use synth_world::{Frame, World};

/// A monitored run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Run {
    /// A scenario's title, or what else was run.
    pub title: String,
    /// The scenario's file, if it is one.
    pub file: Option<String>,
    /// What took the steps, as in `the ARM binary under qemu`.
    pub exercised: String,
    /// The seed of its random choices, if it made any.
    pub seed: Option<u64>,
    /// Every step, answered or refused.
    pub steps: Vec<Step>,
    /// For a lasso, the first step of its loop.
    pub loop_start: Option<usize>,
    /// In the order in which they were found.
    pub violations: Vec<Violation>,
    /// One for each assumption and guarantee, in the specification's order.
    pub coverage: Vec<Coverage>,
    /// In order of time.
    pub marks: Vec<Mark>,
    /// Trouble that fails nothing, such as a long wait or a motor that shakes.
    pub warnings: Vec<Diagnostic>,
    /// Only a scenario has a world.
    #[doc(hidden)]
    pub film: Option<Film>,
}

impl Run {
    /// Whether no violation [fails](Violation::fails) it.
    pub fn passed(&self) -> bool {
        !self.violations.iter().any(Violation::fails)
    }

    /// For how many milliseconds its world ran, if it has one.
    pub fn duration(&self) -> Option<u64> {
        self.film.as_ref()?.shots.last().map(|shot| shot.time)
    }
}

/// One step of the controller.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Milliseconds since the start, if the run has a clock.
    pub time: Option<u64>,
    /// One for each variable of the specification.
    pub values: Vec<i64>,
    /// The justice guarantee that the controller works on from here. None while all of them hold.
    pub goal: Option<ElementId>,
    /// The justice guarantee for whose sake it chose this step's answer, which may have met it.
    #[doc(hidden)]
    pub served: Option<ElementId>,
    /// The inputs broke an assumption and got no answer. The other values are those of the step before.
    pub refused: bool,
    /// The program has forgotten the steps before, and this is a first step again.
    pub restart: bool,
    /// The assumptions that this step broke, and that the controller recovered from.
    pub recovered: Vec<ElementId>,
    /// The justice assumptions that passed their deadline in this step.
    pub overdue: Vec<ElementId>,
}

/// Whose fault a violation is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blame {
    /// An assumption broke: the world's or the binding's fault, unless it is [`Violation::chosen`].
    Assumption,
    /// A guarantee broke while the assumptions held: the controller's fault.
    Guarantee,
    /// The program answered unlike the verified controller, stopped, or left a motor running.
    Firmware,
    /// The world did not do what a scenario expects.
    Expectation,
}

impl Blame {
    /// One word, as JSON and JUnit have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Assumption => "assumption",
            Self::Guarantee => "guarantee",
            Self::Firmware => "firmware",
            Self::Expectation => "expectation",
        }
    }
}

/// Something that went wrong in a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// Whose fault it is.
    pub blame: Blame,
    /// The name of the constraint or of the expectation.
    pub name: String,
    /// One plain sentence.
    pub message: String,
    /// An index among [`Run::steps`]: the step at fault, or the last one before the fault.
    pub step: Option<usize>,
    /// Milliseconds since the start, if the run has a clock.
    pub time: Option<u64>,
    /// The constraint, among the specification's sources.
    pub span: Option<Span>,
    /// Plain lines that lead to the cause.
    pub notes: Vec<String>,
    /// The scenario asked for this, so it fails nothing.
    pub expected: bool,
    /// How the controller dealt with a broken assumption that is not fatal. Then it fails nothing either.
    /// Of several steps in a row that break an assumption alike, only the first is recorded.
    pub handling: Option<Handling>,
    /// The controller's own answer broke the assumption, and another answer would have kept it. So this is
    /// no fault of the world.
    pub chosen: bool,
}

/// What a controller does about a broken assumption that it was built to recover from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Handling {
    /// It answered, and kept its safety guarantees.
    Recovered,
    /// It refused, kept its memory, and waits for an input that it can answer.
    Paused,
}

impl Handling {
    /// One word, as JSON has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Recovered => "recovered",
            Self::Paused => "paused",
        }
    }
}

impl Violation {
    /// Whether it fails its run: it was not expected, and the robot neither recovered nor paused.
    pub fn fails(&self) -> bool {
        !self.expected && self.handling.is_none()
    }

    #[doc(hidden)]
    pub fn new(blame: Blame, name: impl Into<String>, message: impl Into<String>) -> Self {
        let (name, message) = (name.into(), message.into());
        let (step, time, span) = (None, None, None);
        Self {
            blame,
            name,
            message,
            step,
            time,
            span,
            notes: Vec::new(),
            expected: false,
            handling: None,
            chosen: false,
        }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn at(self, time: u64) -> Self {
        Self { time: Some(time), ..self }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_notes(self, notes: Vec<String>) -> Self {
        Self { notes, ..self }
    }
}

/// How far a run exercised one assumption or guarantee.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The assumption or guarantee.
    pub element: ElementId,
    /// The steps in which it applied: the past and the other player had not already made it true.
    /// `None` if it has no initial or safety part.
    pub active: Option<usize>,
    /// The steps in which its justice part held; if that has several conditions, the times that each has
    /// held again. `None` if it has none.
    pub met: Option<usize>,
    /// The most steps in a row in which its justice part did not hold.
    pub longest_wait: usize,
}

impl Coverage {
    /// Whether the run put it to any test. A goal must have been open at some time, and met.
    pub fn exercised(&self) -> bool {
        match self.met {
            Some(met) => met > 0 && self.longest_wait > 0,
            None => self.active.is_some_and(|active| active > 0),
        }
    }
}

/// Something that happened at a time, to be shown along the run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mark {
    /// Milliseconds since the start.
    pub time: u64,
    /// What sort of thing happened.
    pub kind: MarkKind,
    /// What happened, in words.
    pub text: String,
}

impl Mark {
    #[doc(hidden)]
    pub fn new(time: u64, kind: MarkKind, text: String) -> Self {
        Self { time, kind, text }
    }
}

/// What a [`Mark`] shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MarkKind {
    /// A scenario's event.
    Event,
    /// A scenario's fault.
    Fault,
    /// A line that the program printed.
    Message,
    /// An expectation was met. One that was not is a [`Violation`].
    Met,
    /// The trouble that one of [`Run::warnings`] names began.
    Warning,
}

impl MarkKind {
    /// One word, as JSON has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Event => "event",
            Self::Fault => "fault",
            Self::Message => "message",
            Self::Met => "met",
            Self::Warning => "warning",
        }
    }
}

/// How the world moved.
#[derive(Clone, Debug)]
pub struct Film {
    /// As the run left it.
    pub world: World,
    /// One every 20 ms, also after the program has ended.
    pub shots: Vec<Shot>,
    /// What the brick is called, such as `EV3`.
    pub brick: String,
    /// Each time that the text on the screen changed, with the new text.
    pub screens: Vec<(u64, String)>,
}

/// The world at one moment.
#[derive(Clone, Debug)]
pub struct Shot {
    /// Milliseconds since the start.
    pub time: u64,
    /// Where everything is.
    pub frame: Frame,
    /// For the left and the right light, whether its red and its green are on.
    pub leds: [[bool; 2]; 2],
    /// The program holds its motors over a broken assumption.
    pub paused: bool,
}
