//! The EV3's infrared remote control, which is also a beacon.

use serde::Serialize;

use super::geometry::{Point, Pose, distance, wrapped};
use super::quantity::{Fields, Quantity, Refusal, read_only};

/// The remote's buttons, in the order of [`Remote::buttons`].
const BUTTONS: [&str; 5] = ["red_up", "red_down", "blue_up", "blue_down", "beacon"];
/// An infrared sensor finds a beacon up to this many millimetres away, which it reports as 100...
const FARTHEST: f64 = 2000.0;
/// ...and up to this many degrees to either side, which it reports as 25.
const WIDEST: f64 = 90.0;

/// What an infrared sensor receives on one channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Remote {
    /// Whether red up, red down, blue up, blue down and the beacon button are on.
    pub buttons: [bool; 5],
    /// If the remote is sending and in sight: its heading, from -25 (left) to 25 (right), and its
    /// distance, from 0 to 100.
    pub seek: Option<(i32, i32)>,
}

/// A remote that lies in the world.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Sender {
    pub(super) name: String,
    /// From 0 to 3.
    pub(super) channel: usize,
    pub(super) at: Point,
    pub(super) buttons: [bool; 5],
}

impl Sender {
    /// On channel 1, half a metre in front of a sensor that is on no base.
    pub(super) fn new(name: String) -> Self {
        Self { name, channel: 0, at: [500.0, 0.0], buttons: [false; 5] }
    }

    pub(super) fn is_sending(&self) -> bool {
        self.buttons.contains(&true)
    }

    pub(super) fn fields(&self) -> Fields<'_> {
        let mut fields = Vec::from_iter(BUTTONS.into_iter().zip(self.buttons.map(Quantity::Bool)));
        let [x, y] = self.at.map(Quantity::Number);
        fields.extend([("channel", Quantity::count(self.channel + 1)), ("x", x), ("y", y)]);
        fields
    }

    pub(super) fn set(&mut self, field: &str, value: &Quantity) -> Result<(), Refusal> {
        match (field, BUTTONS.iter().position(|button| *button == field)) {
            (_, Some(button)) => self.buttons[button] = value.boolean()?,
            ("channel", _) => self.channel = value.number_in(1.0, 4.0)?.round() as usize - 1,
            ("x", _) => self.at[0] = value.number()?,
            ("y", _) => self.at[1] = value.number()?,
            _ => return Err(read_only()),
        }
        Ok(())
    }
}

/// What a sensor with this pose receives on each channel.
pub(super) fn receive(senders: &[Sender], sensor: Pose) -> [Remote; 4] {
    let mut channels = [Remote::default(); 4];
    for sender in senders.iter().filter(|sender| sender.is_sending()) {
        let right = wrapped(sensor.heading - Pose::toward(sensor.at, sender.at).heading) / WIDEST;
        let away = distance(sensor.at, sender.at) / FARTHEST;
        let seek = ((25.0 * right).round() as i32, (100.0 * away).round() as i32);
        let seek = (right.abs() <= 1.0 && away <= 1.0).then_some(seek);
        channels[sender.channel] = Remote { buttons: sender.buttons, seek };
    }
    channels
}
