//! What in a world is open to random faults.

use super::World;
use super::quantity::Quantity;
use super::sensor::SensorKind;

impl World {
    /// The quantities that a careless hand could push, each with the most that it would move it by.
    #[doc(hidden)]
    pub fn pushable(&self) -> Vec<(String, f64)> {
        let joints = self.body.joints.iter().map(|joint| {
            // A tenth of its travel; without stops, a quarter turn of its motor.
            let most = joint.stops.map_or(90.0 * joint.gear.ratio.abs(), |it| (it.1 - it.0) / 10.0);
            (format!("{}.position", joint.name), most.min(1000.0))
        });
        let base = [("base.x", 30.0), ("base.y", 30.0), ("base.heading", 15.0)];
        let base = self.body.base.iter().flat_map(|_| base);
        let pendulum = self.body.pendulum.iter().map(|_| ("pendulum.rate", 40.0));
        joints.chain(base.chain(pendulum).map(|(name, most)| (name.into(), most))).collect()
    }

    /// A quantity of the sensor on a port, and a random value for it. None for a gyro, which does not
    /// jump.
    #[doc(hidden)]
    pub fn random_reading(
        &self,
        port: usize,
        rng: &mut fastrand::Rng,
    ) -> Option<(String, Quantity)> {
        let sensor = self.sensor_on(port)?;
        let (field, value) = match sensor.kind {
            SensorKind::Gyro => return None,
            SensorKind::Touch | SensorKind::NxtTouch | SensorKind::Force => {
                ("pressed", Quantity::Bool(rng.bool()))
            }
            SensorKind::Color | SensorKind::NxtLight => {
                ("color", Quantity::Name(rng.choice(self.body.palette.names())?.into()))
            }
            SensorKind::Ultrasonic | SensorKind::NxtUltrasonic => {
                ("distance", Quantity::Number(rng.choice([30.0, 100.0, 400.0, 2550.0])?))
            }
            SensorKind::Infrared => {
                ("proximity", Quantity::Number(rng.choice([3.0, 25.0, 100.0])?))
            }
        };
        Some((format!("{}.{field}", sensor.name), value))
    }
}
