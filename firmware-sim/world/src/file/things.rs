//! Reads loose things, grippers and remotes.

use toml::Spanned;

use super::reader::Reader;
use super::schema::{self, File, Name};
use crate::geometry::{Pose, Shape};
use crate::gripper::{Axis, Gripper, Link};
use crate::remote::Sender;
use crate::thing::Thing;

/// In millimetres: a thing's radius, and how far from a gripper's tip its centre may be.
const RADIUS: f64 = 15.0;
const REACH: f64 = 25.0;

impl Reader {
    pub(super) fn things(&mut self, file: &File) {
        for (name, thing) in self.in_order(&file.things) {
            let thing = Thing {
                name: self.declare(name),
                color: self.color_or(thing.color.as_ref(), "yellow"),
                radius: thing.radius.map_or(RADIUS, |radius| radius.0),
                at: thing.at.0,
                height: 0.0,
                present: thing.present.unwrap_or(true),
                held: false,
                falling: 0.0,
                fallen: false,
                drops: 0,
            };
            if thing.present {
                self.check_start(name, &thing.shape());
            }
            self.body.room.things.push(thing);
        }
    }

    /// Refuses a thing or an opponent that cannot stand where it starts.
    pub(super) fn check_start(&mut self, name: &Name, shape: &Shape) {
        let room = &self.body.room;
        let base = self.body.base.as_ref().map(|base| base.body().gap(shape));
        let place = if base == Some(0.0) || room.clearance(shape) == 0.0 {
            "in a wall, an obstacle or the base"
        } else if room.rivals().any(|rival| rival.shape().gap(shape) == 0.0) {
            "in an opponent"
        } else if !room.floor.bears(shape.centre.at) {
            "off the table"
        } else {
            return;
        };
        self.refuse(name.span(), format!("`{name}` starts {place}"));
    }

    pub(super) fn grippers(&mut self, file: &File) {
        for (name, gripper) in self.in_order(&file.grippers) {
            let gripper = Gripper {
                name: self.declare(name),
                kind: gripper.kind,
                joint: self.jaws(gripper),
                holds: *gripper.holds.get_ref(),
                reach: gripper.reach.map_or(REACH, |reach| reach.0),
                root: Pose { at: gripper.at.0, heading: gripper.heading.0 },
                height: gripper.height.0,
                arm: gripper.arm.iter().filter_map(|link| self.link(link)).collect(),
                grip: None,
            };
            self.body.grippers.push(gripper);
        }
    }

    /// The joint that opens and closes a gripper, which must be able to do both.
    fn jaws(&mut self, gripper: &schema::Gripper) -> usize {
        let (index, holds) = (self.joint(&gripper.joint), gripper.holds.get_ref());
        let joint = self.body.joints.get(index).filter(|it| it.name == *gripper.joint.get_ref());
        let fault = match joint.and_then(|joint| joint.stops) {
            Some(stops) if holds.0 > stops.1 || holds.1 < stops.0 => "close",
            Some(stops) if holds.0 <= stops.0 && holds.1 >= stops.1 => "open",
            _ => return index,
        };
        let message = format!("the gripper can never {fault} between `{}`'s stops", gripper.joint);
        let help = "`holds` is the part of the joint's travel in which the gripper is closed";
        self.advise(gripper.holds.span(), message, help);
        index
    }

    fn link(&mut self, link: &Spanned<schema::Link>) -> Option<Link> {
        let schema::Link { turn, tilt, lift, extend, length, reversed } = link.get_ref();
        let axes =
            [(turn, Axis::Turn), (tilt, Axis::Tilt), (lift, Axis::Lift), (extend, Axis::Extend)];
        let given: Vec<(&Name, Axis)> =
            axes.into_iter().filter_map(|(joint, axis)| Some((joint.as_ref()?, axis))).collect();
        let [(joint, axis)] = given[..] else {
            let message = "a link needs exactly one of `turn`, `tilt`, `lift` and `extend`";
            self.refuse(link.span(), message);
            return None;
        };
        let sign = if *reversed { -1.0 } else { 1.0 };
        Some(Link { joint: self.joint(joint), axis, sign, length: length.0 })
    }

    pub(super) fn remotes(&mut self, file: &File) {
        for (name, remote) in self.in_order(&file.remotes) {
            let mut sender = Sender::new(self.declare(name));
            sender.channel = remote.channel.map_or(0, |channel| channel.0.round() as usize - 1);
            sender.at = remote.at.map_or(sender.at, |at| at.0);
            sender.buttons[4] = remote.beacon;
            self.body.room.remotes.push(sender);
        }
    }
}
