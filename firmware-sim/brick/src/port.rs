//! How the kernel notices a cable coming and going.

pub(crate) use synth_world::{Port, motor_kind, sensor_kind};

/// How long after plugging in a device appears.
const DETECTION_MS: u64 = 350;
/// How long after unplugging it disappears. Until then it repeats its last values.
const REMOVAL_MS: u64 = 100;

/// The `N` of `motorN` or `sensorN`. It counts plug-ins, and says nothing about the port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Handle(pub(crate) u32);

/// A driver bound to a port.
#[derive(Debug)]
pub(crate) struct Device<D> {
    pub(crate) handle: Handle,
    /// When it appeared.
    pub(crate) since: u64,
    pub(crate) driver: D,
}

/// The ports of one device class.
#[derive(Debug)]
pub(crate) struct Bank<D> {
    devices: [Option<Device<D>>; synth_world::SENSOR_PORTS],
    /// Whether each cable is in, and when the kernel will have noticed that.
    cables: [(bool, u64); synth_world::SENSOR_PORTS],
    plug_ins: u32,
}

impl<D> Bank<D> {
    pub(super) fn new() -> Self {
        Self {
            devices: [const { None }; synth_world::SENSOR_PORTS],
            cables: [(true, 0); synth_world::SENSOR_PORTS],
            plug_ins: 0,
        }
    }

    pub(super) fn set_cable(&mut self, port: usize, plugged: bool, now: u64) {
        let delay = match (plugged, &self.devices[port]) {
            (true, _) => DETECTION_MS,
            (false, Some(_)) => REMOVAL_MS,
            (false, None) => 0,
        };
        self.cables[port] = (plugged, now + delay);
    }

    /// Adds and removes devices. The last port comes first, so that numbers and ports differ.
    pub(super) fn detect(&mut self, now: u64, bind: impl Fn(usize) -> Option<D>) {
        for port in (0..self.devices.len()).rev() {
            let (plugged, noticed) = self.cables[port];
            if now < noticed {
                continue;
            }
            if !plugged {
                self.devices[port] = None;
            } else if self.devices[port].is_none()
                && let Some(driver) = bind(port)
            {
                let handle = Handle(self.plug_ins);
                self.devices[port] = Some(Device { handle, since: now, driver });
                self.plug_ins += 1;
            }
        }
    }

    pub(crate) fn on_port(&self, port: usize) -> Option<&Device<D>> {
        self.devices[port].as_ref()
    }

    /// The driver on a port, if its cable is in.
    pub(super) fn connected(&mut self, port: usize) -> Option<&mut D> {
        let device = self.devices[port].as_mut().filter(|_| self.cables[port].0)?;
        Some(&mut device.driver)
    }

    pub(crate) fn driver(&mut self, handle: Handle) -> Result<&mut D, super::Errno> {
        let device = self.devices.iter_mut().flatten().find(|device| device.handle == handle);
        device.map(|device| &mut device.driver).ok_or(super::Errno::NoDevice)
    }

    pub(super) fn drivers(&mut self) -> impl Iterator<Item = &mut D> {
        self.devices.iter_mut().flatten().map(|device| &mut device.driver)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Errno;

    #[test]
    fn a_replugged_device_returns_under_a_new_number_and_the_old_one_stays_dead() {
        let mut bank = Bank::new();
        let bind = |port| (port == 2).then_some(());
        bank.detect(0, bind);
        let old = bank.on_port(2).unwrap().handle;

        bank.set_cable(2, false, 1000);
        bank.detect(1099, bind);
        assert!(bank.driver(old).is_ok());
        bank.detect(1100, bind);
        assert_eq!(bank.driver(old), Err(Errno::NoDevice));

        bank.set_cable(2, true, 2000);
        bank.detect(2349, bind);
        assert!(bank.on_port(2).is_none());
        bank.detect(2350, bind);
        assert_ne!(bank.on_port(2).unwrap().handle, old);
        assert_eq!(bank.driver(old), Err(Errno::NoDevice));
    }
}
