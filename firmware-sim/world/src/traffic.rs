//! Moves the base and its opponents for one step, against the walls and each other.

use super::STEP;
use super::base::Base;
use super::contact::{self, Contact};
use super::geometry::Shape;
use super::joint::Joint;
use super::motor::Motor;
use super::room::Room;

/// Bodies that are further apart than this many millimetres cannot meet in one step.
const NEAR: f64 = 3.0;
/// Bodies that are closer than this many millimetres touch.
const TOUCHING: f64 = 0.5;
/// The base's number among the bodies. The opponents follow.
const BASE: usize = 0;

/// `lean` is the degrees a second at which the robot's body turns on its axle, taking the wheels along.
pub(super) fn step(
    base: &mut Base,
    motors: &mut [Motor],
    joints: &[Joint],
    room: &mut Room,
    lean: f64,
) {
    let stands = base.stands(&room.floor);
    if stands && room.opponents.is_empty() && base.rolls_freely(NEAR) {
        return base.advance(motors, joints, room, lean, false);
    }
    let (mut bodies, mut freedoms) = (Vec::new(), Vec::new());
    if stands {
        bodies.push((BASE, base.body()));
        freedoms = base.freedoms(BASE, motors, joints, lean);
    }
    let (own, build) = (freedoms.len(), base.build(motors));
    for index in 0..room.opponents.len() {
        room.opponents[index].state.clock.iter_mut().for_each(|clock| *clock += STEP);
        if room.opponents[index].stands(&room.floor) {
            let robot = stands.then(|| base.body().centre.at);
            let plan = room.opponents[index].plan(robot, &room.floor, |it| room.clearance(it));
            freedoms.extend(room.opponents[index].follow(plan, index + 1, build));
            bodies.push((index + 1, room.opponents[index].shape()));
        }
    }
    let contacts = contacts(&bodies, room);
    let borne = contact::resolve(&mut freedoms, &contacts);
    let mut pressed = contacts.iter().zip(borne).filter(|(it, borne)| *borne && it.body == BASE);

    if stands {
        base.take(&freedoms[..own], pressed.clone().next().is_some(), motors, lean);
        base.advance(motors, joints, room, lean, pressed.any(|(it, _)| it.other.is_none()));
    } else {
        base.rest();
    }
    let robot = stands.then(|| base.body());
    for pair in freedoms[own..].chunks(2) {
        let (index, velocity) = (pair[0].body - 1, [pair[0].speed, pair[1].speed]);
        let pose = room.opponents[index].pose.offset(velocity.map(|speed| speed * STEP), 0.0);
        let shape = Shape::disc(pose.at, room.opponents[index].radius);
        let moves = room.make_way(&shape, Some(index), robot);
        let opponent = &mut room.opponents[index];
        opponent.state.touching = robot.is_some_and(|robot| robot.gap(&shape) < TOUCHING);
        opponent.state.velocity = if moves { velocity } else { [0.0; 2] };
        opponent.pose = if moves { pose } else { opponent.pose };
    }
}

fn contacts(bodies: &[(usize, Shape)], room: &Room) -> Vec<Contact> {
    let mut contacts = Vec::new();
    for (index, &(body, shape)) in bodies.iter().enumerate() {
        let later = bodies[index + 1..].iter().map(|(other, shape)| (Some(*other), shape));
        for (other, theirs) in later.chain(room.solids().map(|solid| (None, solid))) {
            let touches = shape.touches(theirs, NEAR);
            contacts.extend(touches.map(|touch| Contact { body, other, touch }));
        }
    }
    contacts
}
