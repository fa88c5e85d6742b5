//! Everything that moves, and the order in which a step moves it.

use super::base::Base;
use super::color::Palette;
use super::conveyor::Conveyor;
use super::geometry::Pose;
use super::gripper::{Gripper, Tip};
use super::joint::Joint;
use super::motor::Motor;
use super::pendulum::Pendulum;
use super::room::Room;
use super::traffic;

#[derive(Clone, Debug, Default)]
pub(super) struct Body {
    pub(super) motors: Vec<Motor>,
    pub(super) joints: Vec<Joint>,
    pub(super) conveyor: Option<Conveyor>,
    pub(super) base: Option<Base>,
    pub(super) pendulum: Option<Pendulum>,
    pub(super) grippers: Vec<Gripper>,
    pub(super) room: Room,
    pub(super) palette: Palette,
}

impl Body {
    /// One millisecond. Each motor accelerates as if it had no load; an end stop, a wall or a gripped
    /// thing may then reduce its speed; and last, the shafts turn and the grippers follow.
    pub(super) fn step(&mut self) {
        let Self { motors, joints, conveyor, base, pendulum, grippers, room, .. } = self;
        let jaws = Vec::from_iter(grippers.iter().map(|it| joints[it.joint].position));
        let before = pendulum.as_ref().map_or([0.0; 2], |pendulum| pendulum.shafts(motors));
        motors.iter_mut().for_each(Motor::accelerate);
        for (index, joint) in joints.iter_mut().enumerate() {
            let mut own = grippers.iter().filter(|gripper| gripper.joint == index);
            joint.step(motors, own.find_map(|gripper| gripper.stops(&room.things)));
        }
        if let Some(conveyor) = conveyor {
            conveyor.step(motors, joints);
        }
        if let Some(pendulum) = pendulum {
            pendulum.load(motors, before);
        }
        if let Some(base) = base {
            let lean = pendulum.as_ref().map_or(0.0, |pendulum| pendulum.rate);
            traffic::step(base, motors, joints, room, lean);
        }
        if let Some(pendulum) = pendulum {
            pendulum.swing(motors, before);
        }
        motors.iter_mut().for_each(Motor::turn);
        for (index, before) in jaws.into_iter().enumerate() {
            let tip = self.tip(index);
            let gripper = &mut self.grippers[index];
            gripper.step(tip, &self.joints[gripper.joint], before, &mut self.room.things);
        }
        self.room.things.iter_mut().for_each(|thing| thing.step(&self.room.floor));
    }

    /// Where the gripper with this index is.
    pub(super) fn tip(&self, gripper: usize) -> Tip {
        let carrier = self.base.as_ref().map_or(Pose::default(), |base| base.motion.pose);
        self.grippers[gripper].tip(carrier, &self.joints)
    }

    /// What a motor is for, as words that can follow "a large motor": "that moves `car`".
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
