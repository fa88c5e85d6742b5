//! What bodies that touch do to each other's speeds, by the method of sequential impulses.
//!
//! Each way in which a body can move is a [`Freedom`]. Each contact, and each tyre's grip, limits a
//! weighted sum of their speeds. The limits are met one after another, again and again, until all hold.
//! A force is measured by the change of speed that it makes in one step, with the stall force of one
//! of the robot's wheels as its unit.

use super::STEP;
use super::geometry::{Point, Touch};

/// Bodies come to rest this many millimetres apart, so that a gap of zero always means an overlap.
const SKIN: f64 = 0.02;
/// Bodies that are too close part by this share of the shortfall in each step, and at most this fast.
const PARTING: (f64, f64) = (0.2, 50.0);
/// The coefficient of friction between any two bodies.
const FRICTION: f64 = 0.2;
const MOST_ROUNDS: usize = 60;
/// The rounds end when no speed changes by more than this many millimetres a second.
const SETTLED: f64 = 1e-4;

/// How strong and how heavy a base is.
#[derive(Clone, Copy)]
pub(super) struct Build {
    /// The force that stalls its motors.
    pub(super) push: f64,
    pub(super) agility: f64,
}

/// One way in which a body can move, such as by its left wheel, or by skidding sideways.
#[derive(Clone, Copy, Debug)]
pub(super) struct Freedom {
    pub(super) body: usize,
    /// At a speed of 1, the point `origin` has the velocity `along`, and the body turns by `spin`
    /// radians a second.
    pub(super) origin: Point,
    pub(super) along: Point,
    pub(super) spin: f64,
    /// The change of speed in one step under a force of 1.
    pub(super) agility: f64,
    pub(super) speed: f64,
    pub(super) grip: Option<Grip>,
}

/// Keeps a freedom at a speed, as far as a force can.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grip {
    pub(super) speed: f64,
    pub(super) force: f64,
}

/// Where a body is about to touch another one, or else something fixed. The normal points at `body`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contact {
    pub(super) body: usize,
    pub(super) other: Option<usize>,
    pub(super) touch: Touch,
}

/// A weighted sum of speeds, and the force that has been put on it so far.
struct Limit {
    weights: Vec<(usize, f64)>,
    force: f64,
}

impl Limit {
    /// The speed at which the two sides of a contact move apart in this direction.
    fn across(contact: &Contact, [x, y]: Point, freedoms: &[Freedom]) -> Self {
        let weight = |(index, it): (usize, &Freedom)| {
            let sign = match it.body {
                body if body == contact.body => 1.0,
                body if Some(body) == contact.other => -1.0,
                _ => return None,
            };
            let arm = [0, 1].map(|axis| contact.touch.at[axis] - it.origin[axis]);
            let velocity = [it.along[0] - it.spin * arm[1], it.along[1] + it.spin * arm[0]];
            Some((index, sign * (velocity[0] * x + velocity[1] * y)))
        };
        Self { weights: freedoms.iter().enumerate().filter_map(weight).collect(), force: 0.0 }
    }

    /// Brings the sum as near to `wanted` as a force from `low` to `high` can. Says by how much it changed.
    fn meet(&mut self, wanted: f64, [low, high]: [f64; 2], freedoms: &mut [Freedom]) -> f64 {
        let (mut sum, mut agility) = (0.0, 0.0);
        for &(index, weight) in &self.weights {
            sum += weight * freedoms[index].speed;
            agility += weight * weight * freedoms[index].agility;
        }
        if agility < 1e-9 {
            return 0.0;
        }
        let force = (self.force + (wanted - sum) / agility).max(low).min(high);
        let added = force - std::mem::replace(&mut self.force, force);
        for &(index, weight) in &self.weights {
            freedoms[index].speed += added * weight * freedoms[index].agility;
        }
        (added * agility).abs()
    }
}

/// Changes the speeds so that no body enters another in this step. Says which contacts bear a force.
pub(super) fn resolve(freedoms: &mut [Freedom], contacts: &[Contact]) -> Vec<bool> {
    let grip = |(index, it): (usize, &Freedom)| {
        Some((it.grip?, Limit { weights: vec![(index, 1.0)], force: 0.0 }))
    };
    let mut grips = Vec::from_iter(freedoms.iter().enumerate().filter_map(grip));
    let mut limits = Vec::from_iter(contacts.iter().map(|contact| {
        let [x, y] = contact.touch.normal;
        [[x, y], [-y, x]].map(|direction| Limit::across(contact, direction, freedoms))
    }));
    for _ in 0..MOST_ROUNDS {
        let mut change: f64 = 0.0;
        for (Grip { speed, force }, limit) in &mut grips {
            change = change.max(limit.meet(*speed, [-*force, *force], freedoms));
        }
        for (contact, [apart, sliding]) in contacts.iter().zip(&mut limits) {
            let friction = FRICTION * apart.force;
            change = change.max(sliding.meet(0.0, [-friction, friction], freedoms));
            let short = (SKIN - contact.touch.gap) / STEP;
            let least = if short > 0.0 { (PARTING.0 * short).min(PARTING.1) } else { short };
            change = change.max(apart.meet(least, [0.0, f64::INFINITY], freedoms));
        }
        if change < SETTLED {
            break;
        }
    }
    limits.iter().map(|[apart, _]| apart.force > 0.0).collect()
}
