//! The robot whose program is being built, and the variables and helpers that all its parts use.

use std::ops::Deref;

use synth_controller::{Controller, Report, ReportKind};
use synth_spec::Domain;

use crate::program::builder::{Builder, Signature};
use crate::program::syntax::{Expr, Type, Var};
use crate::program::terms::{Term, all, any, args, block, give, named, when};
use crate::{Action, Mover, Output, Primitive, Robot};

/// The bits in which a controller tells of its assumptions. The default is a controller with none.
#[derive(Clone, Debug, Default)]
pub struct Reports {
    pub(super) broken: Vec<Report>,
    pub(super) met: Vec<Report>,
    /// Of the controller's assumptions.
    pub(super) names: Vec<String>,
}

impl From<&Controller> for Reports {
    fn from(controller: &Controller) -> Self {
        let of_kind =
            |kind| controller.reports().into_iter().filter(|it| it.kind == kind).collect();
        let names = controller.assumptions.iter().map(|it| it.name.clone()).collect();
        Self { broken: of_kind(ReportKind::Broken), met: of_kind(ReportKind::Met), names }
    }
}

pub(super) struct Runtime<'a> {
    pub(super) robot: &'a Robot,
    pub(super) reports: &'a Reports,
    /// Whether Pybricks controls the motors, rather than ev3dev.
    pub(super) on_pybricks: bool,
    pub(super) builder: Builder,
}

impl Deref for Runtime<'_> {
    type Target = Builder;

    fn deref(&self) -> &Builder {
        &self.builder
    }
}

pub(super) fn now() -> Expr {
    Primitive::Now.call([])
}

/// A number that is no value of the domain, and stands for "none yet".
pub(super) fn no_value(domain: &Domain) -> i64 {
    domain.bounds().0 - 1
}

/// A value of a variable, with its name.
pub(super) fn value_of(domain: &Domain, value: i64) -> Expr {
    match domain {
        Domain::Int { .. } => value.into(),
        _ => named(value, &domain.show(value)),
    }
}

impl<'a> Runtime<'a> {
    pub(super) fn new(robot: &'a Robot, reports: &'a Reports) -> Self {
        Self { robot, reports, on_pybricks: false, builder: Builder::default() }
    }

    pub(super) fn motor(&self, motor: usize) -> Expr {
        named(motor as i64, &self.robot.motors[motor].name)
    }

    pub(super) fn sensor(&self, sensor: usize) -> Expr {
        named(sensor as i64, &self.robot.sensors[sensor].name)
    }

    /// An array with an element for each motor, which starts at 0.
    pub(super) fn per_motor(&self, name: &'static str, ty: Type, comment: &'static str) -> Var {
        self.array(name, ty, self.robot.motors.iter().map(|_| ty.zero()), comment)
    }

    pub(super) fn outputs(&self) -> Var {
        let comment = "the controller's last answer";
        self.array("outputs", Type::Int, self.robot.outputs.iter().map(|_| 0), comment)
    }

    /// Whether an output has one of these values.
    pub(super) fn output_is(&self, index: usize, values: impl IntoIterator<Item = i64>) -> Expr {
        let Output { name, domain, .. } = &self.robot.outputs[index];
        let output = || self.outputs().at(named(index as i64, name));
        any(values.into_iter().map(|value| output().equals(value_of(domain, value))))
    }

    /// Whether each of these outputs has one of its values.
    pub(super) fn outputs_match(&self, conditions: &[(usize, Vec<i64>)]) -> Expr {
        all(conditions.iter().map(|(output, values)| self.output_is(*output, values.clone())))
    }

    /// Whether the runtime holds all motors, because of a broken assumption.
    pub(super) fn held(&self) -> Var {
        self.global("held", Type::Bool, "whether a broken assumption has paused the robot")
    }

    /// Whether `mover` has to stand still now.
    pub(super) fn is_paused(&self, mover: Mover) -> Expr {
        let pauses = |actions: &[Action]| actions.contains(&Action::Pause(mover));
        let by_outputs = self.robot.outputs.iter().enumerate().map(|(index, output)| {
            let by_default = pauses(&output.otherwise);
            let others = output.cases.iter().filter(|case| pauses(&case.actions) != by_default);
            let is_other = self.output_is(index, others.map(|case| case.value));
            if by_default { !is_other } else { is_other }
        });
        by_outputs.fold(self.held().into(), Term::or)
    }

    /// What moves a motor: the drive base if it is a wheel, and otherwise itself.
    pub(super) fn mover_of(&self, motor: usize) -> Mover {
        let is_wheel =
            self.robot.base.as_ref().is_some_and(|it| [it.left, it.right].contains(&motor));
        if is_wheel { Mover::Base } else { Mover::Motor(motor) }
    }

    /// For a wheel, these are the base's actions with a torque limit, which give it a task of its own.
    pub(super) fn actions_on(&self, mover: Mover) -> impl Iterator<Item = &'a Action> {
        let is_wheel = matches!(mover, Mover::Motor(it) if self.mover_of(it) == Mover::Base);
        self.robot.actions().filter(move |action| {
            action.mover() == Some(mover) || is_wheel && matches!(action, Action::Gently { .. })
        })
    }

    /// The motors that have an action of this kind.
    pub(super) fn motors_with(
        &self,
        kind: impl Fn(&Action) -> bool,
    ) -> impl Iterator<Item = usize> {
        (0..self.robot.motors.len())
            .filter(move |&motor| self.actions_on(Mover::Motor(motor)).any(&kind))
    }

    pub(super) fn clamp(&self, value: Expr, low: i64, high: i64) -> Expr {
        let signature = Signature {
            name: "clamp",
            comment: "",
            parameters: [("value", Type::Int), ("low", Type::Int), ("high", Type::Int)],
            result: Some(Type::Int),
        };
        let clamp = self.function(signature, |[value, low, high]| {
            block![
                when(value.below(low), give(low)),
                give(Expr::select(value.above(high), high, value))
            ]
        });
        clamp.call(args![value, low, high])
    }

    /// A float, clamped to `-bound..=bound`.
    pub(super) fn limited(&self, value: impl Into<Expr>, bound: impl Into<Expr>) -> Expr {
        let signature = Signature {
            name: "limited",
            comment: "",
            parameters: [("value", Type::Float), ("bound", Type::Float)],
            result: Some(Type::Float),
        };
        let limited = self.function(signature, |[value, bound]| {
            block![
                when(value.above(bound), give(bound)),
                give(Expr::select(value.below(-bound), -bound, value))
            ]
        });
        limited.call([value.into(), bound.into()])
    }

    /// A float, rounded to the nearest integer.
    pub(super) fn nearest(&self, value: Expr) -> Expr {
        let parameters = [("value", Type::Float)];
        let signature =
            Signature { name: "nearest", comment: "", parameters, result: Some(Type::Int) };
        let nearest = self.function(signature, |[value]| {
            give(Expr::select(value.below(0), value - 0.5, value + 0.5).truncated())
        });
        nearest.call([value])
    }
}
