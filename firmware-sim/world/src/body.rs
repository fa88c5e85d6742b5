//! Everything that moves, and the order in which a step moves it.

use super::base::Base;
use super::conveyor::Conveyor;
use super::joint::Joint;
use super::motor::Motor;
use super::pendulum::Pendulum;

#[derive(Clone, Debug, Default)]
pub(super) struct Body {
    pub(super) motors: Vec<Motor>,
    pub(super) joints: Vec<Joint>,
    pub(super) conveyor: Option<Conveyor>,
    pub(super) base: Option<Base>,
    pub(super) pendulum: Option<Pendulum>,
}

impl Body {
    /// Each motor finds its free speed, its part cuts that down to what is possible, and it turns.
    pub(super) fn step(&mut self) {
        let Self { motors, joints, conveyor, base, pendulum } = self;
        let before = pendulum.as_ref().map_or([0.0; 2], |pendulum| pendulum.shafts(motors));
        motors.iter_mut().for_each(Motor::accelerate);
        joints.iter_mut().for_each(|joint| joint.step(motors));
        if let Some(conveyor) = conveyor {
            conveyor.step(motors, joints);
        }
        if let Some(pendulum) = pendulum {
            pendulum.load(motors, before);
        }
        if let Some(base) = base {
            base.step(motors, joints, pendulum.as_ref().map_or(0.0, |pendulum| pendulum.rate));
        }
        if let Some(pendulum) = pendulum {
            pendulum.swing(motors, before);
        }
        motors.iter_mut().for_each(Motor::turn);
    }

    /// What the motor with this index is for, to follow "a large motor".
    pub(super) fn purpose(&self, motor: usize) -> String {
        if let Some(joint) = self.joints.iter().find(|joint| joint.gear.motor == motor) {
            return format!("that moves `{}`", joint.name);
        }
        if self.conveyor.as_ref().is_some_and(|conveyor| conveyor.gear.motor == motor) {
            return "that drives the conveyor".into();
        }
        let gears = self.base.as_ref().map_or(&[][..], |base| base.chassis.gears());
        match (gears.iter().position(|gear| gear.motor == motor), gears.len()) {
            (None, _) => "that turns freely",
            (Some(_), 1) => "that drives the base",
            (Some(0), _) => "that drives the base's left side",
            (Some(_), _) => "that drives the base's right side",
        }
        .into()
    }
}
