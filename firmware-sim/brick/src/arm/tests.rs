//! The driver contract as a process sees it, through the kernel.

use std::fs::{self, OpenOptions};
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

use super::*;
use crate::{Brick, Port};
use synth_world::{MotorKind, SensorKind, World};

/// A brick with a large motor on B and a colour sensor on 3, mounted for as long as `cat` runs.
struct Mounted {
    brick: Shared,
    cat: Child,
}

impl Mounted {
    fn new() -> Self {
        let motors = [None, Some(MotorKind::Large), None, None];
        let world = World::bare(motors, [None, None, Some(SensorKind::Color), None]);
        let brick = Shared::new(Brick::new(world, 0));
        let cat = spawn_among_drivers(&brick, Command::new("cat").stdin(Stdio::piped())).unwrap();
        Self { brick, cat }
    }

    fn path(&self, path: &str) -> PathBuf {
        format!("/proc/{}/cwd/sys/class/{path}", self.cat.id()).into()
    }

    fn wait(&self, ms: u64) {
        (0..ms).for_each(|_| self.brick.lock().advance());
    }
}

impl Drop for Mounted {
    fn drop(&mut self) {
        self.cat.wait().unwrap();
    }
}

fn errno<T>(result: io::Result<T>) -> Option<i32> {
    result.err()?.raw_os_error()
}

#[test]
fn attributes_are_text_and_bad_values_fail_the_write() {
    let sysfs = Mounted::new();
    let motor = |name: &str| sysfs.path(&format!("tacho-motor/motor0/{name}"));
    assert_eq!(fs::read_to_string(motor("address")).unwrap(), "ev3-ports:outB\n");
    assert_eq!(fs::read_to_string(motor("state")).unwrap(), "\n");
    assert_eq!(errno(fs::write(motor("speed_sp"), "1051")), Some(libc::EINVAL));
    assert_eq!(errno(fs::write(motor("command"), "go")), Some(libc::EINVAL));
    assert_eq!(errno(fs::write(motor("speed"), "1")), Some(libc::EACCES));
    assert_eq!(errno(fs::read(motor("command"))), Some(libc::EACCES));
    assert_eq!(errno(fs::read(sysfs.path("lego-sensor/sensor0/value1"))), Some(libc::ENXIO));

    fs::write(motor("speed_sp"), "400\n").unwrap();
    fs::write(motor("command"), "run-forever").unwrap();
    sysfs.wait(900);
    assert_eq!(fs::read_to_string(motor("state")).unwrap(), "running\n");
    assert_eq!(fs::read_to_string(motor("speed")).unwrap(), "400\n");
}

#[test]
fn after_a_replug_old_descriptors_stay_dead_and_the_device_has_default_settings() {
    let sysfs = Mounted::new();
    let mut options = OpenOptions::new();
    let old = options.read(true).write(true).open(sysfs.path("lego-sensor/sensor0/mode")).unwrap();
    old.write_at(b"COL-COLOR", 0).unwrap();

    sysfs.brick.lock().set_cable(Port::Sensor(2), false);
    sysfs.wait(100);
    assert_eq!(fs::read_dir(sysfs.path("lego-sensor")).unwrap().count(), 0);
    sysfs.brick.lock().set_cable(Port::Sensor(2), true);
    sysfs.wait(350);

    assert_eq!(errno(old.read_at(&mut [0; 32], 0)), Some(libc::ENODEV));
    assert_eq!(errno(old.write_at(b"COL-COLOR", 0)), Some(libc::ENODEV));
    assert_eq!(errno(fs::read(sysfs.path("lego-sensor/sensor0/mode"))), Some(libc::ENOENT));
    let new = sysfs.path("lego-sensor/sensor1/mode");
    assert_eq!(fs::read_to_string(&new).unwrap(), "COL-REFLECT\n");
    assert_eq!(errno(fs::write(&new, "COL-COLOR")), Some(libc::EACCES));
    sysfs.wait(30);
    fs::write(&new, "COL-COLOR").unwrap();
}
