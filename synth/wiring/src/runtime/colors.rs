//! The user's own colours: from measured light to the nearest of them.
//!
//! Colours are compared as Pybricks compares measured ones, by their distance in the double cone that has
//! black and white at its tips, and the pure hues around its middle.

use super::context::Runtime;
use super::sensors::{extremes, give_color};
use crate::program::builder::Signature;
use crate::program::syntax::{Expr, Stmt, Type, Var};
use crate::program::terms::{Term, args, block, each, give, named, when};
use crate::{Mode, Primitive};

/// A hue, a saturation and a value travel as the three digits of one number, to this base.
const BASE: i64 = 128;
/// More than the square of any distance in the cone, which is 2000 high and wide.
const FAR: i64 = 10_000_000;

pub(super) fn parts_of(hsv: Var) -> [Expr; 3] {
    [hsv.floor_div(BASE * BASE), hsv.floor_div(BASE).modulo(BASE), hsv.modulo(BASE)]
}

/// Bhaskara's approximation, which is within 0.002. The program's language has no trigonometry.
fn sine(degrees: i64) -> f64 {
    let arch = (degrees % 180 * (180 - degrees % 180)) as f64;
    (if degrees % 360 < 180 { 4.0 } else { -4.0 }) * arch / (40_500.0 - arch)
}

/// Where a colour lies in the cone. [`Runtime::locate`] does the same on the brick.
fn place(hsv: [u16; 3]) -> [i64; 3] {
    let [hue, saturation, value] = hsv.map(i64::from);
    let radius = (saturation * value) as f64 / 10.0;
    let [x, y] = [hue + 90, hue].map(|degrees| (radius * sine(degrees)) as i64);
    [x, y, (200 - saturation) * value / 10]
}

impl Runtime<'_> {
    /// For each sensor that has `colors`, the number of the colour that it sees.
    pub(super) fn seen_colors(&self) -> Var {
        let none = self.robot.sensors.iter().map(|_| 0);
        self.array("seen_colors", Type::Int, none, "for each sensor, as found in this tick")
    }

    /// After the sensors have been sampled. It is done once, however many inputs read a colour.
    pub(super) fn find_colors(&self) -> Vec<Stmt> {
        let sensors = self.robot.sensors.iter().enumerate().filter(|(_, it)| it.colors.is_some());
        each(sensors.map(|(index, sensor)| {
            let color = match (sensor.own_colors(), sensor.mode) {
                (Some(_), _) => self.nearest_color(index),
                (None, Some(Mode::Hsv)) => self.standard_color(self.hsv(index)),
                (None, _) => self.color_of(self.rgb(index)),
            };
            self.seen_colors().set_at(self.sensor(index), color)
        }))
    }

    pub(super) fn rgb(&self, sensor: usize) -> [Expr; 3] {
        let second = || Primitive::SensorSecond.call([self.sensor(sensor)]);
        let first = Primitive::SensorReading.call([self.sensor(sensor)]);
        [first, second().floor_div(256), second().modulo(256)]
    }

    /// What a sensor sees, as one number. The later hubs give it so.
    pub(super) fn hsv(&self, sensor: usize) -> Expr {
        if self.robot.sensors[sensor].mode == Some(Mode::Hsv) {
            return Primitive::SensorSecond.call([self.sensor(sensor)]);
        }
        let signature = Signature {
            name: "hsv_of",
            comment: "The hue, saturation and value of this light, as digits to base 128.",
            parameters: [("red", Type::Int), ("green", Type::Int), ("blue", Type::Int)],
            result: Some(Type::Int),
        };
        let hsv_of = self.function(signature, |[red, green, blue]| {
            let [least, most, chroma, hue] =
                ["least", "most", "chroma", "hue"].map(|name| self.local(name, Type::Int));
            let sector = |start: i64, rising: Var, falling: Var| {
                hue.set((((rising - falling) * 60).floor_div(chroma) + start).modulo(360))
            };
            block![
                extremes([red, green, blue], least, most),
                chroma.set(most - least),
                when(chroma.equals(0), give(most)),
                when(most.equals(red), sector(360, green, blue))
                    .or_when(most.equals(green), sector(120, blue, red))
                    .otherwise(sector(240, red, green)),
                give((hue * BASE + (chroma * 100).floor_div(most)) * BASE + most),
            ]
        });
        hsv_of.call(self.rgb(sensor))
    }

    /// As Pybricks names a colour when it has been given no measured ones.
    fn standard_color(&self, hsv: Expr) -> Expr {
        let signature = Signature {
            name: "standard_color",
            comment: "The nearest shade of grey, or else the nearest pure hue.",
            parameters: [("hsv", Type::Int)],
            result: Some(Type::Int),
        };
        let standard_color = self.function(signature, |[hsv]| {
            let ([hue, saturation, value], color) = (parts_of(hsv), give_color);
            let grey = block![
                when(value.clone().below(5), color("none")),
                when(value.clone().at_most(55), color("black")),
                color("white"),
            ];
            block![
                when(saturation.at_most(40).or(value.at_most(1)), grey),
                when(hue.clone().below(30).or(hue.clone().above(300)), color("red")),
                when(hue.clone().below(90), color("yellow")),
                when(hue.below(180), color("green")),
                color("blue"),
            ]
        });
        standard_color.call([hsv])
    }

    /// Where [`Self::locate`] leaves its result.
    pub(super) fn located(&self) -> Var {
        self.array("located", Type::Int, [0, 0, 0], "a colour's place in the double cone")
    }

    pub(super) fn locate(&self, hsv: impl Into<Expr>) -> Expr {
        let signature = Signature {
            name: "sine",
            comment: "By Bhaskara's approximation.",
            parameters: [("degrees", Type::Int)],
            result: Some(Type::Float),
        };
        let sine = self.function(signature, |[degrees]| {
            let arch = self.local("arch", Type::Int);
            let height = Expr::select(degrees.modulo(360).below(180), 4.0, -4.0);
            block![
                arch.set(degrees.modulo(180) * (Expr::from(180) - degrees.modulo(180))),
                give(height * arch / (Expr::from(40_500.0) - arch)),
            ]
        });
        let locate = self.procedure("locate", "", [("hsv", Type::Int)], |[hsv]| {
            let [hue, saturation, value] = parts_of(hsv);
            let (located, radius) = (self.located(), self.local("radius", Type::Float));
            block![
                radius.set(saturation.clone() * value.clone() / 10.0),
                located.set_at(0, (radius * sine.call([hue.clone() + 90])).truncated()),
                located.set_at(1, (radius * sine.call([hue])).truncated()),
                located.set_at(2, ((Expr::from(200) - saturation) * value).floor_div(10)),
            ]
        });
        locate.call([hsv.into()])
    }

    /// The square of the distance from there to `other`.
    pub(super) fn distance_to(&self, other: [Expr; 3]) -> Expr {
        let signature = Signature {
            name: "distance_to",
            comment: "From the colour that was located, squared.",
            parameters: [("x", Type::Int), ("y", Type::Int), ("z", Type::Int)],
            result: Some(Type::Int),
        };
        let distance_to = self.function(signature, |other| {
            let [x, y, z] = ["dx", "dy", "dz"].map(|name| self.local(name, Type::Int));
            let apart =
                |(axis, part): (usize, Var)| part.set(other[axis] - self.located().at(axis as i64));
            block![each([x, y, z].into_iter().enumerate().map(apart)), give(x * x + y * y + z * z)]
        });
        distance_to.call(other)
    }

    /// For each sample of each sensor: the sensor, the colour's number, and its place.
    fn samples(&self) -> Vec<(usize, Expr, [i64; 3])> {
        let mut all = Vec::new();
        for (index, sensor) in self.robot.sensors.iter().enumerate() {
            let (Some(samples), names) = (sensor.own_colors(), sensor.color_names()) else {
                continue;
            };
            let number = |name: &str| {
                named(names.iter().position(|known| *known == name).unwrap_or(0) as i64, name)
            };
            all.extend(samples.iter().map(|it| (index, number(&it.name), place(it.hsv))));
            if samples.iter().all(|sample| sample.name != names[0]) {
                all.push((index, number(names[0]), [0; 3]));
            }
        }
        all
    }

    fn nearest_color(&self, sensor: usize) -> Expr {
        let signature = Signature {
            name: "nearest_color",
            comment: "Among those that were measured for this sensor.",
            parameters: [("sensor", Type::Int), ("hsv", Type::Int)],
            result: Some(Type::Int),
        };
        let nearest_color = self.function(signature, |[sensor, hsv]| {
            let samples = self.samples();
            let owners = samples.iter().map(|sample| sample.0 as i64);
            let owners = self.array("sample_sensors", Type::Int, owners, "");
            let colors = samples.iter().map(|sample| sample.1.clone());
            let colors = self.array("sample_colors", Type::Int, colors, "");
            let places = [("sample_x", 0), ("sample_y", 1), ("sample_z", 2)].map(|(name, axis)| {
                self.array(name, Type::Int, samples.iter().map(|sample| sample.2[axis]), "")
            });
            let [sample, distance, least, color] =
                ["sample", "distance", "least", "color"].map(|name| self.local(name, Type::Int));
            let compare = block![
                distance.set(self.distance_to(places.map(|place| place.at(sample)))),
                when(
                    distance.below(least),
                    block![least.set(distance), color.set(colors.at(sample))]
                ),
            ];
            let step =
                block![when(owners.at(sample).equals(sensor), compare), sample.set(sample + 1)];
            block![
                self.locate(hsv),
                sample.set(0),
                color.set(0),
                least.set(FAR),
                Stmt::Repeat(samples.len() as u32, step),
                give(color),
            ]
        });
        nearest_color.call(args![self.sensor(sensor), self.hsv(sensor)])
    }
}
