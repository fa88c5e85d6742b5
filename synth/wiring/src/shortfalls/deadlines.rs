//! Deadlines that pass before a timer or a move can end, however well the robot works.

use std::collections::BTreeSet;

use synth_spec::{Advice, Change, Diagnostic, Kind, Player, Role, Spec, VarId};

use crate::{Action, Amount, Assumption, Input, Mover, Robot, Source, Timer};

/// An assumption whose other variables have more states than this is not looked into.
const MOST_STATES: i64 = 4096;

/// Something that an assumption waits for.
struct Wait {
    /// The least time that it takes.
    ms: i64,
    /// What takes so long, as in "the timer of `late`".
    what: String,
    variable: VarId,
}

impl Robot {
    /// A warning for each deadline that the robot's own timers or moves cannot meet. No firmware is built
    /// with one. `spec` is the specification that this robot was read against.
    pub fn unmeetable_deadlines(&self, spec: &Spec) -> Vec<Diagnostic> {
        let warning = |assumption: &Assumption| {
            let (deadline, timed) =
                (i64::from(assumption.deadline_ms?), Timed { robot: self, spec, assumption });
            let waits = self.inputs.iter().filter_map(|input| match &input.source {
                Source::Timer(timer) => timed.timer(input, timer),
                Source::Done(movers) => timed.longest_move(input, movers),
                _ => None,
            });
            let Wait { ms, what, variable } =
                waits.max_by_key(|it| it.ms).filter(|it| it.ms > deadline)?;
            let name = &assumption.name;
            let message = format!("the wiring cannot meet the deadline of `{name}`");
            let label = format!("{what} takes {ms} ms or more, and robot.toml allows {deadline}");
            let raise = |ms: i64| {
                let ms = (ms + 999) / 1000 * 1000;
                let keys = ["assumptions", name, "deadline_ms"].map(str::to_owned);
                let sentence = format!("in robot.toml, give `{name}` `deadline_ms = {ms}`");
                Advice::new(sentence, [Change::Set(keys.into(), ms.to_string())])
            };
            let warning = Diagnostic::warning(message).at(spec.variable(variable).span, label);
            Some(warning.proposing([raise(ms + ms / 4 + 500), raise(2 * ms + 1000)]))
        };
        self.assumptions.iter().filter_map(warning).collect()
    }

    /// The least time of a move, at its full speed. One with a torque limit may end at once.
    fn least_ms(&self, action: &Action) -> Option<i64> {
        let (way, speed) = match *action {
            Action::MoveBy { angle, speed, torque: None, .. } => (angle as f64, speed),
            Action::MoveTo { motor, angle: Amount::Fixed(angle), speed, torque: None, .. } => {
                (self.shortest_way(motor, angle)? as f64, speed)
            }
            Action::Straight { mm, speed, .. } => (mm as f64, speed),
            Action::Arc { degrees, radius_mm, speed, .. } => {
                let radius = radius_mm.abs() as f64 + self.base.as_ref()?.track_mm / 2.0;
                (radius * (degrees as f64).to_radians(), speed)
            }
            _ => return None,
        };
        Some((1000.0 * way.abs() / speed as f64) as i64)
    }

    /// To `target`, from the nearest other place of a motor that only moves between fixed places.
    fn shortest_way(&self, motor: usize, target: i64) -> Option<i64> {
        let mut places = vec![0];
        for action in self.actions().filter(|it| it.mover() == Some(Mover::Motor(motor))) {
            match *action {
                Action::MoveTo { angle: Amount::Fixed(angle), .. } => places.push(angle),
                Action::Stop { .. } | Action::Pause(_) => {}
                _ => return None,
            }
        }
        places.into_iter().filter(|&it| it != target).map(|it| (it - target).abs()).min()
    }
}

/// An assumption that has a deadline.
struct Timed<'a> {
    robot: &'a Robot,
    spec: &'a Spec,
    assumption: &'a Assumption,
}

impl Timed<'_> {
    fn timer(&self, input: &Input, timer: &Timer) -> Option<Wait> {
        let runs_with_it = |(output, _): &(usize, Vec<i64>)| {
            let own = timer.conditions.iter().find(|it| it.0 == *output);
            own.is_some_and(|(_, values)| values.iter().all(|&it| self.runs_at(*output, it)))
        };
        let stages = input.stages();
        let &(ms, _) = match self.spec.is_from_wiring(self.assumption.element) {
            true => stages.last().filter(|_| self.is_fact(input, "_fires")),
            false => stages.iter().find(|it| self.awaits(input, [input.value_at(0), it.1], None)),
        }?;
        let wait =
            Wait { ms, what: format!("the timer of `{}`", input.name), variable: input.variable };
        self.assumption.conditions.iter().all(runs_with_it).then_some(wait)
    }

    fn longest_move(&self, input: &Input, movers: &[Mover]) -> Option<Wait> {
        let outputs = self.robot.outputs.iter().enumerate();
        let cases = outputs.flat_map(|(at, it)| it.cases.iter().map(move |case| (at, it, case)));
        let waits = cases.filter_map(|(at, output, case)| {
            let own =
                case.actions.iter().filter(|it| it.mover().is_some_and(|it| movers.contains(&it)));
            let ms = own.filter_map(|it| self.robot.least_ms(it)).max()?;
            let (values, during) =
                ([0, 1].map(|it| input.value_at(it)), (output.variable, case.value));
            let is_awaited = match self.spec.is_from_wiring(self.assumption.element) {
                true => self.is_fact(input, "_rises"),
                false => self.awaits(input, values, Some(during)),
            };
            let what = match self.spec.wire(output.variable) {
                Some(_) => format!("a move of `{}`", output.name),
                None => format!("the move `{}`", output.domain.show(case.value)),
            };
            (is_awaited && self.runs_at(at, case.value)).then_some(Wait {
                ms,
                what,
                variable: output.variable,
            })
        });
        waits.max_by_key(|it| it.ms)
    }

    /// Whether the deadline's clock can run while an output has this value.
    fn runs_at(&self, output: usize, value: i64) -> bool {
        self.assumption.conditions.iter().all(|it| it.0 != output || it.1.contains(&value))
    }

    fn justice(&self) -> impl Iterator<Item = synth_spec::ExprId> {
        let all = self.spec.constraints_of(Player::Environment, Kind::Justice);
        all.filter(|it| it.element == self.assumption.element).map(|it| it.expr)
    }

    fn reads(&self) -> BTreeSet<VarId> {
        self.justice().flat_map(|expr| self.spec.exprs.variables(expr)).collect()
    }

    /// Whether it is the wiring's fact about `input` whose name has this ending.
    fn is_fact(&self, input: &Input, ending: &str) -> bool {
        self.assumption.name.ends_with(ending) && self.reads().contains(&input.variable)
    }

    /// Whether it reads no other input, and in some state waits for `input` to go from the first of `values`
    /// to the second. `during` fixes the value of an output.
    fn awaits(&self, input: &Input, values: [i64; 2], during: Option<(VarId, i64)>) -> bool {
        let spec = self.spec;
        let (inputs, others): (Vec<_>, Vec<_>) =
            self.reads().into_iter().partition(|&id| spec.variable(id).role == Role::Input);
        let range = |id| match (during, spec.variable(id).domain.bounds()) {
            (Some((output, value)), _) if output == id => (value, 1),
            (_, (low, high)) => (low, high - low + 1),
        };
        let count = others.iter().map(|&id| range(id).1).fold(1, i64::saturating_mul);
        let mut state = Vec::from_iter(spec.variables.iter().map(|it| it.domain.bounds().0));
        let waits_in = |mut number: i64| {
            for &id in &others {
                let (low, size) = range(id);
                (state[id.index()], number) = (low + number % size, number / size);
            }
            let [before, after] = values.map(|value| {
                state[input.variable.index()] = value;
                spec.evaluate(&state, &state)
            });
            self.justice().any(|expr| !before.holds(expr) && after.holds(expr))
        };
        inputs == [input.variable] && count <= MOST_STATES && (0..count).any(waits_in)
    }
}
